"""Draw one group of the main paper's tables and figures."""

import importlib
from pathlib import Path

from slowtrend.report.render import save_exhibits
from slowtrend.runner.jobs import run
from slowtrend.studies.nason_smith.results import Results, RunSettings


def main(group: str, results: Path, settings: RunSettings) -> None:
    module = importlib.import_module(f"slowtrend.studies.nason_smith.exhibits.{group}")
    exhibits = module.build(Results(results, settings))
    save_exhibits(exhibits, results, simulated=settings["simulated"])


if __name__ == "__main__":
    run(main)
