"""Set UCSV beside the survey and the main paper's models, on one of that paper's samples."""

from pathlib import Path

from slowtrend.common.files import write_json
from slowtrend.common.setting_types import ModelOptions
from slowtrend.data.build import build_sample
from slowtrend.data.series import SampleSpec
from slowtrend.runner.jobs import run
from slowtrend.studies.ucsv.estimator.estimation import Effort
from slowtrend.studies.ucsv.experiments.link import race
from slowtrend.studies.ucsv.setting_types import LinkSettings


class Settings(LinkSettings):
    spec: SampleSpec
    options: dict[str, ModelOptions]
    seed: int


def main(files: list[Path], settings: Settings, out: Path) -> None:
    spec, effort = settings["spec"], Effort(**settings["effort"])
    sample = build_sample(spec["series"], spec, {file.name: file for file in files})
    write_json(out, race(sample, settings["options"], settings, effort, settings["seed"]))


if __name__ == "__main__":
    run(main)
