"""A search for the posterior's modes, and the share of its mass that each holds."""

from collections.abc import Callable
from typing import Any, TypedDict

import numpy as np

from slowtrend.common.setting_types import HamiltonianTuning
from slowtrend.inference.sampler import POSITION_AND_DENSITY, draw
from slowtrend.models.nason_smith.catalogue import RHO
from slowtrend.models.nason_smith.evidence import bridge_estimate
from slowtrend.models.nason_smith.hamiltonian_chains import hamiltonian
from slowtrend.models.nason_smith.model import Model
from slowtrend.posterior.marginal import Marginal

_EDGE = 0.002  # the outermost starts are this far into the tails of ρ's prior
_APART = 4.0  # standard deviations between chains that count as different modes
_FEWEST_DRAWS = 50


class ModeSearch(HamiltonianTuning):
    starts: int
    draws: int


class Mode(TypedDict):
    medians: dict[str, float]  # of the parameters
    starts: int  # how many chains ended here
    ln_mdd: float  # the log of its mass
    error: float  # of `ln_mdd`
    share: float  # of the mass found


def find_modes(
    model: Model, settings: ModeSearch, *seed: Any, weigh: Callable[..., Marginal] = bridge_estimate
) -> list[Mode]:
    """Start chains all along ρ's prior, group them by where they settle, and weigh each group.

    The modes come in order of ρ. `weigh` takes the arguments of `bridge_estimate`.
    """
    size, steps = len(model.parameters), settings["burn_in"] + settings["draws"]
    quantiles = np.linspace(_EDGE, 1 - _EDGE, settings["starts"])
    chains = [
        draw(hamiltonian(model, settings, chain, *seed, rho_quantile=quantile), steps)
        for chain, quantile in enumerate(quantiles)
    ]
    modes: list[Mode] = []
    for group in _groups(chains):
        rows = np.concatenate(group)[:, POSITION_AND_DENSITY]
        centre, spread = _location(rows)
        rows = rows[np.abs(rows[:, RHO] - centre) <= 2 * _APART * spread]  # a chain may arrive late
        if spread == 0 or len(rows) < _FEWEST_DRAWS:  # stuck chains mark no mode
            continue
        rows = model.constrain(rows)
        mass = weigh(model, rows, *seed)
        medians = dict(zip(model.parameters, np.median(rows[:, :size], 0).tolist(), strict=True))
        modes.append(
            Mode(medians=medians, starts=len(group), ln_mdd=mass.value, error=mass.error, share=0)
        )
    total = np.logaddexp.reduce([mode["ln_mdd"] for mode in modes])
    for mode in modes:
        mode["share"] = float(np.exp(mode["ln_mdd"] - total))
    return modes


def _location(rows: np.ndarray) -> tuple[float, float]:
    """Return the median and a robust standard deviation of ρ, on the real line."""
    lower, median, upper = np.quantile(rows[:, RHO], (0.16, 0.5, 0.84))
    return median, (upper - lower) / 2


def _groups(chains: list[np.ndarray]) -> list[list[np.ndarray]]:
    """Group the chains, in order of ρ, and start a new group wherever two are far apart."""
    groups: list[list[np.ndarray]] = []
    last_centre = last_spread = -np.inf
    for chain in sorted(chains, key=_location):
        centre, spread = _location(chain)
        if centre - last_centre > _APART * min(spread, abs(last_spread)):
            groups.append([])
        groups[-1].append(chain)
        last_centre, last_spread = centre, spread
    return groups
