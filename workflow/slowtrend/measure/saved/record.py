"""The workflow's real-time record: each run's headline, and a snapshot of each vintage of data.

No rule declares these files, so Snakemake never deletes them. Under the folder of `latest`:

    record.csv                             a row for each measure of each run
    history/<sample>/<model>/0001.json     the last run on the first vintage of data, and so on
"""

from datetime import UTC, datetime
from pathlib import Path

import pandas as pd

from slowtrend.common.files import write_text
from slowtrend.measure.findings import Findings
from slowtrend.measure.saved.snapshot import Snapshot, read_snapshot, write_snapshot
from slowtrend.report.folders.switch import locked
from slowtrend.report.text import csv_text

RECORD = "record.csv"
_COLUMNS = ["run", "sample", "model", "period", "measure", "median", "lower", "upper", "quotable"]


def earlier_snapshots(folder: Path) -> list[Snapshot]:
    """Return the last two vintages of the result in `folder`, newest first.

    The newest may have had today's data, and then a comparison needs the one before.
    """
    return [read_snapshot(path) for path in _vintages(folder)[:-3:-1]]


def add_to_record(result: Findings, folder: Path) -> None:
    """Record the run that was saved in `folder`, which is `latest/<sample>/<model>`."""
    history, vintages = _history(folder), _vintages(folder)
    number = int(vintages[-1].stem) + 1 if vintages else 1
    path = history / f"{number:04d}.json"
    write_snapshot(result, path)
    if vintages and _have_same_data(read_snapshot(vintages[-1]), read_snapshot(path)):
        path.replace(vintages[-1])

    run = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
    labels = [run, csv_text(result.sample.name), result.model]
    rows = []
    for measure, now in result.currents.items():
        numbers = [now["trend"], now["lower"], now["upper"]]
        rows.append([*labels, now["quarter"], measure, *numbers, not result.objections])
    record = folder.parents[1] / RECORD
    with locked(record.parent):  # several samples are estimated at once
        earlier = record.read_text(encoding="utf-8") if record.is_file() else ""
        added = pd.DataFrame(rows, columns=_COLUMNS).to_csv(
            index=False, header=not earlier, float_format="%.6g", lineterminator="\n"
        )
        write_text(record, f"{earlier.rstrip()}\n{added}" if earlier else added)


def read_record(latest: Path) -> pd.DataFrame:
    """Return `record.csv` from the folder of `latest`, oldest run first. It may have no rows."""
    if not (latest / RECORD).is_file():
        return pd.DataFrame(columns=_COLUMNS)
    return pd.read_csv(latest / RECORD, dtype={"sample": str, "period": str}, keep_default_na=False)


def _history(folder: Path) -> Path:
    return folder.parents[1] / "history" / folder.parent.name / folder.name


def _vintages(folder: Path) -> list[Path]:
    return sorted(_history(folder).glob("[0-9][0-9][0-9][0-9].json"))


def _have_same_data(first: Snapshot, second: Snapshot) -> bool:
    return len(first.series) == len(second.series) and all(
        one.key == other.key and one.values.equals(other.values)
        for one, other in zip(first.series, second.series, strict=True)
    )
