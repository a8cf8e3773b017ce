"""Running chains in memory until they have converged.

Every trend model samples through `sample_until_converged`. The chains grow in rounds, and each
round carries on where the last one stopped. The draws do not depend on the number of threads.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import repeat
from typing import NamedTuple

import numpy as np

from slowtrend.inference.hamiltonian import Hamiltonian
from slowtrend.inference.progress import Listener, Progress
from slowtrend.inference.random_walk import RandomWalk
from slowtrend.inference.sampler import POSITION, empty_rows
from slowtrend.posterior.convergence import Convergence, diagnose

MOST_HALVINGS = 2
_DIVERGENT_SHARE = 0.001  # of the draws, beyond which the steps are too long
_BLOCK = 100  # steps between looks at the clock and at Ctrl-C

# Maps (n, d) positions to the (n, k) quantities whose convergence matters.
Monitor = Callable[[np.ndarray], np.ndarray]


class Run(NamedTuple):
    """The draws so far, without the burn-in.

    Attributes:
        monitored: (chains, draws, k) the monitored quantities at every draw.
        rows: (chains, draws / every, d + 2) positions, followed by `inference.sampler.STATISTICS`.
        divergences: the number of divergent trajectories among the draws.
    """

    monitored: np.ndarray
    rows: np.ndarray
    divergences: int


def sample_until_converged(
    samplers: Sequence[Hamiltonian | RandomWalk],
    rounds: Sequence[int],
    monitor: Monitor,
    names: Sequence[str],
    *,
    threads: int = 1,
    progress: Listener | None = None,
    every: int = 1,
    first_step: int = 0,
    most_halvings: int = MOST_HALVINGS,
) -> tuple[Run, Convergence]:
    """Sample a round at a time, until the chains have converged or the rounds have run out.

    Args:
        samplers: one for each chain, all with the same burn-in.
        rounds: how many draws each round adds to each chain.
        names: those of the k quantities that `monitor` gives.
        progress: is told every ten seconds how far the round has got, so a short fit is silent.
        every: keep the whole position at one draw in this many, to save memory.
        first_step: how many steps of their burn-in the samplers have already taken.
        most_halvings: after a round that has not converged and in which many trajectories
            diverged, the draws so far are dropped and the step size is halved, up to this often.
    """
    runs = growing_runs(
        samplers,
        rounds,
        monitor,
        threads=threads,
        progress=progress,
        every=every,
        first_step=first_step,
        most_halvings=most_halvings,
    )
    for run in runs:
        convergence = diagnose(run.monitored, names)
        convergence["divergences"] = run.divergences
        if convergence["converged"]:
            break
    return run, convergence


def growing_runs(
    samplers: Sequence[Hamiltonian | RandomWalk],
    rounds: Iterable[int],
    monitor: Monitor,
    *,
    threads: int = 1,
    progress: Listener | None = None,
    every: int = 1,
    first_step: int = 0,
    most_halvings: int = MOST_HALVINGS,
) -> Iterator[Run]:
    """Yield the draws so far after each round. The arguments are `sample_until_converged`'s."""
    chains = [_Chain(sampler, monitor, every) for sampler in samplers]
    done = first_step
    last = samplers[0].burn_in
    halvings = 0
    for number, draws in enumerate(rounds, 1):
        last += draws
        label = "sampling" if number == 1 else f"not yet converged, sampling round {number}"
        meter = Progress(label, last, done, listener=progress) if progress else None
        _advance_together(chains, range(done, last), threads, meter)
        done = last
        run = Run(
            monitored=np.stack([np.concatenate(chain.monitored) for chain in chains]),
            rows=np.stack([np.concatenate(chain.rows) for chain in chains]),
            divergences=sum(
                each.divergences for each in samplers if not isinstance(each, RandomWalk)
            ),
        )
        yield run

        all_draws = len(chains) * run.monitored.shape[1]
        if run.divergences > _DIVERGENT_SHARE * all_draws and halvings < most_halvings:
            halvings += 1
            for chain in chains:
                chain.start_again_with_shorter_steps()


class _Chain:
    """A sampler, and what has been kept of its draws, in blocks."""

    def __init__(self, sampler: Hamiltonian | RandomWalk, monitor: Monitor, every: int) -> None:
        self._sampler, self._monitor, self._every = sampler, monitor, every
        self.monitored: list[np.ndarray] = []
        self.rows: list[np.ndarray] = []

    def advance(self, steps: range) -> None:
        rows = empty_rows(self._sampler, len(steps))
        self._sampler.advance(steps.start, rows)
        numbers = np.array(steps) - self._sampler.burn_in  # negative during the burn-in
        drawn = numbers >= 0
        if drawn.any():
            self.monitored.append(self._monitor(rows[drawn, POSITION]))
            self.rows.append(rows[drawn & (numbers % self._every == 0)])

    def start_again_with_shorter_steps(self) -> None:
        assert not isinstance(self._sampler, RandomWalk), "a random walk never diverges"
        self._sampler.halve_steps()
        self.monitored.clear()
        self.rows.clear()


def _advance_together(
    chains: list[_Chain], steps: range, threads: int, meter: Progress | None
) -> None:
    with ThreadPoolExecutor(threads) as pool:
        for first in steps[::_BLOCK]:
            block = range(first, min(first + _BLOCK, steps.stop))
            list(pool.map(_Chain.advance, chains, repeat(block)))
            # `Progress` always reports the end, which would make a short fit speak.
            if meter and block.stop < steps.stop:
                meter.update(block.stop)
