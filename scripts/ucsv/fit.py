"""Fit a group of models to the whole sample."""

from pathlib import Path

import numpy as np

from slowtrend.common.files import read_json, write_json
from slowtrend.runner.jobs import Settings, run
from slowtrend.studies.ucsv.estimator.catalogue import build, members
from slowtrend.studies.ucsv.estimator.estimation import Effort, fit_and_compare


def main(prices: Path, group: str, settings: Settings, out: Path) -> None:
    y, effort = np.array(read_json(prices)["inflation"]), Effort(**settings["effort"])
    models = (build(name, y) for name in members(group))
    write_json(out, {m.name: fit_and_compare(m, effort, settings["seed"]) for m in models})


if __name__ == "__main__":
    run(main)
