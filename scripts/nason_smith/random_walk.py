"""Run one long chain of the paper's sampler."""

from pathlib import Path

import numpy as np

from slowtrend.common.files import read_json
from slowtrend.common.setting_types import ModelSettings
from slowtrend.inference.chain import run_chain
from slowtrend.models.nason_smith.particle_chains import random_walk
from slowtrend.runner.jobs import run
from slowtrend.studies.nason_smith.stages.job import ModelJob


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
