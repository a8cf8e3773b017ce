"""What the workflow's backtest jobs are given."""

from collections.abc import Sequence
from pathlib import Path

from slowtrend.backtesting.origins import RealTimeData
from slowtrend.backtesting.setting_types import BacktestSettings
from slowtrend.common.setting_types import LatestSampleSettings
from slowtrend.measure.latest_inputs import read_entry, vintage_rates


class JobSettings(BacktestSettings):
    name: str
    entry: LatestSampleSettings
    seed: int


def record_of(
    settings: JobSettings, files: Sequence[Path], ten_year: Sequence[Path], vintages: Sequence[Path]
) -> RealTimeData:
    entry = settings["entry"]
    return RealTimeData(
        read_entry(settings["name"], entry, files, ten_year),
        entry.get("seasonal", "auto"),
        entry.get("first"),
        entry.get("last"),
        vintage_rates(entry, vintages[0]) if vintages else {},
    )
