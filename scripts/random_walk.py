"""Run one long chain of the paper's sampler."""

from pathlib import Path

import numpy as np

from slowtrend.analysis.job import ModelJob
from slowtrend.analysis.particle_chains import random_walk
from slowtrend.files import read_json
from slowtrend.inference.chain import run_chain
from slowtrend.jobs import run
from slowtrend.setting_types import ModelSettings


class Settings(ModelSettings):
    steps: int


def main(
    sample: Path,
    calibration: Path,
    settings: Settings,
    chain: int,
    checkpoints: Path,
    checkpoint_seconds: float,
    out: Path,
) -> None:
    job, start = ModelJob(sample, settings), read_json(calibration)
    model, particles, steps = job.model, start["particles"], settings["steps"]
    centre, factor = model.unconstrain(np.array(start["pilot_mean"])), start["proposal_factor"]
    run_chain(
        random_walk(model, centre, np.array(factor), particles, steps, chain, *job.seed, "walk"),
        steps,
        out,
        columns=model.parameters,
        constrain=model.constrain,
        facts=job.facts(
            __file__, model.single, sampler="random_walk", chain=chain, particles=particles
        ),
        label=f"{job.label} chain {chain}",
        checkpoints=checkpoints,
        checkpoint_seconds=checkpoint_seconds,
    )


if __name__ == "__main__":
    run(main)
