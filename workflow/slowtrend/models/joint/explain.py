"""Why the trend moved, how the newest answers were fitted, and which prices were discounted."""

import numpy as np

from slowtrend.models.interface import Answer, Mixture, Outlier
from slowtrend.models.joint.history import History
from slowtrend.models.joint.layout import CORE, NOISE, OF_NOISE, TREND, Parameters
from slowtrend.models.state_space.draws import Draws
from slowtrend.models.state_space.explain import (
    LEAST_PROBABILITY,
    answer_errors,
    news_by_source,
    outlier_probabilities,
)
from slowtrend.models.state_space.observations import HEADLINE, Observations
from slowtrend.models.state_space.states import Paths

PRICES = "Prices"


def news(
    history: History, data: Observations, draws: Draws, filtered: Paths
) -> list[tuple[str, float]]:
    """The last trend's mean less the one that the data of a quarter before gave, by source.

    If the last quarter's prices are not out, those of the quarter before count as new.
    """
    sources, new = data.sources[data.kinds], np.zeros(data.values.size, bool)
    new[data.bounds[-2] :] = True
    if np.isnan(history.inflation[-1]):
        new[data.bounds[-3] :] |= sources[data.bounds[-3] :] == HEADLINE
    new &= ~np.isnan(data.values)
    names = {HEADLINE: PRICES}
    for number, column in enumerate(history.survey.columns):
        if number in sources[new]:
            names[number] = column.heading
    before = filtered.means[:, -2, TREND].mean()
    return news_by_source(data, draws, np.eye(data.states)[TREND], new, names, before)


def newest_answers(
    history: History, data: Observations, draws: Draws, smoothed: Paths
) -> list[Answer]:
    """The last survey's answers, each with the mean of what it would be without its error."""
    t = np.flatnonzero(~np.isnan(history.survey.values).all(axis=1))[-1]
    sources = data.sources[data.kinds]
    newest = [n for n in range(data.bounds[t], data.bounds[t + 1]) if sources[n] != HEADLINE]
    error_states = [state for state in range(CORE, data.states) if state not in data.copies]
    errors = answer_errors(data, draws.theta, smoothed.means, newest, error_states)
    answers = []
    for n, error in zip(newest, errors.tolist(), strict=True):
        column = history.survey.columns[sources[n]]
        first, last = (column.spans[t] + t + 1 - len(history.inflation)).tolist()
        value = float(column.values[t])
        answers.append(Answer(column.heading, first, last, value, value - error))
    return answers


def outliers(history: History, draws: Draws, smoothed: Paths) -> list[Outlier]:
    """The quarters whose noise was probably several times its usual size at the time."""
    p = Parameters.of(draws.theta)
    first_sd = p.shock_sds[:, OF_NOISE] / np.sqrt(1 - p.psi**2)
    usual_sds = first_sd[:, None] * np.exp(draws.log_variances[..., OF_NOISE] / 2)
    noise = Mixture(smoothed.means[..., NOISE], smoothed.variances[..., NOISE])
    probabilities = outlier_probabilities(noise, usual_sds)
    found = (probabilities >= LEAST_PROBABILITY) & ~np.isnan(history.inflation)
    sizes = noise.means.mean(axis=0)
    return [
        Outlier(history.survey.quarters[t], float(sizes[t]), float(probabilities[t]))
        for t in np.flatnonzero(found)
        if t >= history.lead
    ]
