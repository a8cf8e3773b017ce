"""Check determinacy, another reading of the published parameters, and the stand-in series."""

from pathlib import Path

import numpy as np

from slowtrend.common.files import read_json, write_json
from slowtrend.runner.jobs import run
from slowtrend.studies.dsge.application import FIXED
from slowtrend.studies.dsge.gaps.checks import run_checks
from slowtrend.studies.dsge.paper.published import published_parameters
from slowtrend.studies.dsge.records import Summary
from slowtrend.studies.dsge.setting_types import JobSettings


def main(data: Path, published: Path, posterior: Path, settings: JobSettings, out: Path) -> None:
    summary: Summary = read_json(posterior)
    printed = FIXED | published_parameters(published)
    ours = {**FIXED, **summary.get("mode", summary["median"])}
    write_json(out, run_checks(printed, ours, np.array(read_json(data)["values"]), settings))


if __name__ == "__main__":
    run(main)
