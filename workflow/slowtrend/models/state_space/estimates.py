"""A fit's filtered and smoothed states, checked against each other, as `models.interface` wants them."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from slowtrend.models.interface import Mixture, Options, State
from slowtrend.models.state_space.description import Description
from slowtrend.models.state_space.draws import Draws
from slowtrend.models.state_space.observations import Observations
from slowtrend.models.state_space.particle import FEWEST_EFFECTIVE, PICKS, Filtered, filter_states
from slowtrend.models.state_space.states import Paths, smooth

FILTER_DRAWS = 40  # values of θ at which the particle filter runs
_MORE_PARTICLES = 6  # times as many, if the filter does not end where the chains do
_GAP_IN_SDS, _GAP_IN_ERRORS = 0.25, 3.0  # a gap matters if it passes both


class Estimates(NamedTuple):
    """The filter's and the smoother's results for the same measures.

    Attributes:
        draws: those of the smoother.
        lead: how many periods were put before the user's first, because answers refer to them.
    """

    description: Description
    draws: Draws
    filtered: Filtered
    smoothed: Paths
    lead: int

    @property
    def ends_agree(self) -> bool:
        """Whether the filter and the chains give the same first measure in the last period.

        They estimate the same distribution there. They differ if the data have two explanations,
        and one of the two methods has given either the wrong weight.
        """
        by_theta = self.filtered.paths.means[:, -1, 0].reshape(-1, PICKS).mean(axis=1)
        means, variances = self.smoothed.means[:, -1, 0], self.smoothed.variances[:, -1, 0]
        error = np.sqrt(by_theta.var() / by_theta.size + means.var() / means.size)
        sd = np.sqrt(variances.mean() + means.var())
        return abs(by_theta.mean() - means.mean()) <= max(_GAP_IN_SDS * sd, _GAP_IN_ERRORS * error)

    @property
    def warnings(self) -> list[str]:
        """Reasons to doubt the latest change in the first measure."""
        if self.ends_agree:
            return []
        so_far, final = self.filtered.paths.means[:, -1, 0], self.smoothed.means[:, -1, 0]
        return [
            f"The particle filter ends at a mean of {so_far.mean():.2f}, and the chains, which give "
            f"the current value, at {final.mean():.2f}. The data seem to have two explanations. So "
            "the change from earlier filtered values may not be a real move."
        ]

    def level(self, label: str, measure: int) -> State:
        """The path of the measure at that position."""
        so_far, final = self.filtered.paths.measure(measure), self.smoothed.measure(measure)
        return self._state(label, so_far, final, logged=False)

    def volatility(self, label: str, states: Sequence[str]) -> State:
        """The log sd of the shocks to some states that share a volatility, averaged over them."""
        volatility = self.description.volatility_of(states[0])

        def log_sds(theta: np.ndarray, log_variances: np.ndarray) -> Mixture:
            first = np.log([self.description.first_sd(state, theta) for state in states]).mean(
                axis=0
            )
            path = first[:, None] + log_variances[..., volatility] / 2
            return Mixture(path, np.zeros_like(path))

        so_far = log_sds(self.filtered.theta, self.filtered.log_variances)
        final = log_sds(self.draws.theta, self.draws.log_variances)
        return self._state(label, so_far, final, logged=True)

    def _state(self, label: str, so_far: Mixture, final: Mixture, logged: bool) -> State:
        rows = np.arange(len(final.means)) * len(so_far.means) // len(final.means)
        # In the last period the two are one, and the chains give it with less error.
        means = np.hstack([so_far.means[rows, self.lead : -1], final.means[:, -1:]])
        variances = np.hstack([so_far.variances[rows, self.lead : -1], final.variances[:, -1:]])
        smoothed = Mixture(
            final.means[:, self.lead :].copy(), final.variances[:, self.lead :].copy()
        )
        return State(label, Mixture(means, variances), smoothed, logged)


def estimate_states(
    description: Description,
    data: Observations,
    draws: Draws,
    measures: np.ndarray,
    lead: int,
    particles: int,
    options: Options,
    followed: int | None = None,
) -> Estimates:
    """Smooth and filter the (k, S) `measures`, with more particles if the two end apart.

    Args:
        followed: how many of the first measures the filter follows; by default all.
    """
    smoothed, theta = smooth(data, draws, measures), draws.spaced(FILTER_DRAWS).theta
    for count in (particles, _MORE_PARTICLES * particles):
        filtered = filter_states(
            data,
            theta,
            measures[:followed],
            particles=count,
            seed=options.seed,
            threads=options.threads,
        )
        estimates = Estimates(description, draws, filtered, smoothed, lead)
        if estimates.ends_agree:
            break
    return estimates


def method(filtered: Filtered, restarts: int) -> str:
    """How the draws were made, for the report."""
    sentences = [
        "The parameters, volatilities and outliers were drawn by Hamiltonian Monte Carlo, from "
        "starts spread over the prior, with the states integrated out by the Kalman filter.",
        f"Filtered states come from {filtered.particles.min()} particles at each of "
        f"{len(filtered.theta) // PICKS} draws.",
    ]
    if filtered.particles.max() > filtered.particles.min():
        sentences.append(
            "Where the effective sample size collapsed, those years were filtered again with up to "
            f"{filtered.particles.max():,}."
        )
    if restarts:
        sentences.append(f"Starts that settled far below the rest, and were replaced: {restarts}.")
    return " ".join(sentences)


def collapse_warnings(filtered: Filtered, labels: Mapping[int, str]) -> list[str]:
    """A warning if the filter stayed collapsed in any of the periods that have a label."""
    named = [labels[period] for period in filtered.collapsed.tolist() if period in labels]
    if not named:
        return []
    listed = ", ".join(named[:6]) + (f" and {len(named) - 6} more" if len(named) > 6 else "")
    return [
        f"The data break so sharply from their past in {listed} that the particle filter kept fewer "
        f"than {FEWEST_EFFECTIVE:g} effective particles. Do not rely on the filtered values there "
        "or just after; for one of those dates, fit again with --last. The smoothed values and the "
        "current one do not use that filter."
    ]
