"""Annealed importance sampling (Neal, 2001), from the importance density to the posterior.

No Gaussian density has the posterior's long tail towards low volatility, nor fits 38 volatility
paths at once. So the draws are carried through the densities g^(1−β) p^β, with a Hamiltonian move
at each, and the weights stay unbiased for the likelihood. The moves act on the smoother's shocks,
where g is standard normal: its share of the motion is an exact rotation, and only the log weight
needs the leapfrog's kicks. That, and advancing all draws together, is why they are not those of
`inference.hamiltonian`.
"""

import math
from typing import NamedTuple

import numpy as np

from slowtrend.models.ucsv import smoother
from slowtrend.models.ucsv.importance import Proposal, draw_shocks
from slowtrend.numerics.compiled import compiled
from slowtrend.numerics.lanes import DOUBLES, load, store
from slowtrend.numerics.streams import fill_bits

FIRST_ANGLE = 0.5
_LARGEST_ANGLE = 1.3  # a quarter turn would give an independent draw from g
_TARGET_ACCEPTANCE = 0.85
_FRICTION = 0.6  # the rate at which momentum is forgotten, per radian
_TUNING_MOVES = 16


class Draws(NamedTuple):
    """Shocks of the importance density, (T, pairs, 2, draws), and their log weights."""

    shocks: np.ndarray
    log_weights: np.ndarray


@compiled
def _combine(a: np.ndarray, x: np.ndarray, b: np.ndarray, y: np.ndarray) -> np.ndarray:
    """a x + b y, with a coefficient for each draw."""
    result = np.empty(x.shape)
    for row in range(0, x.size, a.size):
        for draw in range(0, a.size, DOUBLES):
            first = load(a, draw, DOUBLES) * load(x, row + draw, DOUBLES)
            store(result, row + draw, first + load(b, draw, DOUBLES) * load(y, row + draw, DOUBLES))
    return result


def _energy(values: np.ndarray) -> np.ndarray:
    return 0.5 * np.einsum("tpsm,tpsm->m", values, values)


class Ensemble:
    """Independent Markov chains, started from the importance density unless `shocks` are given."""

    def __init__(
        self, proposal: Proposal, stream: np.ndarray, draws: int, shocks: np.ndarray | None = None
    ) -> None:
        self.proposal, self.stream = proposal, stream
        self.shocks = draw_shocks(proposal.model, stream, draws) if shocks is None else shocks
        self.momentum = draw_shocks(proposal.model, stream, draws)
        self.log_ratio, self.force = self._evaluate(self.shocks)

    def _evaluate(self, shocks: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        _, log_ratio, conditional = self.proposal.weigh(shocks, smooth=True)
        smoother.pull_back(self.proposal.steps, conditional.gradient)
        return log_ratio, conditional.gradient

    def move(self, angle: float, beta: float = 1.0) -> float:
        """One step that leaves g^(1−β) p^β invariant. Returns the mean chance of acceptance."""
        draws = self.log_ratio.size
        bits = np.empty((2, draws), np.uint32)
        fill_bits(self.stream, bits)
        jitter, chance = (bits + 0.5) * 2.0**-32
        # Short steps now and then free a chain from a steep place.
        angles, one = angle * (0.3 + 0.9 * np.sqrt(jitter)), np.ones(draws)
        cosine, sine, kick = np.cos(angles), np.sin(angles), beta * np.tan(angles / 2)

        memory = math.exp(-_FRICTION * angle)
        noise = draw_shocks(self.proposal.model, self.stream, draws)
        before = _combine(memory * one, self.momentum, math.sqrt(1 - memory**2) * one, noise)
        momentum = _combine(one, before, kick, self.force)
        shocks = _combine(cosine, self.shocks, sine, momentum)
        log_ratio, force = self._evaluate(shocks)
        momentum = _combine(one, _combine(cosine, momentum, -sine, self.shocks), kick, force)

        with np.errstate(invalid="ignore"):
            gain = beta * (log_ratio - self.log_ratio) + _energy(self.shocks) + _energy(before)
            gain = np.nan_to_num(gain - _energy(shocks) - _energy(momentum), nan=-np.inf)
        chances = np.exp(np.minimum(gain, 0.0))
        stay = np.flatnonzero(chance >= chances)
        shocks[..., stay], force[..., stay] = self.shocks[..., stay], self.force[..., stay]
        momentum[..., stay], log_ratio[stay] = -before[..., stay], self.log_ratio[stay]
        self.shocks, self.momentum, self.log_ratio, self.force = shocks, momentum, log_ratio, force
        return float(chances.mean())

    def tune(self, angle: float, moves: int) -> float:
        """Move on the posterior while steering the angle towards the target acceptance rate."""
        for _ in range(moves):
            angle = min(angle * math.exp(self.move(angle) - _TARGET_ACCEPTANCE), _LARGEST_ANGLE)
        return angle


def anneal(proposal: Proposal, stream: np.ndarray, draws: int, temperatures: int) -> Draws:
    """Weighted draws from the posterior. With no `temperatures` this is equation (7) itself."""
    model = proposal.model
    batch = 200 if model.pairs <= 3 else 16  # what stays in the processor's cache
    # The pilot's draws are thrown away, so the tuning cannot bias the weights.
    angle = Ensemble(proposal, stream, 16).tune(FIRST_ANGLE, _TUNING_MOVES) if temperatures else 0
    # The log weight varies most at the two ends, so the steps are shortest there.
    betas = np.sin(np.linspace(0, np.pi / 2, temperatures + 2)[1:]) ** 2
    parts = []
    for done in range(0, draws, batch):
        size = min(batch, draws - done)
        if not temperatures:
            shocks = draw_shocks(model, stream, size)
            parts.append(Draws(shocks, proposal.weigh(shocks).log_weights))
            continue
        chains = Ensemble(proposal, stream, size)
        log_weights = betas[0] * chains.log_ratio
        for beta, rise in zip(betas, np.diff(betas), strict=False):
            chains.move(angle, beta)
            log_weights += rise * chains.log_ratio
        parts.append(Draws(chains.shocks, log_weights))
    shocks, log_weights = (np.concatenate(field, axis=-1) for field in zip(*parts, strict=True))
    return Draws(shocks, log_weights)
