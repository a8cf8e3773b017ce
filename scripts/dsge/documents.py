"""Write the DSGE study's estimates, exhibits and paper."""

from pathlib import Path

from slowtrend.common.files import read_json
from slowtrend.runner.jobs import run
from slowtrend.studies.departures import departures
from slowtrend.studies.dsge.paper.documents import AUTHORS, write_documents
from slowtrend.studies.dsge.paper.results import read_results, with_gaps
from slowtrend.studies.dsge.records import Vintage
from slowtrend.studies.dsge.setting_types import JobSettings


def main(
    folder: Path,
    published: Path,
    beyond: list[Path],
    checks: Path,
    revisions: list[Path],
    settings: JobSettings,
) -> None:
    used: Vintage = read_json(folder / "vintage.json")
    settings["vintage"] = used["vintage"]
    results = read_results(folder, published, beyond, departures(settings, AUTHORS))
    results = with_gaps(results, folder / "economy/rescaled.json", checks, revisions)
    write_documents(results, folder, settings, used.get("last_quarter"))


if __name__ == "__main__":
    run(main)
