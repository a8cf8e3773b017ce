"""How long a solution and a likelihood take, on one thread."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import TypedDict

import numpy as np

from slowtrend.numerics.streams import new_generator, new_stream
from slowtrend.studies.dsge.application import HELD, SCALED_START, SMALL_DRIFT, us_posterior
from slowtrend.studies.dsge.particle_filter.filter import Filter
from slowtrend.studies.dsge.particle_filter.plain import plain_log_likelihood
from slowtrend.studies.dsge.particle_filter.search import linear_approximation
from slowtrend.studies.dsge.scaled.density import Density
from slowtrend.studies.dsge.scaled.modes import find_modes
from slowtrend.studies.dsge.solve.business_cycle import business_cycle_model
from slowtrend.studies.dsge.solve.perturbation import solve
from slowtrend.studies.dsge.solve.state_space import state_space
from slowtrend.studies.timing import Timing, in_turns, seconds

PARTICLES = 10_000
_PLAIN_QUARTERS = 12  # the plain filter's time is scaled up from these
_ROUNDS = 5
_LINEAR_STEPS = 60


class Timings(TypedDict):
    particles: int
    quarters: int
    times: Mapping[str, Timing]


def measure(parameters: Mapping[str, float], data: np.ndarray, seed: int) -> Timings:
    """Median seconds, and ratios to the paper's proposal. A likelihood includes its solution."""
    model, stream = business_cycle_model(), new_stream(seed, "dsge benchmark")
    solution, generator = solve(model, parameters), new_generator(seed, "dsge benchmark")

    def likelihood(proposal: str) -> None:
        Filter(state_space(solve(model, parameters)), data, proposal).run(PARTICLES, stream)

    plain = partial(plain_log_likelihood, solution, data[:_PLAIN_QUARTERS], PARTICLES, generator)
    density = Density(us_posterior("drift", data, narrowed=True))
    linear = linear_approximation(
        density.posterior, SCALED_START, HELD | SMALL_DRIFT, _LINEAR_STEPS
    )
    position = find_modes(density, linear.centre, hops=0, seed=seed)[0].position
    timers: dict[str, Callable[[], float]] = {
        "paper": lambda: seconds(partial(likelihood, "paper")),
        "guided": lambda: seconds(partial(likelihood, "guided")),
        "plain": lambda: seconds(plain) * len(data) / _PLAIN_QUARTERS,
        "solve": lambda: seconds(partial(solve, model, parameters), repeats=20),
        "gradient": lambda: seconds(partial(density, position, 0 * position), repeats=20),
    }
    return {"particles": PARTICLES, "quarters": len(data), "times": in_turns(timers, _ROUNDS)}
