"""The rules of thumb that a monthly model is set against.

One is the newest survey. The others take a twelve-month rate, of headline or core prices or of a
measure such as the median CPI, to go on for ever; like the model, they use the months that are out.
Each is a normal law around its point forecast, as wide as its own errors that were known at the origin.
"""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from scipy.special import ndtri

from slowtrend.backtesting.crps import crps
from slowtrend.backtesting.monthly.origins import (
    HORIZONS,
    MonthlyRealTimeData,
    outcomes_in,
    targets_at,
)
from slowtrend.backtesting.naive import SAME_TARGET, normal_forecast, read_off
from slowtrend.backtesting.origins import LONGEST
from slowtrend.backtesting.tasks import QUANTILES, OriginForecast, TaskResult, empty_result
from slowtrend.data.monthly import Monthly, month_label, monthly_periods
from slowtrend.models.interface import Mixture

_OLDEST_ANSWER = 5  # months, so that a survey taken twice a year always has one


def recent_rates(known: Monthly, others: Mapping[str, pd.Series]) -> pd.DataFrame:
    """By month, the simple measures of underlying inflation: `others` are twelve-month rates."""
    months = np.arange(known.first, known.last + 1)
    headline = pd.Series(known.headline_in(known.first - 11, known.last))
    rates = {"past_year": headline.rolling(12).mean().to_numpy()[11:]}
    if known.core is not None:
        for length in (12, 3):
            rates[f"core{length}"] = pd.Series(known.core).rolling(length).mean().to_numpy()
    for name, series in others.items():
        rates[name] = series.reindex(monthly_periods(known.first, known.last)).to_numpy()
    return pd.DataFrame(rates, months)


def rival_results(
    data: MonthlyRealTimeData, origins: Sequence[int], others: Mapping[str, pd.Series]
) -> list[TaskResult]:
    """Each rival's forecasts, in the form that a model's have. A missing one is NaN."""
    names = ["survey", "past_year", "core12", *others]
    results = {name: empty_result(name) for name in names}
    # Points are kept as they were first made, and their errors worked out with each origin's prices.
    points: dict[str, dict[int, np.ndarray]] = {name: {} for name in names}
    for origin in origins:
        known = data.known(origin)
        rates = recent_rates(known, others).reindex(columns=names)
        months = np.arange(origin, known.first - 1, -3)[::-1]  # as far into their quarter
        outcomes_then, outcomes = outcomes_in(known, months), data.outcomes(origin)
        for name in names:
            for month in months:
                if month in points[name]:
                    continue
                if name == "survey":
                    points[name][month] = survey_points(known, month)
                else:
                    points[name][month] = flat_points(known, month, rates.at[month, name])
            past = np.array([points[name][month] for month in months])
            forecast = normal_forecast(past[-1], outcomes_then - past)
            if np.isfinite(forecast.means + forecast.variances).any():
                results[name]["forecasts"].append(_scored(origin, forecast, outcomes))
    return [result for result in results.values() if result["forecasts"]]


def _scored(origin: int, normal: Mixture, outcomes: np.ndarray) -> OriginForecast:
    """As `tasks.origin_forecast`, without its search for quantiles, which a normal does not need."""
    standard = ndtri(list(QUANTILES.values()))
    return OriginForecast(
        origin=month_label(origin),
        trend_date=month_label(origin),
        trend=np.nan,
        quantiles=normal.means + standard[:, None] * np.sqrt(normal.variances),
        outcomes=outcomes,
        crps=crps(normal, outcomes),
    )


def flat_points(known: Monthly, origin: int, rate: float) -> np.ndarray:
    """The (horizons,) forecasts if every month after the origin has this rate."""
    points = []
    for target in targets_at(origin):
        first, weights = target.monthly_weights()
        published = known.headline_in(first, origin)
        points.append(
            weights[: published.size] @ published + weights[published.size :].sum() * rate
        )
    return np.array(points)


def survey_points(known: Monthly, origin: int) -> np.ndarray:
    """The (horizons,) forecasts that the newest unbiased answers give; see `naive.read_off`.

    The origin's own quarter has one only if the survey asks for it.
    """
    answers, centres, weights = [], [], []
    for question in known.questions:
        newest = np.searchsorted(question.months, origin, side="right") - 1
        if question.biased or newest < 0 or question.months[newest] < origin - _OLDEST_ANSWER:
            continue
        first, shares = question.targets[newest].weights()
        ahead = first - origin // 3 + np.arange(shares.size)
        answers.append(question.values[newest])
        centres.append(shares @ ahead)
        weights.append(np.interp(np.arange(LONGEST + 1), ahead, shares, left=0.0, right=0.0))
    if not answers:
        return np.full(len(HORIZONS), np.nan)
    on_own_quarter, on_later = np.array(weights)[:, 0], np.array(weights)[:, 1:]
    nowcast = answers[on_own_quarter.argmax()] if on_own_quarter.max() >= SAME_TARGET else np.nan
    return np.append(nowcast, read_off(np.array(answers), np.array(centres), on_later))
