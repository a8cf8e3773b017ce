"""Follow the model without drift past the narrowed bounds of two shocks."""

from pathlib import Path

import numpy as np

from slowtrend.common.files import read_json, write_json
from slowtrend.numerics.streams import new_generator
from slowtrend.runner.jobs import run
from slowtrend.studies.dsge.application import NARROWED, us_posterior
from slowtrend.studies.dsge.scaled.beyond import FARTHEST, excursion
from slowtrend.studies.dsge.scaled.density import Density
from slowtrend.studies.dsge.setting_types import JobSettings


def main(data: Path, modes: Path, settings: JobSettings, out: Path) -> None:
    wide = Density(us_posterior("no_drift", np.array(read_json(data)["values"])))
    mode = wide.position(read_json(modes)[0]["values"])
    generator = new_generator(settings["seed"], "dsge", "beyond")
    bounds = {shock: NARROWED[f"log_sigma_{shock}"][1] for shock in FARTHEST}
    write_json(out, {x: excursion(wide, mode, x, bound, generator) for x, bound in bounds.items()})


if __name__ == "__main__":
    run(main)
