"""Smoothed shocks, impulse responses and counterfactuals, at our estimates or the paper's."""

from pathlib import Path

import numpy as np

from slowtrend.common.files import read_json, write_json
from slowtrend.runner.jobs import run
from slowtrend.studies.dsge.application import FIXED
from slowtrend.studies.dsge.economy import describe_economy
from slowtrend.studies.dsge.gaps.readings import reread
from slowtrend.studies.dsge.paper.published import published_parameters
from slowtrend.studies.dsge.setting_types import JobSettings


def main(data: Path, point: str, source: Path, settings: JobSettings, out: Path) -> None:
    if point == "estimated":
        parameters = read_json(source)["mode"]
    else:
        parameters = reread(FIXED | published_parameters(source), point)
    sample = read_json(data)
    values, quarters = np.array(sample["values"]), sample["quarters"]
    write_json(out, describe_economy(parameters, values, quarters, settings))


if __name__ == "__main__":
    run(main)
