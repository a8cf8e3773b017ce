"""A backtest's numbers, and the sentences that they support."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from slowtrend.backtesting.naive import NAIVE
from slowtrend.backtesting.origins import HORIZONS, RealTimeData
from slowtrend.backtesting.quarterly import WITHHELD
from slowtrend.backtesting.scores import LEVEL, LOSSES, score_table
from slowtrend.backtesting.tasks import QUANTILES, OriginForecast, TaskResult
from slowtrend.backtesting.wording import HORIZON_NAMES, in_prose, label
from slowtrend.data.quarters import describe_quarters, quarter_index
from slowtrend.models.trend_models import TREND_MODELS
from slowtrend.report.text import listing, percent

COLUMNS = ["origin", "model", "horizon", *QUANTILES, "actual"]
SPLIT = "2009Q4"  # the models' design could draw only on origins up to here
_LARGEST_RHAT = 1.1


@dataclass(frozen=True, eq=False, repr=False)
class TrackRecord:
    """See `Backtest`, which adds the files."""

    name: str
    scored: pd.DataFrame
    trends: pd.DataFrame
    long_run: str | None
    comparators: Mapping[str, pd.Series]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    @classmethod
    def from_results(
        cls, data: RealTimeData, results: Sequence[TaskResult], comparators: Mapping[str, pd.Series]
    ) -> Self:
        """The model of the first result is the one that is tested against the others."""
        adjusted = data.inputs.adjusted(data.seasonal)
        contenders = [result for result in results if not result["model"].endswith(WITHHELD)]
        scored = forecast_rows(contenders, list(HORIZONS))
        origins = sorted(quarter_index(origin) for origin in scored["origin"].unique())
        return cls(
            name=data.inputs.sample.name,
            scored=scored,
            trends=_trend_rows(data, results),
            long_run=data.long_run.meaning if data.long_run else None,
            comparators=comparators,
            notes=(_vintage_note(data, origins), *adjusted.notes),
            warnings=(*adjusted.warnings, *unconverged(results)),
        )

    @classmethod
    def of(
        cls,
        record: RealTimeData,
        legs: Sequence[Mapping[str, Any]],
        comparators: Mapping[str, pd.Series],
    ) -> Self:
        """`from_results`, for results with the keys under which release fef7af0 stored them."""
        return cls.from_results(record, [_with_todays_keys(leg) for leg in legs], comparators)

    @property
    def model(self) -> str:
        """The one that is tested against the others."""
        return self.scored["model"].iloc[0]

    @property
    def forecasts(self) -> pd.DataFrame:
        """The rows of forecasts.csv: quantiles of mean inflation at each origin and horizon."""
        return self.scored[COLUMNS]

    @cached_property
    def scores(self) -> pd.DataFrame:
        """RMSE, CRPS and coverage with their standard errors, and the tests against `model`."""
        return self._score(self.scored)

    @cached_property
    def scores_by_period(self) -> pd.DataFrame:
        """The same for the origins up to 2009, and for later ones."""
        parts = self.scored.groupby(periods_of(self.scored["origin"]), sort=False)
        return pd.concat(self._score(part).assign(period=period) for period, part in parts)

    @property
    def straddles_2009(self) -> bool:
        """Whether origins both up to 2009 and after it have been scored."""
        return self.scores_by_period["period"].nunique() > 1

    @cached_property
    def trend_scores(self) -> pd.DataFrame:
        """By model, the root mean square of the trend's revisions, and of its gap from the long run."""
        trends = self.trends
        see_long_run = [name for name, model in TREND_MODELS.items() if model.needs == "survey"]
        gaps = (trends["long_run_forecast"] - trends["real_time"]) ** 2
        gaps = gaps.mask(trends["model"].isin(see_long_run))
        squares = pd.DataFrame(
            {
                "revision": (trends["final"] - trends["real_time"]) ** 2,
                "long_run": gaps,
                "long_run_to_2009": gaps.where(trends["origin"] <= SPLIT),
                "long_run_from_2010": gaps.where(trends["origin"] > SPLIT),
            }
        )
        return squares.groupby(trends["model"].str.removesuffix(WITHHELD), sort=False).mean() ** 0.5

    def findings(self) -> list[str]:
        """Sentences, none of which names a winner that the tests do not support."""
        return [self._year_ahead(), self.verdict(), *self._on_the_trend()]

    def differences(self, loss: str) -> list[str]:
        """Each difference in a loss that a test supports, as a phrase."""
        clear = self.scores[self.scores[f"{loss}_p"] < LEVEL]
        sides = np.where(clear[f"{loss}_ratio"] < 1, "better", "worse")
        phrases = []
        for (horizon, side), rows in clear.groupby(["horizon", sides], sort=False):
            rivals = listing([in_prose(model) for model in rows["model"]])
            phrases.append(f"{side} than {rivals} over {HORIZON_NAMES[horizon]}")
        return phrases

    def verdict(self) -> str:
        """What the tests support, and the horizons at which none could be run."""
        p_values = self.scores[[f"{loss}_p" for loss in LOSSES]]
        tested = set(self.scores["horizon"][p_values.notna().any(axis=1)])
        if not tested:
            return "There are too few origins to test any difference."
        clauses = []
        for loss, name in LOSSES.items():
            differences = self.differences(loss)
            if differences:
                clauses.append(f"in {name} it was {', and '.join(differences)}")
        if clauses:
            text = (
                f"By Diebold-Mariano tests at 5%, {'; '.join(clauses)}. No other difference passes."
            )
        else:
            text = (
                "No difference from a rival, in RMSE or CRPS, passes a Diebold-Mariano test at 5%."
            )
        untested = [HORIZON_NAMES[h] for h in self.scored["horizon"].unique() if h not in tested]
        if untested:
            text += f" There are too few origins for a test over {listing(untested)}."
        return text

    def __repr__(self) -> str:
        return f"{self.name}: {' '.join(self.findings())}"

    def _score(self, scored: pd.DataFrame) -> pd.DataFrame:
        return score_table(scored, self.model)

    def _year_ahead(self) -> str:
        scores = self.scores.query("horizon == 'year1'").set_index("model")
        own, against = scores.loc[self.model], ""
        if "survey" in scores.index:
            survey = scores.loc["survey"]
            if survey["forecasts"] == own["forecasts"]:
                against = f", against the survey's {survey['rmse']:.2f}"
            else:
                against = f", and {survey['rmse_ratio']:.2f} of the survey's where there was one"
        return (
            f"From {own['forecasts']} origins since {self.scored['origin'].min()}, the "
            f"{label(self.model)} model's forecast of the next year had an RMSE of "
            f"{own['rmse']:.2f}{against}. Its 68% band held {percent(own['coverage68'])} of the "
            f"time, and its 90% band {percent(own['coverage90'])}."
        )

    def _on_the_trend(self) -> list[str]:
        revision, gap = self.trend_scores.loc[self.model, ["revision", "long_run"]]
        sentences = []
        if np.isfinite(revision):
            sentences.append(
                f"Its trend was later revised by {revision:.2f} points, in root mean square."
            )
        if np.isfinite(gap):
            sentences.append(
                f"Without the survey's long-run forecast, its trend was {gap:.2f} points from it."
            )
        return sentences


