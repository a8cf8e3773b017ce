"""A backtest's numbers, and the sentences that they support."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from slowtrend.backtesting.naive import NAIVE
from slowtrend.backtesting.origins import HORIZONS, Record
from slowtrend.backtesting.race import QUANTILES, WITHHELD, Leg, label
from slowtrend.backtesting.scores import LEVEL, LOSSES, score_table
from slowtrend.data.quarters import describe_quarters, quarter_index
from slowtrend.models.trend_models import TREND_MODELS
from slowtrend.report.text import listing, percent

COLUMNS = ["origin", "model", "horizon", *QUANTILES, "actual"]
HORIZON_NAMES = {"year1": "the next year", "year2": "the year after", "years1to5": "five years"}
SPLIT = "2009Q4"  # the joint model's design could draw only on origins up to here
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
    def of(cls, record: Record, legs: Sequence[Leg], comparators: Mapping[str, pd.Series]) -> Self:
        """The entrant of the first leg is the one that is tested against the others."""
        said = [(leg["entrant"], each) for leg in legs for each in leg["said"]]
        rows = [
            (x["origin"], entrant, horizon, *quantiles, actual, crps)
            for entrant, x in said
            for horizon, quantiles, actual, crps in zip(
                HORIZONS, np.transpose(x["quantiles"]), x["actual"], x["crps"], strict=True
            )
            if not entrant.endswith(WITHHELD)
        ]
        final = {leg["entrant"]: leg["final"] for leg in legs if not leg["said"]}
        column, adjusted = record.long_run, record.inputs.adjusted(record.seasonal)
        answers = dict(zip(record.survey.quarters, column.values, strict=True)) if column else {}
        trends = pd.DataFrame(
            [
                (
                    x["origin"],
                    name,
                    x["trend"],
                    final.get(name, {}).get(x["dated"]),
                    answers.get(x["origin"]),
                )
                for name, x in said
                if name not in NAIVE
            ],
            columns=["origin", "model", "real_time", "final", "long_run_forecast"],
        ).astype({"final": float, "long_run_forecast": float})
        origins = sorted({quarter_index(x["origin"]) for _, x in said})
        return cls(
            record.inputs.sample.name,
            pd.DataFrame(rows, columns=[*COLUMNS, "crps"]),
            trends,
            column.meaning if column else None,
            comparators,
            (_vintage_note(record, origins), *adjusted.notes),
            (*adjusted.warnings, *_unconverged(legs)),
        )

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
        return score_table(self.scored, self.model)

    @cached_property
    def scores_by_period(self) -> pd.DataFrame:
        """The same for the origins up to 2009, and for later ones."""
        periods = np.where(self.scored["origin"] <= SPLIT, "to 2009", "from 2010")
        parts = self.scored.groupby(periods, sort=False)
        return pd.concat(score_table(x, self.model).assign(period=name) for name, x in parts)

    @property
    def straddles_2009(self) -> bool:
        """Whether origins both up to 2009 and after it have been scored."""
        return self.scores_by_period["period"].nunique() > 1

    @cached_property
    def trend_scores(self) -> pd.DataFrame:
        """By model, the root mean square of the trend's revisions, and of its gap from the long run."""
        x = self.trends
        saw_it = x["model"].isin([k for k, each in TREND_MODELS.items() if each.needs == "survey"])
        gaps = ((x["long_run_forecast"] - x["real_time"]) ** 2).mask(saw_it)
        squares = pd.DataFrame(
            {
                "revision": (x["final"] - x["real_time"]) ** 2,
                "long_run": gaps,
                "long_run_to_2009": gaps.where(x["origin"] <= SPLIT),
                "long_run_from_2010": gaps.where(x["origin"] > SPLIT),
            }
        )
        return squares.groupby(x["model"].str.removesuffix(WITHHELD), sort=False).mean() ** 0.5

    def findings(self) -> list[str]:
        """Sentences, none of which names a winner that the tests do not support."""
        first = self.scores.query("horizon == 'year1'").set_index("model")
        own, origins = first.loc[self.model], self.scored["origin"]
        against = (
            f", against the survey's {first['rmse']['survey']:.2f}"
            if "survey" in first.index
            else ""
        )
        found = [
            f"From {own['forecasts']} origins since {origins.min()}, the {label(self.model)} model's forecast "
            f"of the next year had an RMSE of {own['rmse']:.2f}{against}. Its 68% band held "
            f"{percent(own['coverage68'])} of the time, and its 90% band {percent(own['coverage90'])}.",
            self.verdict(),
        ]
        revision, gap = self.trend_scores.loc[self.model, ["revision", "long_run"]]
        if np.isfinite(revision):
            found.append(
                f"Its trend was later revised by {revision:.2f} points, in root mean square."
            )
        if np.isfinite(gap):
            found.append(
                f"Without the survey's long-run forecast, its trend was {gap:.2f} points from it."
            )
        return found

    def differences(self, loss: str) -> list[str]:
        """Each difference in a loss that a test supports, as a phrase."""
        clear = self.scores[self.scores[f"{loss}_p"] < LEVEL]
        sides = np.where(clear[f"{loss}_ratio"] < 1, "better", "worse")
        return [
            f"{side} than {listing([_in_prose(m) for m in x['model']])} over {HORIZON_NAMES[horizon]}"
            for (horizon, side), x in clear.groupby(["horizon", sides], sort=False)
        ]

    def verdict(self) -> str:
        if self.scores[[f"{loss}_p" for loss in LOSSES]].isna().all(axis=None):
            return "There are too few origins to test any difference."
        found = {name: self.differences(loss) for loss, name in LOSSES.items()}
        clauses = [f"in {name} it was {', and '.join(x)}" for name, x in found.items() if x]
        if not clauses:
            return (
                "No difference from a rival, in RMSE or CRPS, passes a Diebold-Mariano test at 5%."
            )
        return f"By Diebold-Mariano tests at 5%, {'; '.join(clauses)}. No other difference passes."

    def __repr__(self) -> str:
        return f"{self.name}: {' '.join(self.findings())}"


def _in_prose(entrant: str) -> str:
    return f"the {label(entrant).lower()}" if entrant in NAIVE else label(entrant)


def _vintage_note(record: Record, origins: list[int]) -> str:
    revised = [origin for origin in origins if origin not in record.vintages]
    if len(revised) == len(origins):
        return (
            "The prices are today's vintage at every origin, so later revisions to them are known."
        )
    rest = f", but today's vintage at {describe_quarters(revised)}" if revised else ""
    return f"The prices are those published at each origin{rest}. Outcomes are today's vintage."


def _unconverged(legs: Sequence[Leg]) -> list[str]:
    rhats = pd.Series([leg["rhat"] for leg in legs], [leg["entrant"] for leg in legs]).dropna()
    return [
        f"{label(str(entrant))}: R-hat was over {_LARGEST_RHAT} in "
        f"{(x > _LARGEST_RHAT).sum()} of {len(x)} fits."
        for entrant, x in rhats.groupby(level=0, sort=False)
        if x.max() > _LARGEST_RHAT
    ]
