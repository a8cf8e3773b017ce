"""Forecast with a group of models from expanding windows."""

from pathlib import Path
from typing import TypedDict

import numpy as np

from slowtrend.common.files import read_json, write_json
from slowtrend.runner.jobs import run
from slowtrend.studies.ucsv.estimator.catalogue import members
from slowtrend.studies.ucsv.estimator.estimation import Effort
from slowtrend.studies.ucsv.experiments.forecasts import expanding_window


class WindowsJob(TypedDict):
    """`windows` has `every`, and some of the fields of an `Effort`."""

    seed: int
    windows: dict[str, int]


def main(prices: Path, group: str, settings: WindowsJob, out: Path) -> None:
    data, sizes = read_json(prices), settings["windows"]
    every = sizes.pop("every")
    design = np.array(data["inflation"]), data["first_origin"], every, Effort(**sizes)
    write_json(out, {m: expanding_window(m, *design, settings["seed"]) for m in members(group)})


if __name__ == "__main__":
    run(main)
