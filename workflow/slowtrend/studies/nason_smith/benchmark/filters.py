"""Our likelihoods beside plain numba and the `particles` library."""

import json
import subprocess
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypedDict

import numpy as np

from slowtrend.errors import InputError
from slowtrend.models.nason_smith.model import Model
from slowtrend.models.nason_smith.problem import NO_RECORD, Problem
from slowtrend.numerics.streams import new_generator, new_stream
from slowtrend.studies.nason_smith.benchmark import plain
from slowtrend.studies.timing import in_turns, seconds

Rival = Callable[[np.ndarray, Problem], list[float]]
COUNTS = {171: 12, 5000: 7}  # particles, and rounds of timing
_CHECK_PARTICLES, _CHECK_RUNS = 500, 8


class Agreement(TypedDict):
    largest_exact_difference: float  # between the float64 filters, with volatility off
    single_difference: float  # of the samplers' float32 one from those
    means: dict[str, float]  # of each filter's log likelihood, with it on
    error: float  # of a difference between those


@contextmanager
def particles_library(python: Path) -> Iterator[Rival]:
    """`rival.py` under another interpreter, as (θ, problem) -> [log likelihood, seconds]."""
    script = [str(python), "-I", str(Path(__file__).with_name("rival.py"))]
    with subprocess.Popen(
        script, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as child:

        def ask(theta: np.ndarray, problem: Problem) -> list[float]:
            assert child.stdin and child.stdout
            request = {"theta": theta.tolist(), "observed": problem.observed.tolist()}
            request |= {"initial": [problem.initial_gap, problem.initial_trend]}
            request |= {"initial_sd": problem.initial_sd, "particles": problem.particles}
            print(json.dumps(request), file=child.stdin, flush=True)
            if not (reply := child.stdout.readline()):
                raise InputError(f"{python}: could not run the `particles` library")
            return json.loads(reply)

        yield ask


def _filters(model: Model, rival: Rival) -> dict[str, Callable[[np.ndarray, Problem], float]]:
    stream, generator = new_stream(1), new_generator(1)
    double = model.particle.log_likelihood
    scalar = plain.sticky if model.sticky else plain.rational
    filters = {
        "slowtrend": lambda theta, problem: model.single.log_likelihood(theta, problem, stream),
        "float64": lambda theta, problem: double(theta, problem, stream, NO_RECORD),
        "plain numba": lambda theta, problem: scalar(theta, problem, generator),
    }
    return filters | ({"particles": lambda *inputs: rival(*inputs)[0]} if model.sticky else {})


def check_agreement(model: Model, theta: np.ndarray, rival: Rival) -> Agreement:
    """Each filter must give the same number with volatility off, and the same mean with it on."""
    calm, filters = theta.copy(), _filters(model, rival)
    calm[[name in ("sigma_v", "sigma_eta") for name in model.parameters]] = 0.0
    single, *exact = [
        run(calm, model.with_particles(4)._replace(initial_sd=0.0)) for run in filters.values()
    ]
    problem = model.with_particles(_CHECK_PARTICLES)
    noisy = np.array(
        [[run(theta, problem) for _ in range(_CHECK_RUNS)] for run in filters.values()]
    )
    error = np.sqrt(2 * noisy.var(axis=1, ddof=1).mean() / _CHECK_RUNS)
    means = dict(zip(filters, noisy.mean(axis=1).tolist(), strict=True))
    if not (
        np.ptp(exact) < 1e-8
        and abs(single - exact[0]) < 1e-3
        and np.ptp(noisy.mean(axis=1)) < 5 * error
    ):
        raise InputError(
            f"the {model.name} filters disagree: {[single, *exact]} with volatility off; {means}"
        )
    return {
        "largest_exact_difference": float(np.ptp(exact)),
        "single_difference": abs(single - exact[0]),
        "means": means,
        "error": float(error),
    }


def race(
    model: Model, theta: np.ndarray, rival: Rival, particles: int
) -> dict[str, dict[str, float]]:
    """By filter: `nanoseconds` a particle and quarter, and the `ratio` of its time to ours."""
    problem, filters = model.with_particles(particles), _filters(model, rival)
    repeats = max(2000 // particles, 1)
    timers = {
        "slowtrend": lambda: seconds(lambda: filters["slowtrend"](theta, problem), 10 * repeats),
        "float64": lambda: seconds(lambda: filters["float64"](theta, problem), 10 * repeats),
        "plain numba": lambda: seconds(lambda: filters["plain numba"](theta, problem), repeats),
    }
    if model.sticky:  # it reports its own time, so talking to it costs it nothing
        timers["particles"] = lambda: rival(theta, problem)[1]
    steps = particles * model.sample.observations
    timed = in_turns(timers, COUNTS[particles] * (1 if model.sticky else 5))
    return {
        name: {
            "seconds": x["seconds"],
            "ratio": x["ratio"],
            "nanoseconds": 1e9 * x["seconds"] / steps,
        }
        for name, x in timed.items()
    }
