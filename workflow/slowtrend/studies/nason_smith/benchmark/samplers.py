"""Effective draws a second: the Hamiltonian sampler against the paper's random walk."""

import time

import numpy as np

from slowtrend.common.setting_types import HamiltonianSettings
from slowtrend.inference.calibration import StoredCalibration
from slowtrend.inference.sampler import Sampler, empty_rows
from slowtrend.models.nason_smith.hamiltonian_chains import hamiltonian
from slowtrend.models.nason_smith.model import Model
from slowtrend.models.nason_smith.particle_chains import random_walk
from slowtrend.posterior.convergence import diagnose
from slowtrend.posterior.monte_carlo import largest_gap, summarise

_TURNS = 20


class RaceSizes(HamiltonianSettings):
    steps: int  # of the random walk


def race(model: Model, calibration: StoredCalibration, settings: RaceSizes) -> dict[str, float]:
    """One chain of each, in turns. Both pay for their burn-in; the walk gets its pilot free.

    Returns each one's effective draws a second, their `ratio`, the `gap` between their medians,
    and the walk's `seconds_per_step`.
    """
    centre = model.unconstrain(np.array(calibration["pilot_mean"]))
    factor, particles = np.array(calibration["proposal_factor"]), calibration["particles"]
    samplers: dict[str, tuple[Sampler, int]] = {
        "random_walk": (
            random_walk(model, centre, factor, particles, settings["steps"], 1, 1),
            settings["steps"],
        ),
        "hamiltonian": (
            hamiltonian(model, settings, 1, 1),
            settings["burn_in"] + settings["draws"],
        ),
    }
    rows = {name: empty_rows(sampler, steps) for name, (sampler, steps) in samplers.items()}
    spent = dict.fromkeys(samplers, 0.0)
    for name, (sampler, _) in samplers.items():
        sampler.advance(1, rows[name][:0])  # compile
    for turn in range(_TURNS):
        for name, (sampler, steps) in samplers.items():
            first, last = steps * turn // _TURNS, steps * (turn + 1) // _TURNS
            started = time.perf_counter()
            sampler.advance(first, rows[name][first:last])
            spent[name] += time.perf_counter() - started

    result: dict[str, float] = {}
    summaries = []
    for name, (sampler, _) in samplers.items():
        theta = model.constrain(rows[name][sampler.burn_in :, : centre.size])
        health = diagnose(theta[None], model.parameters)["parameters"]
        result[name] = min(entry["ess_bulk"] for entry in health.values()) / spent[name]
        summaries.append(dict(zip(model.parameters, map(summarise, theta.T), strict=True)))
    return result | {
        "ratio": result["hamiltonian"] / result["random_walk"],
        "gap": largest_gap(*summaries),
        "seconds_per_step": spent["random_walk"] / settings["steps"],
    }
