"""Time the solver and the filter, at the published parameters."""

from pathlib import Path

import numpy as np

from slowtrend.common.files import read_json, write_json
from slowtrend.report.render import render
from slowtrend.runner.jobs import run
from slowtrend.studies.dsge.application import FIXED
from slowtrend.studies.dsge.benchmark import measure
from slowtrend.studies.dsge.paper.published import published_parameters
from slowtrend.studies.dsge.setting_types import JobSettings


def main(data: Path, published: Path, settings: JobSettings, out: Path) -> None:
    values = np.array(read_json(data)["values"])
    found = measure(FIXED | published_parameters(published), values, settings["seed"])
    write_json(out.with_suffix(".json"), found)
    render("dsge/benchmark.md.j2", out, **found)
    print(out.read_text(encoding="utf-8"))


if __name__ == "__main__":
    run(main)
