"""Why underlying inflation moved, how the answers were fitted, and which prices were discounted."""

import numpy as np

from slowtrend.models.interface import Answer, Outlier
from slowtrend.models.monthly.description import Layout
from slowtrend.models.monthly.history import CORE, History
from slowtrend.models.state_space.draws import Draws
from slowtrend.models.state_space.explain import (
    LEAST_PROBABILITY,
    answer_errors,
    news_by_source,
    outlier_probabilities,
)
from slowtrend.models.state_space.observations import HEADLINE
from slowtrend.models.state_space.states import Paths, last_beliefs

_FAR_AHEAD = 0.25  # points between the anchor and the forecasters' present view of it


def news(history: History, layout: Layout, draws: Draws, before: float) -> list[tuple[str, float]]:
    """The last month's mean of underlying inflation less `before`, the month before's, by source.

    Part of that change needs no news: what lies between it and the anchor is expected to fade.
    """
    data = layout.data
    new = ~np.isnan(data.values)
    new[: data.bounds[-2]] = False
    names = {HEADLINE: "Headline prices", CORE: "Core prices"}
    names |= dict(enumerate(question.heading for question in history.questions))
    sources = data.sources[data.kinds[new]]
    present = {source: name for source, name in names.items() if source in sources}
    return news_by_source(data, draws, layout.underlying, new, present, before, "Expected fading")


def newest_answers(
    history: History, layout: Layout, draws: Draws, smoothed: Paths, quarter: int
) -> list[Answer]:
    """Each question's newest answer, with the mean of what it would be without error or offset.

    Args:
        smoothed: of every state.
        quarter: the one from which the targets' quarters are counted.
    """
    data, components = layout.data, layout.description.components
    sources = data.sources[data.kinds]
    newest = [np.flatnonzero(sources == number)[-1] for number in range(len(history.questions))]
    in_prices = layout.description.series[HEADLINE].loadings
    kept = {"trend_lag", "gap_lag", *(loading.state for loading in in_prices)}
    error_states = [state for state, part in enumerate(components) if part.name not in kept]
    errors = answer_errors(data, draws.theta, smoothed.means, newest, error_states)
    answers = []
    for question, error in zip(history.questions, errors.tolist(), strict=True):
        first, weights = question.targets[-1].weights()
        value, start = float(question.values[-1]), first - quarter
        answers.append(
            Answer(question.heading, start, start + weights.size - 1, value, value - error)
        )
    return answers


def outliers(history: History, layout: Layout, draws: Draws, smoothed: Paths) -> list[Outlier]:
    """The months in which either noise was probably several times its usual size at the time.

    Args:
        smoothed: of every state.
    """
    description = layout.description
    probabilities, sizes = np.zeros((2, len(history.prices)))
    for name in ("noise", "core_noise") if history.has_core else ("noise",):
        volatility = description.volatility_of(name)
        persistence = description.persistence(name, draws.theta)
        first_sd = description.first_sd(name, draws.theta) / np.sqrt(1 - persistence**2)
        usual_sds = first_sd[:, None] * np.exp(draws.log_variances[..., volatility] / 2)
        noise = smoothed.measure(description.state(name))
        probabilities = np.maximum(probabilities, outlier_probabilities(noise, usual_sds))
        sizes += noise.means.mean(axis=0)
    found = (probabilities >= LEAST_PROBABILITY) & ~np.isnan(history.headline)
    return [
        Outlier(history.label(t), float(sizes[t]), float(probabilities[t]))
        for t in np.flatnonzero(found).tolist()
        if t >= history.lead
    ]


def extrapolation_warnings(history: History, layout: Layout, draws: Draws) -> list[str]:
    """A warning if the anchor has run well ahead of the forecasters, whose views are sticky."""
    if not history.questions:
        return []
    description = layout.description
    lags = last_beliefs(layout.data, draws).means[:, description.state("trend_lag")]
    ahead = float(np.mean(description.value("lambda", draws.theta) * lags))
    if abs(ahead) <= _FAR_AHEAD:
        return []
    side = "above" if ahead > 0 else "below"
    return [
        f"The anchor is {abs(ahead):.1f} points {side} the level at which the newest forecasts "
        "settle. These forecasts have always moved in small steps, so the model takes their latest "
        "move for the start of a larger one, and underlying inflation follows. If that move was "
        "complete, both overshoot."
    ]
