"""Compare the simulated likelihood with three particle filters."""

from pathlib import Path

from slowtrend.common.files import write_json
from slowtrend.runner.jobs import run
from slowtrend.studies.ucsv.experiments.rivals import at_estimates
from slowtrend.studies.ucsv.setting_types import RepeatSettings


class Settings(RepeatSettings):
    seed: int


def main(settings: Settings, out: Path) -> None:
    write_json(out, at_estimates(settings, settings["seed"]))


if __name__ == "__main__":
    run(main)
