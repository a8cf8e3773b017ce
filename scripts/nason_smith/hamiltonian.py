"""Run one chain of the fast sampler."""

from pathlib import Path

from slowtrend.common.setting_types import HamiltonianTuning, ModelSettings
from slowtrend.inference.chain import run_chain
from slowtrend.models.nason_smith.hamiltonian_chains import hamiltonian
from slowtrend.runner.jobs import run
from slowtrend.studies.nason_smith.stages.job import ModelJob


class Settings(ModelSettings, HamiltonianTuning):
    draws: int


def main(
    sample: Path,
    settings: Settings,
    chain: int,
    checkpoints: Path,
    checkpoint_seconds: float,
    out: Path,
) -> None:
    job = ModelJob(sample, settings)
    run_chain(
        hamiltonian(job.model, settings, chain, *job.seed, "hamiltonian"),
        settings["burn_in"] + settings["draws"],
        out,
        columns=[*job.model.parameters, *job.model.path_coordinates],
        constrain=job.model.constrain,
        facts=job.facts(__file__, job.model.exact, sampler="hamiltonian", chain=chain),
        label=f"{job.label} Hamiltonian chain {chain}",
        checkpoints=checkpoints,
        checkpoint_seconds=checkpoint_seconds,
    )


if __name__ == "__main__":
    run(main)
