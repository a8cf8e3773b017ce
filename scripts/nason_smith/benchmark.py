"""Time the filters, the samplers and the jobs, after checking that the filters agree."""

from pathlib import Path
from typing import TypedDict, cast

import numpy as np

from slowtrend.common.files import write_json
from slowtrend.common.setting_types import ModelOptions
from slowtrend.inference.calibration import StoredCalibration
from slowtrend.models.nason_smith.model import Model
from slowtrend.report.labels import run_name
from slowtrend.report.render import render
from slowtrend.runner.jobs import run
from slowtrend.runner.run_facts import machine
from slowtrend.studies.nason_smith.benchmark import filters, samplers, scaling
from slowtrend.studies.nason_smith.results import PAPER_RUNS, Results, RunSettings


class Settings(TypedDict):
    simulated: bool
    race: samplers.RaceSizes
    options: dict[str, dict[str, ModelOptions]]  # by sample, then model


def main(python: Path, settings: Settings, out: Path) -> None:
    results, options = Results(out.parent, cast(RunSettings, settings)), settings["options"]
    models = {(s, m): Model(results.sample(s), m, **options[s][m]) for s, m in PAPER_RUNS}
    cpi = {
        m: (models["cpi", m], np.array(results.calibration("cpi", m)["pilot_mean"]))
        for m in ("re", "si")
    }

    with filters.particles_library(python) as rival:
        agreement = {m: filters.check_agreement(*cpi[m], rival) for m in cpi}
        speeds = {m: {n: filters.race(*cpi[m], rival, n) for n in filters.COUNTS} for m in cpi}
    races = {
        key: samplers.race(
            models[key], cast(StoredCalibration, results.calibration(*key)), settings["race"]
        )
        for key in models
    }
    pilot, growth = scaling.pilot_threads(models["cpi", "si"]), scaling.growth(*cpi["si"])
    jobs = scaling.jobs(
        out.parent / "samples" / "cpi.json",
        out.parent / "calibration" / "cpi_re.json",
        {"model": "re", "options": options["cpi"]["re"], "seed": 1},
        out.parent,
    )
    found = {
        "machine": machine(),
        "agreement": agreement,
        "filters": speeds,
        "samplers": {run_name(*key): race for key, race in races.items()},
        "pilot": pilot,
        "growth": growth,
        "jobs": jobs,
    }
    write_json(out.with_suffix(".json"), found)
    render("benchmark.md.j2", out, simulated=settings["simulated"], **found)
    print(out.read_text(encoding="utf-8"))


if __name__ == "__main__":
    run(main)
