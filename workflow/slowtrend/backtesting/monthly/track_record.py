"""A monthly backtest's numbers, and the sentences that they support."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from slowtrend.backtesting.monthly.origins import HORIZONS, MonthlyRealTimeData
from slowtrend.backtesting.monthly.rivals import recent_rates, rival_results
from slowtrend.backtesting.scores import holm, overlapping_mean, score_table
from slowtrend.backtesting.tasks import TaskResult
from slowtrend.backtesting.track_record import (
    TrackRecord,
    forecast_rows,
    periods_of,
    unconverged,
    vintage_note,
)
from slowtrend.data.monthly import month_index

# The number of later origins with which an origin shares news.
_OVERLAPS = {horizon: 3 * last + 3 for horizon, (_, last) in HORIZONS.items()}
_NOTABLE_REVISION = 0.05  # points, in root mean square


@dataclass(frozen=True, eq=False, repr=False)
class MonthlyTrackRecord(TrackRecord):
    """See `MonthlyBacktest`, which adds the files."""

    measures: pd.DataFrame

    @classmethod
    def from_monthly_results(
        cls,
        data: MonthlyRealTimeData,
        results: Sequence[TaskResult],
        comparators: Mapping[str, pd.Series],
        rivals: Mapping[str, pd.Series],
    ) -> Self:
        """Score one model's results. Its rivals cost little, so they forecast here.

        Args:
            comparators: quarterly series to chart.
            rivals: published twelve-month rates; see `rival_files`.
        """
        trends = _trend_rows(results)
        underlying = trends.query("measure == 'underlying'").set_index("origin")["real_time"]
        origins = [month_index(origin) for origin in underlying.index]
        scored = forecast_rows([*results, *rival_results(data, origins, rivals)], list(HORIZONS))

        rates = [recent_rates(data.known(origin), rivals).iloc[-1] for origin in origins]
        measures = pd.DataFrame(rates).set_axis(underlying.index).dropna(axis="columns", how="all")
        measures.insert(0, "underlying", underlying)
        measures["outcome"] = [data.next_twelve_months(origin) for origin in origins]
        unused = [
            f"{name} has no value at any origin, so it is no rival."
            for name in rivals
            if name not in measures
        ]
        return cls(
            name=data.inputs.name,
            scored=scored.dropna(subset=["median", "q05"]).reset_index(drop=True),
            trends=trends,
            long_run=None,
            comparators=comparators,
            notes=(_vintage_note(data, origins, rivals), *data.adjusted.notes),
            warnings=(*data.adjusted.warnings, *unconverged(results), *unused),
            measures=measures,
        )

    @cached_property
    def nowcast_scores(self) -> pd.DataFrame:
        """The scores of `quarter0` after its first `month` and after its second, in each `period`."""
        nowcasts = self.scored.query("horizon == 'quarter0'")
        month_in_quarter = nowcasts["origin"].map(month_index) % 3 + 1
        tables = []
        for month in (1, 2):
            rows = nowcasts[month_in_quarter == month]
            for period, part in [
                ("all", rows),
                *rows.groupby(periods_of(rows["origin"]), sort=False),
            ]:
                table = score_table(part, self.model, {"quarter0": 1}, pairwise=True)
                tables.append(table.assign(month=month, period=period))
        return pd.concat(tables, ignore_index=True)

    @cached_property
    def measure_scores(self) -> pd.DataFrame:
        """Each of `measures` as a forecast of the next twelve months, and how much it moves.

        `rmse_ratio` is underlying inflation's RMSE over the row's, at the origins that both have,
        and `change_sd` is the standard deviation of the row's changes from month to month.
        """
        periods = self.measures.groupby(periods_of(self.measures.index), sort=False)
        parts = [("all", self.measures), *periods]
        tables = [_score_measures(part).assign(period=period) for period, part in parts]
        return pd.concat(tables, ignore_index=True)

    @cached_property
    def trend_scores(self) -> pd.DataFrame:
        """By measure, the root mean square of its revisions, at all origins and in each period."""
        trends = self.trends
        squares = (trends["final"] - trends["real_time"]) ** 2
        is_early = periods_of(trends["origin"]) == "to 2009"
        columns = {
            "revision": squares,
            "revision_to_2009": squares.where(is_early),
            "revision_from_2010": squares.where(~is_early),
        }
        return pd.DataFrame(columns).groupby(trends["measure"], sort=False).mean() ** 0.5

    def findings(self) -> list[str]:
        """Sentences, none of which names a winner that the tests do not support."""
        nowcasts = [*self._on_nowcasts(), *self._on_revised_prices()]
        return [self._year_ahead(), self.verdict(), *nowcasts, *self._on_the_trend()]

    def _score(self, scored: pd.DataFrame) -> pd.DataFrame:
        """After a quarter's third month its inflation is published, and is no forecast to score."""
        is_published = (scored["horizon"] == "quarter0") & (
            scored["origin"].map(month_index) % 3 == 2
        )
        return score_table(scored[~is_published], self.model, _OVERLAPS, pairwise=True)

    def _on_nowcasts(self) -> list[str]:
        scores = self.nowcast_scores
        if scores.empty:
            return []
        scores = scores.query("month == 1 and period == 'all'").set_index("model")
        if self.model not in scores.index:
            return []
        sentence = f"After a quarter's first month, that quarter's RMSE was {scores['rmse'][self.model]:.2f}"
        if "survey" not in scores.index:
            return [f"{sentence}."]
        return [
            f"{sentence}, or {scores['rmse_ratio']['survey']:.2f} of the survey's. The model had seen "
            "that month's prices, and the forecasters had not."
        ]

    def _on_revised_prices(self) -> list[str]:
        """No band allows for revisions to prices, which weigh most on the current quarter."""
        rows = self.scored.query("horizon == 'quarter0'").dropna()
        months = rows["origin"].map(month_index)
        rows = rows.set_index(months // 3).assign(month=(months % 3 + 1).to_numpy())
        finished = rows.query("month == 3 and model == @self.model")
        revision = np.sqrt(((finished["actual"] - finished["median"]) ** 2).mean())
        if not revision > _NOTABLE_REVISION:
            return []
        sentence = (
            f"Revisions to prices and seasons later moved a finished quarter by {revision:.2f} points, "
            "which the bands do not allow for."
        )
        nowcasts = rows.query("month == 1").pivot(columns="model", values="median")
        if "survey" not in nowcasts:
            return [sentence]
        errors = nowcasts[[self.model, "survey"]].sub(finished["median"], axis="index").dropna()
        rmse = (errors**2).mean() ** 0.5
        return [
            f"{sentence} Against the quarter as it first stood, the RMSE after its first month was "
            f"{rmse[self.model] / rmse['survey']:.2f} of the survey's."
        ]

    def _on_the_trend(self) -> list[str]:
        scores = self.measure_scores.query("period == 'all'").set_index("measure")
        rmse, change = scores["rmse"], scores["change_sd"]
        sentence = (
            "As a forecast of the next twelve months, underlying inflation had an RMSE of "
            f"{rmse['underlying']:.2f}"
        )
        if "core12" in scores.index:
            sentence += (
                f", or {scores['rmse_ratio']['core12']:.2f} of twelve-month core's. Its monthly changes "
                f"had a standard deviation of {change['underlying']:.2f}, against "
                f"{change['core3']:.2f} for three-month core."
            )
        else:
            sentence += f", or {scores['rmse_ratio']['past_year']:.2f} of the past year's mean's."
        revisions = self.trend_scores["revision"].dropna()
        if revisions.empty:
            return [sentence]
        revised = (
            f"It was later revised by {revisions['underlying']:.2f} points, in root mean square"
        )
        if "anchor" in revisions:
            revised += f", and the anchor by {revisions['anchor']:.2f}"
        return [sentence, f"{revised}."]


def _score_measures(measures: pd.DataFrame) -> pd.DataFrame:
    errors = measures.drop(columns="outcome").sub(measures["outcome"], axis="index")
    rows = []
    for name in errors:
        is_scored = errors[name].notna()
        if not is_scored.any():
            continue
        own, of_underlying = errors[name][is_scored] ** 2, errors["underlying"][is_scored] ** 2
        rows.append(
            {
                "measure": name,
                "origins": own.size,
                "rmse": own.mean() ** 0.5,
                "rmse_ratio": (of_underlying.mean() / own.mean()) ** 0.5,
                "rmse_p": overlapping_mean((of_underlying - own).to_numpy(), 12).p,
                "change_sd": measures[name].diff().std(),
            }
        )
    table = pd.DataFrame(rows)
    return table.assign(rmse_p=holm(table["rmse_p"])) if rows else table


def _trend_rows(results: Sequence[TaskResult]) -> pd.DataFrame:
    final_underlying: dict[str, float] = {}
    final_anchor: dict[str, float] = {}
    for result in results:
        final_underlying |= result["final_trend"]
        final_anchor |= result.get("final_anchor", {})
    rows = []
    for result in results:
        for forecast in result["forecasts"]:
            origin, model = forecast["origin"], result["model"]
            final = final_underlying.get(origin, np.nan)
            rows.append((origin, model, "underlying", forecast["trend"], final))
            if "anchor" in forecast:
                final = final_anchor.get(origin, np.nan)
                rows.append((origin, model, "anchor", forecast["anchor"], final))
    return pd.DataFrame(rows, columns=["origin", "model", "measure", "real_time", "final"])


def _vintage_note(
    data: MonthlyRealTimeData, origins: Sequence[int], rivals: Mapping[str, pd.Series]
) -> str:
    quarters = sorted({origin // 3 for origin in origins})
    revised = [quarter for quarter in quarters if quarter not in data.vintages]
    note = vintage_note(revised, len(quarters))
    if len(revised) == len(quarters):
        return note
    note += " A vintage is kept once a quarter, so a quarter's later months come from the next one."
    if data.inputs.core or rivals:
        note += " Only the headline has vintages: core and any published rival are today's."
    return note
