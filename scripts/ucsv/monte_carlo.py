"""Estimate on many simulated series."""

from pathlib import Path

from slowtrend.common.files import write_json
from slowtrend.runner.jobs import run
from slowtrend.studies.ucsv.experiments.monte_carlo import study
from slowtrend.studies.ucsv.setting_types import MonteCarloSettings


class Settings(MonteCarloSettings):
    seed: int


def main(settings: Settings, threads: int, out: Path) -> None:
    write_json(out, study(settings, settings["seed"], threads))


if __name__ == "__main__":
    run(main)
