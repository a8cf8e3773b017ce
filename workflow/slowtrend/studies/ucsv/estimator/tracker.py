"""Chains that follow the posterior of the log variances while parameters or data change."""

import numpy as np

from slowtrend.models.ucsv import score_density, smoother
from slowtrend.models.ucsv.importance import Proposal, draw_shocks
from slowtrend.models.ucsv.model import Model
from slowtrend.numerics.streams import normals
from slowtrend.studies.ucsv.estimator.annealing import FIRST_ANGLE, Ensemble

_LEAST_RENEWAL = 0.05  # the newest paths' share in the regression that fits the sites


class Tracker:
    """Unweighted draws, and an importance density that is kept fitted to them."""

    def __init__(self, proposal: Proposal, stream: np.ndarray) -> None:
        self.proposal, self.stream, self.angle = proposal, stream, FIRST_ANGLE
        self.chains = 64 if proposal.model.pairs == 1 else 16
        self.shocks = draw_shocks(proposal.model, stream, self.chains)
        self._products, self._refits = np.zeros((*self.shocks.shape[:2], 4, 3)), 0

    def move(self, moves: int, visits: int = 1) -> list[np.ndarray]:
        """The chains' shocks after each of `visits` runs of `moves` Hamiltonian steps."""
        chains, seen = Ensemble(self.proposal, self.stream, self.chains, self.shocks), []
        for _ in range(visits):
            self.angle = chains.tune(self.angle, moves)
            seen.append(chains.shocks)
        self.shocks = chains.shocks
        return seen

    wander = move  # its name in release 0.1.0

    def set_parameters(self, theta: np.ndarray) -> None:
        """The shocks stay, so the paths move with the parameters."""
        self.proposal = Proposal(self.proposal.model, theta, self.proposal.sites)

    def refit(self) -> None:
        """Let the sites learn from the present paths, which stay where they are."""
        self._learn(self.proposal.model, smoother.paths(self.proposal.steps, self.shocks))

    def extend(self, model: Model) -> None:
        """Carry on with `model`, which has one more quarter of data."""
        h = smoother.paths(self.proposal.steps, self.shocks)
        noise = normals(self.stream, h[-1].size).reshape(h[-1].shape)
        following = smoother.continued(model.dynamics(self.proposal.theta), h[-1], noise)
        self._products = np.concatenate([self._products, self._products[-1:]])
        self._refits = min(self._refits, 16)  # new data overturn old beliefs about recent quarters
        self._learn(model, np.concatenate([h, following[None]]))

    def _learn(self, model: Model, h: np.ndarray) -> None:
        theta = self.proposal.theta
        share = max(4 / (self._refits + 4), _LEAST_RENEWAL)
        self._products += share * (score_density.statistics(model, theta, h) - self._products)
        self._refits += 1
        self.proposal = Proposal(model, theta, score_density.regress(self._products))
        self.shocks = smoother.shocks_of(self.proposal.steps, h)
