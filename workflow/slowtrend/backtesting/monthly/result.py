"""What `slowtrend.backtest` returns for a monthly model."""

from pathlib import Path

from slowtrend.backtesting.monthly.track_record import MonthlyTrackRecord
from slowtrend.backtesting.result import Backtest


class MonthlyBacktest(MonthlyTrackRecord, Backtest):
    """A `Backtest` whose origins are months, with the horizon `quarter0` for the origin's quarter.

    Attributes:
        trends: `origin, model, measure, real_time, final`, for `underlying` and `anchor`.
        measures: by origin, underlying inflation and its simple rivals as each stood then, and the
            `outcome`, which is inflation over the next twelve months.
    """

    def save(self, folder: str | Path) -> None:
        """Write `forecasts.csv`, `scores.csv`, `report.html` and the files behind the report."""
        from slowtrend.backtesting.monthly import output  # matplotlib is slow to import

        output.save(self, Path(folder))
