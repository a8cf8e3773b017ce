"""Why the trend moved, how the newest answers were fitted, and which prices were discounted."""

import numpy as np
from scipy.special import ndtr

from slowtrend.models.interface import Answer, Outlier
from slowtrend.models.joint.history import History
from slowtrend.models.joint.kalman import Tape, run_filter
from slowtrend.models.joint.layout import CORE, NOISE, OF_NOISE, TREND, Draws, Parameters
from slowtrend.models.joint.observations import PRICE, Observations
from slowtrend.models.joint.particle import Filtered
from slowtrend.models.joint.states import Smoothed, beliefs
from slowtrend.models.joint.system import system_at

PRICES, REMAINDER = "Prices", "Revised volatilities"
OUTLIER_SCALES, LEAST_PROBABILITY = 3.0, 0.5


def news(
    history: History, data: Observations, draws: Draws, filtered: Filtered
) -> list[tuple[str, float]]:
    """The last trend's mean less the one that the data of a quarter before gave, by source.

    If the last quarter's prices are not out, those of the quarter before count as new. Given a
    draw, the trend is linear in the new values, so each one's part is its weight times its surprise,
    whatever their order. The remainder is what the new values teach about the volatilities.
    """
    sources, new = data.sources[data.kinds], np.zeros(data.values.size, bool)
    new[data.bounds[-2] :] = True
    if np.isnan(history.inflation[-1]):
        new[data.bounds[-3] :] |= sources[data.bounds[-3] :] == PRICE
        before = filtered.survey_trend[:, -2].mean()
    else:
        before = filtered.means[:, -2, TREND].mean()
    new &= ~np.isnan(data.values)
    named = {PRICE: PRICES} | {j: c.heading for j, c in enumerate(history.survey.columns)}
    present = [source for source in named if source == PRICE or (sources[new] == source).any()]

    parts = np.zeros((len(draws.theta), len(present) + 1))
    for part, theta, multipliers in zip(parts, draws.theta, draws.multipliers(), strict=True):
        old, tape = _last_trend(theta, multipliers, data, np.where(new, np.nan, data.values))
        expected = np.where(new, tape.predictions, data.values)
        for place, source in enumerate(present):
            values = np.where(sources == source, data.values, expected)
            part[place] = _last_trend(theta, multipliers, data, values)[0] - old
        part[-1] = old - before
    labels = [*(named[source] for source in present), REMAINDER]
    return list(zip(labels, parts.mean(axis=0).tolist(), strict=True))


def _last_trend(
    theta: np.ndarray, multipliers: np.ndarray, data: Observations, values: np.ndarray
) -> tuple[float, Tape]:
    _, tape = run_filter(system_at(theta, data), data._replace(values=values), multipliers)
    return beliefs(tape, data)[-1, -1, TREND], tape


def newest_answers(
    history: History, data: Observations, draws: Draws, smoothed: Smoothed
) -> list[Answer]:
    """Each with the mean of what the model takes it to be without its error."""
    t = np.flatnonzero(~np.isnan(history.survey.values).all(axis=1))[-1]
    loadings = np.array(
        [system_at(theta, data).loadings[:, : data.states] for theta in draws.theta]
    )
    loadings[..., CORE : CORE + data.columns] = 0.0
    fitted = (loadings * smoothed.means[:, t, None]).sum(axis=2).mean(axis=0)
    answers = []
    for n in range(data.bounds[t], data.bounds[t + 1]):
        kind = data.kinds[n]
        if data.sources[kind] != PRICE:
            column = history.survey.columns[data.sources[kind]]
            first, last = (column.spans[t] + t + 1 - len(history.inflation)).tolist()
            value = float(column.values[t])
            known = value - data.values[n]
            answers.append(Answer(column.heading, first, last, value, float(known + fitted[kind])))
    return answers


def outliers(history: History, draws: Draws, smoothed: Smoothed) -> list[Outlier]:
    """Quarters whose noise was probably over `OUTLIER_SCALES` times its scale at the time."""
    p = Parameters.of(draws.theta)
    first = p.shock_sds[:, OF_NOISE] / np.sqrt(1 - p.psi**2)
    limit = OUTLIER_SCALES * first[:, None] * np.exp(draws.log_variances[..., OF_NOISE] / 2)
    means, sds = smoothed.means[..., NOISE], np.sqrt(smoothed.variances[..., NOISE])
    with np.errstate(divide="ignore"):
        probabilities = (ndtr((means - limit) / sds) + ndtr((-means - limit) / sds)).mean(axis=0)
    found = (probabilities >= LEAST_PROBABILITY) & ~np.isnan(history.inflation)
    return [
        Outlier(history.survey.quarters[t], float(means[:, t].mean()), float(probabilities[t]))
        for t in np.flatnonzero(found)
        if t >= history.lead
    ]
