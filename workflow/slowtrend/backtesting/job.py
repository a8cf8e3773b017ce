"""What the workflow's backtest jobs are given."""

from collections.abc import Sequence
from pathlib import Path

from slowtrend.backtesting.monthly.origins import MonthlyRealTimeData
from slowtrend.backtesting.origins import RealTimeData
from slowtrend.backtesting.setting_types import BacktestSettings
from slowtrend.backtesting.vintages import read_vintage_rates
from slowtrend.common.setting_types import LatestSampleSettings
from slowtrend.measure.latest_inputs import read_entry, read_monthly_entry, vintage_rates


class JobSettings(BacktestSettings):
    """The config's `backtest` section, and one sample of its `latest` section."""

    name: str
    entry: LatestSampleSettings
    seed: int


def record_of(
    settings: JobSettings, files: Sequence[Path], ten_year: Sequence[Path], vintages: Sequence[Path]
) -> RealTimeData:
    """The sample's data for the quarterly models. `ten_year` and `vintages` have one path or none."""
    entry = settings["entry"]
    return RealTimeData(
        read_entry(settings["name"], entry, files, ten_year),
        entry.get("seasonal", "auto"),
        entry.get("first"),
        entry.get("last"),
        vintage_rates(entry, vintages[0]) if vintages else {},
    )


def monthly_data_of(
    settings: JobSettings,
    files: Sequence[Path],
    ten_year: Sequence[Path],
    core: Sequence[Path],
    vintages: Sequence[Path],
) -> MonthlyRealTimeData:
    """The same for the monthly model."""
    entry = settings["entry"]
    inputs = read_monthly_entry(settings["name"], entry, files, ten_year, core)
    return MonthlyRealTimeData(
        inputs,
        entry.get("seasonal", "auto"),
        entry.get("first"),
        entry.get("last"),
        read_vintage_rates(vintages[0], inputs.prices) if vintages else {},
    )
