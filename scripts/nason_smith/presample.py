"""Measure each sample's pre-sample variance on the authors' own window."""

from pathlib import Path
from typing import TypedDict

from slowtrend.common.files import write_json
from slowtrend.data.series import SampleSpec
from slowtrend.runner.jobs import run
from slowtrend.studies.nason_smith.stages.presample import presample_on_their_window


class Settings(TypedDict):
    specs: dict[str, SampleSpec]  # by sample; empty if the run does not use the authors' data


def main(files: list[Path], settings: Settings, out: Path) -> None:
    by_name = {file.name: file for file in files}
    variances = {}
    for name, spec in settings["specs"].items():
        variances[name] = presample_on_their_window(name, spec, by_name)
    write_json(out, variances)


if __name__ == "__main__":
    run(main)
