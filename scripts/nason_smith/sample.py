"""Build a sample from the publishers' files, and record where they came from."""

from pathlib import Path
from typing import TypedDict

from slowtrend.common.files import write_json
from slowtrend.data.build import build_sample
from slowtrend.data.downloads.sources import provenance
from slowtrend.data.sample import save_sample
from slowtrend.data.series import SampleSpec
from slowtrend.runner.jobs import run


class Settings(TypedDict):
    spec: SampleSpec


def main(files: list[Path], settings: Settings, out: Path, sources: Path) -> None:
    spec = settings["spec"]
    sample = build_sample(spec["series"], spec, {file.name: file for file in files})
    save_sample(sample, out)
    origins = [provenance(file) for file in files]
    write_json(sources, {"spec": spec, "checksum": sample.checksum, "files": origins})


if __name__ == "__main__":
    run(main)
