"""Check the simulated likelihood against a particle filter, and try the published estimate."""

from pathlib import Path

import numpy as np

from slowtrend.common.files import read_json, write_json
from slowtrend.runner.jobs import run
from slowtrend.studies.numbers import read_published
from slowtrend.studies.ucsv.experiments.agreement import at_published, check_all
from slowtrend.studies.ucsv.setting_types import AgreementSettings


class Settings(AgreementSettings):
    seed: int


def main(prices: Path, fits: Path, published: Path, settings: Settings, out: Path) -> None:
    y, seed = np.array(read_json(prices)["inflation"]), settings["seed"]
    estimates = {name: fit["parameters"] for name, fit in read_json(fits).items()}
    elsewhere = at_published(y, read_published(published), settings, seed)
    write_json(out, {"checks": check_all(y, estimates, settings, seed), "at_published": elsewhere})


if __name__ == "__main__":
    run(main)
