"""A monthly backtest on disk."""

from pathlib import Path

from slowtrend.backtesting.monthly.exhibits import captions, exhibits
from slowtrend.backtesting.monthly.track_record import MonthlyTrackRecord
from slowtrend.backtesting.output import common_tables, write_folder


def save(record: MonthlyTrackRecord, folder: Path) -> None:
    tables = common_tables(record) | {
        "nowcast_scores.csv": record.nowcast_scores,
        "measures.csv": record.measures.reset_index(),
        "measure_scores.csv": record.measure_scores,
    }
    titled = captions()
    write_folder(
        record, folder, tables, exhibits(record, titled), titled, "backtest/monthly.html.j2"
    )
