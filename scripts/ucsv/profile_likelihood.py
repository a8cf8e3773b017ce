"""Find what each published parameter costs in log likelihood, in the models of one series."""

from pathlib import Path
from typing import TypedDict

import numpy as np

from slowtrend.common.files import read_json, write_json
from slowtrend.runner.jobs import run
from slowtrend.studies.numbers import read_published
from slowtrend.studies.ucsv.estimator.estimation import Effort
from slowtrend.studies.ucsv.experiments.profile import profiles
from slowtrend.studies.ucsv.setting_types import EffortSettings


class ProfileJob(TypedDict):
    seed: int
    search: EffortSettings
    final: EffortSettings


def main(prices: Path, fits: Path, published: Path, settings: ProfileJob, out: Path) -> None:
    headline = np.array(read_json(prices)["inflation"])[:, 0]
    estimates = {name: fit["parameters"] for name, fit in read_json(fits).items()}
    efforts = Effort(**settings["search"]), Effort(**settings["final"])
    found = profiles(headline, estimates, read_published(published), *efforts, settings["seed"])
    write_json(out, found)


if __name__ == "__main__":
    run(main)
