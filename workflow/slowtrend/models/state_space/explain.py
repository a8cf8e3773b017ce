"""Why a measure moved, how far answers were from the model's, and which prices were discounted."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.special import ndtr

from slowtrend.models.interface import Mixture
from slowtrend.models.state_space.draws import Draws
from slowtrend.models.state_space.kalman import Tape, filter_from, run_filter
from slowtrend.models.state_space.observations import Observations
from slowtrend.models.state_space.states import beliefs
from slowtrend.models.state_space.system import System, system_at

REMAINDER = "Revised volatilities"
OUTLIER_SCALES, LEAST_PROBABILITY = 3.0, 0.5


def news_by_source(
    data: Observations,
    draws: Draws,
    measure: np.ndarray,
    new: np.ndarray,
    names: Mapping[int, str],
    before: float,
    fading: str | None = None,
) -> list[tuple[str, float]]:
    """Split the change in a measure's mean that the newest observations brought, by their series.

    Given a draw, the measure is linear in the new values, so each one's part is its weight times
    its surprise, whatever their order. The remainder is what they teach about the volatilities.

    Args:
        measure: (S,) a weighted sum of the states.
        new: (N,) which observations are new.
        names: of the series to list, by their positions.
        before: the measure's filtered mean in the period before the last.
        fading: the name of a line for the change that was expected, unless it is always zero.
    """
    sources = data.sources[data.kinds]
    without_news = data._replace(values=np.where(new, np.nan, data.values))
    first_new = np.flatnonzero(new).min(initial=new.size)
    first_period = int(np.searchsorted(data.bounds, first_new, side="right")) - 1

    def last_means(tape: Tape) -> np.ndarray:
        return beliefs(tape, data)[-2:, -1] @ measure

    def means(
        system: System, multipliers: np.ndarray, tape: Tape, values: np.ndarray
    ) -> np.ndarray:
        """The periods before the news are the same for every source, and are not filtered again."""
        filter_from(system, data._replace(values=values), multipliers, tape, first_period)
        return last_means(tape)

    parts = np.zeros((len(draws.theta), len(names)))
    faded, remainders = np.zeros((2, len(draws.theta)))
    for row, multipliers in enumerate(draws.multipliers()):
        system = system_at(draws.theta[row], data)
        _, tape = run_filter(system, without_news, multipliers)
        old = last_means(tape)
        as_expected = np.where(new, tape.predictions, data.values)
        for place, source in enumerate(names):
            values = np.where(sources == source, data.values, as_expected)
            parts[row, place] = means(system, multipliers, tape, values)[-1] - old[-1]
        faded[row] = old[-1] - old[-2]
        remainders[row] = means(system, multipliers, tape, data.values)[-2] - before
    lines = list(zip(names.values(), parts.mean(axis=0).tolist(), strict=True))
    if fading:
        lines.append((fading, float(faded.mean())))
    return [*lines, (REMAINDER, float(remainders.mean()))]


def answer_errors(
    data: Observations,
    theta: np.ndarray,
    smoothed: np.ndarray,
    answers: Sequence[int],
    error_states: Sequence[int],
) -> np.ndarray:
    """How far each of some answers lies from the mean of what it would be without its errors.

    Args:
        smoothed: (n, T, S) the means of every state, for each row of (n, d) `theta`.
        answers: their positions among the observations.
    """
    kinds = data.kinds[answers]
    periods = np.searchsorted(data.bounds, answers, side="right") - 1
    loadings = np.array([system_at(row, data).loadings[kinds, : data.states] for row in theta])
    loadings[..., error_states] = 0.0
    return data.values[answers] - (loadings * smoothed[:, periods]).sum(axis=2).mean(axis=0)


def outlier_probabilities(noise: Mixture, usual_sds: np.ndarray) -> np.ndarray:
    """The (T,) probabilities that the (n, T) noise was over `OUTLIER_SCALES` times its usual sd."""
    limit, sds = OUTLIER_SCALES * usual_sds, np.sqrt(noise.variances)
    with np.errstate(divide="ignore"):
        above, below = ndtr((noise.means - limit) / sds), ndtr((-noise.means - limit) / sds)
    return (above + below).mean(axis=0)