def periods_of(origins: pd.Series | pd.Index) -> np.ndarray:
    """Whether each origin, a quarter or a month, is "to 2009" or "from 2010"."""
    return np.where(origins.str[:4] <= SPLIT[:4], "to 2009", "from 2010")


def forecast_rows(results: Sequence[TaskResult], horizons: Sequence[str]) -> pd.DataFrame:
    """The rows of forecasts.csv, each with its `crps`."""
    rows = []
    for result in results:
        for forecast in result["forecasts"]:
            quantiles = np.array(forecast["quantiles"], dtype=float)
            for k, horizon in enumerate(horizons):
                scores = forecast["outcomes"][k], forecast["crps"][k]
                rows.append(
                    (forecast["origin"], result["model"], horizon, *quantiles[:, k], *scores)
                )
    return pd.DataFrame(rows, columns=[*COLUMNS, "crps"]).astype({"actual": float, "crps": float})


def unconverged(results: Sequence[TaskResult]) -> list[str]:
    """A warning for each model of which some fits did not converge."""
    rhats = defaultdict(list)
    for result in results:
        if pd.notna(result["rhat"]):
            rhats[result["model"]].append(result["rhat"])
    warnings = []
    for model, values in rhats.items():
        count = sum(rhat > _LARGEST_RHAT for rhat in values)
        if count:
            warnings.append(
                f"{label(model)}: R-hat was over {_LARGEST_RHAT} in {count} of {len(values)} fits."
            )
    return warnings


def _trend_rows(data: RealTimeData, results: Sequence[TaskResult]) -> pd.DataFrame:
    final = {each["model"]: each["final_trend"] for each in results if not each["forecasts"]}
    long_run = {}
    if data.long_run:
        long_run = dict(zip(data.survey.quarters, data.long_run.values, strict=True))
    rows = []
    for result in results:
        model = result["model"]
        if model in NAIVE:
            continue
        for forecast in result["forecasts"]:
            origin = forecast["origin"]
            revised = final.get(model, {}).get(forecast["trend_date"])
            rows.append((origin, model, forecast["trend"], revised, long_run.get(origin)))
    columns = ["origin", "model", "real_time", "final", "long_run_forecast"]
    return pd.DataFrame(rows, columns=columns).astype({"final": float, "long_run_forecast": float})


def _vintage_note(data: RealTimeData, origins: list[int]) -> str:
    revised = [origin for origin in origins if origin not in data.vintages]
    return vintage_note(revised, len(origins))


def vintage_note(revised: Sequence[int], quarters: int) -> str:
    """Which prices the origins saw, if those in the `revised` quarters, of so many, saw today's."""
    if len(revised) == quarters:
        return (
            "The prices are today's vintage at every origin, so later revisions to them are known."
        )
    rest = f", but today's vintage at {describe_quarters(revised)}" if revised else ""
    return f"The prices are those published at each origin{rest}. Outcomes are today's vintage."


def _with_todays_keys(stored: Mapping[str, Any]) -> TaskResult:
    forecasts = [
        OriginForecast(
            origin=each["origin"],
            trend_date=each["dated"],
            trend=each["trend"],
            quantiles=each["quantiles"],
            outcomes=each["actual"],
            crps=each["crps"],
        )
        for each in stored["said"]
    ]
    return TaskResult(
        model=stored["entrant"],
        forecasts=forecasts,
        rhat=stored["rhat"],
        final_trend=stored["final"],
    )
