"""The two rivals that have no model: the survey itself, and the past year's mean.

Each is a normal law around its point, as wide as its own errors that were known at the origin.
"""

import numpy as np

from slowtrend.backtesting.origins import HORIZONS, horizon_weights, later_means
from slowtrend.data.inputs import Inputs
from slowtrend.data.quarters import quarter_index
from slowtrend.data.surveys.record import Survey
from slowtrend.models.interface import Mixture, Outlook

NAIVE = {"survey": "Survey", "past_year": "Past year's mean"}
_ERRORS, _FEWEST_ERRORS = 40, 8
_SAME_TARGET = 0.8  # the share of its weight that an answer must have in common with a horizon


def naive_outlook(name: str, known: Inputs) -> Outlook | None:
    """None if there is no forecast at the origin, or too few known errors."""
    sample = known.sample
    if name == "survey":
        survey = known.survey or Survey.from_sample(sample)
        points = survey_points(survey.window(sample.quarters[0], sample.quarters[-1]))
    else:
        prices = np.append(np.full(4, np.nan), sample.inflation[:-1])
        points = np.convolve(prices, np.full(4, 0.25), "valid")[:, None].repeat(
            len(HORIZONS), axis=1
        )
    quarters = quarter_index(sample.quarters[0]) + np.arange(len(points))
    errors = later_means(known.prices.rates, quarters) - points
    variances: list[float] = []
    for column in errors.T:  # until a horizon has errors of its own, it takes the one before's
        recent = column[np.isfinite(column)][-_ERRORS:]
        variances.append(
            np.mean(recent**2) if recent.size >= _FEWEST_ERRORS else [np.nan, *variances][-1]
        )
    if np.isnan(points[-1] + variances).any():
        return None
    return Outlook(np.nan, Mixture(points[-1:], np.maximum([variances], 1e-8)))


def survey_points(survey: Survey) -> np.ndarray:
    """(T, horizons): the answer to much the same question, if there is one.

    Otherwise the answers are joined by straight lines, and held flat beyond the nearest and farthest.
    """
    wanted = horizon_weights()
    ahead = np.arange(1, wanted.shape[1] + 1)
    centres = np.column_stack([column.centres for column in survey.columns])
    overlaps = np.zeros((*centres.shape, len(HORIZONS)))
    for j, column in enumerate(survey.columns):
        _, own, theirs = np.intersect1d(column.offsets, ahead, return_indices=True)
        overlaps[:, j] = np.minimum(column.weights[:, None, own], wanted[:, theirs]).sum(axis=2)
    points = np.full((len(centres), len(HORIZONS)), np.nan)
    for t, answers in enumerate(survey.values):
        if (given := np.flatnonzero(np.isfinite(answers))).size:
            given = given[np.argsort(centres[t, given])]
            joined = wanted @ np.interp(ahead, centres[t, given], answers[given])
            best = given[overlaps[t, given].argmax(axis=0)]
            points[t] = np.where(
                overlaps[t, given].max(axis=0) >= _SAME_TARGET, answers[best], joined
            )
    return points
