"""Compare a run with the published tables and the reference run. Exits 1 on any miss."""

import sys
from pathlib import Path

from slowtrend.common.files import read_json
from slowtrend.report.typeset import undefined_references
from slowtrend.runner.jobs import run
from slowtrend.studies.departures import no_verdict
from slowtrend.studies.nason_smith.results import RunSettings
from slowtrend.studies.nason_smith.verdicts.cells import read_cells
from slowtrend.studies.nason_smith.verdicts.check import (
    against_published,
    against_reference,
    claims_against_reference,
)


def main(results: Path, reference: Path, documents: list[Path], settings: RunSettings) -> None:
    if settings["simulated"]:
        sys.exit("FAILED the data are simulated, so there is nothing to compare with the paper")
    if departures := read_json(results / "findings.json").get("departures"):
        sys.exit(f"FAILED {no_verdict(departures)}")
    cells = read_cells(results / "verdicts.csv")
    before = read_cells(reference / "verdicts.csv")
    if not settings["check"]["thinning"]:
        before = before.query("statistic != 'thinning'")
    claims = (read_json(folder / "findings.json")["claims"] for folder in (results, reference))
    findings = [
        *against_published(cells, settings["check"]),
        against_reference(cells, before),
        claims_against_reference(*claims),
    ]
    for document in documents:
        missing = undefined_references(document.with_suffix(".tex"))
        findings.append((not missing, f"{document}: undefined references: {missing or 'none'}"))
    for passed, sentence in findings:
        print("ok    " if passed else "FAILED", sentence)
    sys.exit(0 if all(passed for passed, _ in findings) else 1)


if __name__ == "__main__":
    run(main)
