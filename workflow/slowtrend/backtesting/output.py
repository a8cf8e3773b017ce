"""One sample's backtest on disk: its tables, its charts and its page."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd

from slowtrend.backtesting.exhibits import captions, exhibits
from slowtrend.backtesting.files import FILES
from slowtrend.backtesting.track_record import TrackRecord
from slowtrend.backtesting.wording import label
from slowtrend.common.files import write_json
from slowtrend.report.csv_file import write_csv
from slowtrend.report.destination import result_folder
from slowtrend.report.exhibit import Caption, Table
from slowtrend.report.plotting import Figure
from slowtrend.report.render import render, save_exhibits
from slowtrend.report.text import csv_text


def save(record: TrackRecord, folder: Path) -> None:
    titled = captions()
    tables = common_tables(record)
    write_folder(
        record, folder, tables, exhibits(record, titled), titled, "backtest/report.html.j2"
    )


def common_tables(record: TrackRecord) -> dict[str, pd.DataFrame]:
    """What every backtest saves, by the file's name."""
    frames = record.forecasts, record.scores, record.scores_by_period, record.trends
    return dict(zip(FILES, frames, strict=True))


def write_folder(
    record: TrackRecord,
    folder: Path,
    tables: Mapping[str, pd.DataFrame],
    shown: Iterable[tuple[str, Table | Figure]],
    titled: Mapping[str, Caption],
    template: str,
) -> None:
    """Write the `tables` as CSV, and the page with the exhibits that are `shown` on it."""
    with result_folder(folder, "backtest") as scratch:
        for name, frame in tables.items():
            write_csv(scratch / name, with_safe_names(frame))
        write_json(scratch / "findings.json", record.findings())
        save_exhibits(shown, scratch, simulated=False)
        page = scratch / "report.html"
        render(template, page, record=record, captions=titled, model=label(record.model))


def with_safe_names(frame: pd.DataFrame) -> pd.DataFrame:
    """A rival may be named after a user's file, which a spreadsheet must not take for a formula."""
    names = {
        column: frame[column].map(csv_text) for column in ("model", "measure") if column in frame
    }
    return frame.assign(**names).rename(columns=csv_text)
