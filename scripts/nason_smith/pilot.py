"""Run one model's pilot chain."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from slowtrend.common.setting_types import ModelSettings, PilotSizes
from slowtrend.inference.chain import run_chain
from slowtrend.inference.chain_file import read_chain
from slowtrend.models.nason_smith.particle_chains import pilot
from slowtrend.runner.jobs import run
from slowtrend.studies.nason_smith.stages.job import ModelJob


class Settings(ModelSettings):
    pilot: PilotSizes


def main(
    sample: Path,
    settings: Settings,
    threads: int,
    checkpoints: Path,
    checkpoint_seconds: float,
    out: Path,
    start_from: list[Path] = [],  # noqa: B006  (older rules give none)
) -> None:
    job = ModelJob(sample, settings)
    draws = read_chain(start_from[0], job.model.parameters) if start_from else None
    with ThreadPoolExecutor(threads) as pool:
        run_chain(
            pilot(job.model, settings["pilot"], pool, *job.seed, draws=draws),
            settings["pilot"]["steps"],
            out,
            columns=job.model.parameters,
            constrain=job.model.constrain,
            facts=job.facts(__file__, job.model.single, sampler="pilot"),
            label=f"{job.label} pilot",
            checkpoints=checkpoints,
            checkpoint_seconds=checkpoint_seconds,
        )


if __name__ == "__main__":
    run(main)
