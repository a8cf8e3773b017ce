"""Fit the benchmark without stochastic volatility to headline inflation."""

from pathlib import Path

import numpy as np

from slowtrend.common.files import read_json, write_json
from slowtrend.runner.jobs import run
from slowtrend.studies.ucsv.experiments.constant_variance import fit_constant_variance


def main(prices: Path, out: Path) -> None:
    write_json(out, fit_constant_variance(np.array(read_json(prices)["inflation"])[:, 0]))


if __name__ == "__main__":
    run(main)
