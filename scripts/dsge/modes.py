"""Find the modes of the posterior in the scaled form, for the model without drift."""

from pathlib import Path

import numpy as np

from slowtrend.common.files import read_json, write_json
from slowtrend.runner.jobs import run
from slowtrend.studies.dsge.application import HELD, SCALED_START, us_posterior
from slowtrend.studies.dsge.particle_filter.search import linear_approximation
from slowtrend.studies.dsge.scaled.density import Density
from slowtrend.studies.dsge.scaled.modes import find_modes
from slowtrend.studies.dsge.setting_types import JobSettings


def main(data: Path, settings: JobSettings, out: Path) -> None:
    posterior = us_posterior("no_drift", np.array(read_json(data)["values"]), narrowed=True)
    density, sizes = Density(posterior), settings["modes"]
    linear = linear_approximation(posterior, SCALED_START, HELD, sizes["linear_steps"])
    modes = find_modes(density, linear.centre, hops=sizes["hops"], seed=settings["seed"])
    write_json(out, [mode.describe(density) for mode in modes])


if __name__ == "__main__":
    run(main)
