"""The two rivals that have no model: the survey itself, and the past year's mean.

Each is a normal law around its point forecast, as wide as its own errors that were known at the origin.
"""

import numpy as np

from slowtrend.backtesting.origins import HORIZONS, horizon_weights, later_means
from slowtrend.data.inputs import Inputs
from slowtrend.data.quarters import quarter_index
from slowtrend.data.surveys.record import Survey
from slowtrend.models.interface import Mixture, Outlook

NAIVE = {"survey": "Survey", "past_year": "Past year's mean"}
SAME_TARGET = 0.8  # the share of its weight that an answer must have in common with a horizon
_ERRORS, _FEWEST_ERRORS = 40, 8
_LEAST_VARIANCE = 1e-8


def naive_outlook(name: str, known: Inputs) -> Outlook | None:
    """None if there is no forecast at the origin, or too few known errors."""
    sample = known.sample
    if name == "survey":
        survey = known.survey or Survey.from_sample(sample)
        points = survey_points(survey.window(sample.quarters[0], sample.quarters[-1]))
    else:
        earlier_prices = np.append(np.full(4, np.nan), sample.inflation[:-1])
        past_year = np.convolve(earlier_prices, np.full(4, 0.25), "valid")
        points = np.column_stack([past_year] * len(HORIZONS))
    quarters = quarter_index(sample.quarters[0]) + np.arange(len(points))
    forecast = normal_forecast(points[-1], later_means(known.prices.rates, quarters) - points)
    if np.isnan(forecast.means + forecast.variances).any():
        return None
    return Outlook(np.nan, forecast)


def normal_forecast(points: np.ndarray, errors: np.ndarray) -> Mixture:
    """Normal laws around (horizons,) points, as wide as the latest of their (T, horizons) errors.

    Until a horizon has enough errors of its own, it takes the variance of the horizon before.
    """
    variances = []
    variance = np.nan
    for column in errors.T:
        recent = column[np.isfinite(column)][-_ERRORS:]
        if recent.size >= _FEWEST_ERRORS:
            variance = np.mean(recent**2)
        variances.append(variance)
    return Mixture(points[None], np.maximum([variances], _LEAST_VARIANCE))


def survey_points(survey: Survey) -> np.ndarray:
    """The survey's own (T, horizons) forecasts; see `read_off`."""
    wanted = horizon_weights()
    ahead = np.arange(1, wanted.shape[1] + 1)
    centres = np.column_stack([column.centres for column in survey.columns])
    weights = np.zeros((*centres.shape, ahead.size))
    for j, column in enumerate(survey.columns):
        _, in_column, in_ahead = np.intersect1d(column.offsets, ahead, return_indices=True)
        weights[:, j, in_ahead] = column.weights[:, in_column]
    points = np.full((len(centres), len(HORIZONS)), np.nan)
    for t, answers in enumerate(survey.values):
        given = np.isfinite(answers)
        if given.any():
            points[t] = read_off(answers[given], centres[t, given], weights[t, given])
    return points


def read_off(answers: np.ndarray, centres: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """One survey's forecast of each horizon: its answer to much the same question, if it has one.

    Otherwise the answers are joined by straight lines, and held flat beyond the nearest and farthest.

    Args:
        answers: (J,) none of them missing.
        centres: (J,) how many quarters ahead the middle of each one's target lies.
        weights: (J, H) each target's weights on the quarters 1 to H ahead.
    """
    wanted = horizon_weights()
    order = np.argsort(centres)
    answers, centres, weights = answers[order], centres[order], weights[order]
    joined = wanted @ np.interp(np.arange(1, wanted.shape[1] + 1), centres, answers)
    overlaps = np.minimum(weights[:, None], wanted).sum(axis=2)
    closest = answers[overlaps.argmax(axis=0)]
    return np.where(overlaps.max(axis=0) >= SAME_TARGET, closest, joined)
