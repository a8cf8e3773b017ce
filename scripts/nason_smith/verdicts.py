"""Compare a run with every published number and claim."""

from pathlib import Path

import pandas as pd

from slowtrend.common.files import write_json
from slowtrend.report.csv_file import write_csv
from slowtrend.runner.jobs import run
from slowtrend.studies.nason_smith.results import Results, RunSettings
from slowtrend.studies.nason_smith.verdicts.cells import read_cells
from slowtrend.studies.nason_smith.verdicts.run import judge_run


def main(
    results: Path,
    published: list[Path],
    settings: RunSettings,
    cells: Path,
    reconstructed: Path,
    findings: Path,
) -> None:
    theirs = pd.concat(map(read_cells, published)).sort_values("table", kind="stable")
    judgement = judge_run(Results(results, settings), theirs)
    write_csv(cells, judgement.cells)
    write_csv(reconstructed, judgement.reconstructed)
    write_json(findings, judgement.findings)


if __name__ == "__main__":
    run(main)
