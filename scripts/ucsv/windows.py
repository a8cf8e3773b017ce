"""Forecast with a group of models from expanding windows."""

from pathlib import Path

import numpy as np

from slowtrend.common.files import read_json, write_json
from slowtrend.runner.jobs import Settings, run
from slowtrend.studies.ucsv.estimator.catalogue import members
from slowtrend.studies.ucsv.estimator.estimation import Effort
from slowtrend.studies.ucsv.experiments.forecasts import expanding_window


def main(prices: Path, group: str, settings: Settings, out: Path) -> None:
    data, sizes = read_json(prices), settings["windows"]
    every = sizes.pop("every")
    design = np.array(data["inflation"]), data["first_origin"], every, Effort(**sizes)
    write_json(out, {m: expanding_window(m, *design, settings["seed"]) for m in members(group)})


if __name__ == "__main__":
    run(main)
