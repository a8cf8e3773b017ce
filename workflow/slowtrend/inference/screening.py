"""Particle Metropolis-Hastings that turns hopeless proposals down before the large filter runs.

A step accepts when the proposal's log density exceeds the current one plus the log of a uniform
draw. If that draw is known first, so is the log density that the proposal needs. Small filters,
the trials, are then run in turn, and the proposal is turned down if one falls short by many of its
own standard deviations. Otherwise the large filter decides, as it would without the trials.

A trial can turn down what the large filter would have accepted, so the chain is not exact.
Some refusals are therefore put to the large filter as well, and the wrong ones are counted.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypedDict

import numpy as np

from slowtrend.inference.random_walk import RandomWalk, needed_log_density
from slowtrend.numerics.streams import split

# A trial's noise is measured over this many of the latest accepted proposals. The window is short
# because a chain that starts far out, where the filters are noisy, must soon forget it.
WINDOW = 50

# Entries of the `counts` array.
_COMPARED, _RECHECKED, _WRONG = range(3)


class Screen(NamedTuple):
    """How proposals are screened.

    Attributes:
        trials: the density's context for each trial, the cheapest first.
        margin: how many standard deviations a trial must fall short by.
        recheck_every: one refusal in this many is put to the large filter too, or none if it is 0.
            A recheck is only counted, so it does not change the draws.
    """

    trials: Sequence[Any]
    margin: float
    recheck_every: int


class ScreeningRecord(TypedDict):
    """What screening did to a chain.

    Attributes:
        refused: how many proposals each trial turned down.
        noise: each trial's standard deviation, as last measured.
        rechecked: how many refusals were put to the large filter too.
        wrong: how many of those it would have accepted.
    """

    refused: list[int]
    noise: list[float]
    rechecked: int
    wrong: int


class ScreenedWalk:
    """A `RandomWalk` with a `Screen`. Its density is a Python function, such as a `grouped` one."""

    def __init__(
        self,
        density: Callable[..., float],
        context: Any,
        position: np.ndarray,
        factor: np.ndarray,
        stream: np.ndarray,
        burn_in: int,
        screen: Screen,
    ) -> None:
        self.burn_in, self._density, self._screen = burn_in, density, screen
        self._walk = RandomWalk(self._screened_density, context, position, factor, stream, burn_in)
        self.state = {
            **self._walk.state,
            "trial_errors": np.zeros((WINDOW, len(screen.trials))),
            "refused": np.zeros(len(screen.trials), np.int64),
            "counts": np.zeros(3, np.int64),
        }

    def advance(self, first_step: int, out: np.ndarray) -> None:
        self._walk.advance(first_step, out)

    def _screened_density(self, proposal: np.ndarray, context: Any, stream: np.ndarray) -> float:
        """Return the large filter's estimate, or that of the trial which turned the proposal down.

        The walk rejects the second kind, and its adaptation takes it as the step's log density.
        """
        full_stream, *trial_streams = split(stream, 1 + len(self._screen.trials))
        needed = needed_log_density(self._walk)
        margins = self._margins()
        estimates = []
        for number, trial in enumerate(self._screen.trials):
            estimate = self._density(proposal, trial, trial_streams[number])
            # A trial whose weights have all vanished says nothing about a larger filter.
            if -np.inf < estimate < needed - margins[number]:
                self.state["refused"][number] += 1
                if self._recheck_is_due():
                    self._count_recheck(self._density(proposal, context, full_stream) > needed)
                return estimate
            estimates.append(estimate)
        full = self._density(proposal, context, full_stream)
        if full > needed:
            self._keep_errors(np.array(estimates) - full)
        return full

    def _margins(self) -> np.ndarray:
        """Return how far each trial must fall short. None is far enough until the window is full."""
        if self.state["counts"][_COMPARED] < WINDOW:
            return np.full(len(self._screen.trials), np.inf)
        return self._screen.margin * _noise(self.state["trial_errors"])

    def _keep_errors(self, errors: np.ndarray) -> None:
        """Keep the trials' errors at an accepted proposal, the kind that they must not turn down."""
        counts = self.state["counts"]
        self.state["trial_errors"][counts[_COMPARED] % WINDOW] = errors
        counts[_COMPARED] += 1

    def _recheck_is_due(self) -> bool:
        every = self._screen.recheck_every
        return every > 0 and self.state["refused"].sum() % every == 0

    def _count_recheck(self, was_wrong: bool) -> None:
        self.state["counts"][_RECHECKED] += 1
        if was_wrong:
            self.state["counts"][_WRONG] += 1


def _noise(errors: np.ndarray) -> np.ndarray:
    """Return each trial's root mean square error, which counts its bias and both filters' noise."""
    return np.sqrt(np.mean(np.square(errors), axis=0))


def screening_record(state: Mapping[str, np.ndarray | list[Any]]) -> ScreeningRecord | None:
    """Read a sampler's state, live or as a chain file stores it. An unscreened one gives None."""
    if "refused" not in state:
        return None
    return ScreeningRecord(
        refused=[int(count) for count in state["refused"]],
        noise=_noise(np.array(state["trial_errors"])).tolist(),
        rechecked=int(state["counts"][_RECHECKED]),
        wrong=int(state["counts"][_WRONG]),
    )
