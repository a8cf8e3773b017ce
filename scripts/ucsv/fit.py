"""Fit a group of models to the whole sample."""

from pathlib import Path
from typing import TypedDict

import numpy as np

from slowtrend.common.files import read_json, write_json
from slowtrend.runner.jobs import run
from slowtrend.studies.ucsv.estimator.catalogue import build, members
from slowtrend.studies.ucsv.estimator.estimation import Effort, fit_and_compare
from slowtrend.studies.ucsv.setting_types import EffortSettings, StagedEffort


class FitJob(TypedDict):
    seed: int
    effort: EffortSettings | StagedEffort


def main(prices: Path, group: str, settings: FitJob, out: Path) -> None:
    y, effort = np.array(read_json(prices)["inflation"]), Effort(**settings["effort"])
    models = (build(name, y) for name in members(group))
    write_json(out, {m.name: fit_and_compare(m, effort, settings["seed"]) for m in models})


if __name__ == "__main__":
    run(main)
