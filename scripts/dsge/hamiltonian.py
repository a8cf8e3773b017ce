"""Run one Hamiltonian chain on the parameters, the first state and the drift's innovations."""

import hashlib
from pathlib import Path

import numpy as np

from slowtrend.common.code import fingerprint
from slowtrend.common.files import read_json
from slowtrend.inference.chain import run_chain
from slowtrend.runner.jobs import run
from slowtrend.studies.dsge.application import SMALL_DRIFT, sampled_posterior
from slowtrend.studies.dsge.scaled.density import Density
from slowtrend.studies.dsge.scaled.modes import hamiltonian_chain
from slowtrend.studies.dsge.setting_types import JobSettings


def main(
    data: Path,
    modes: Path,
    model: str,
    chain: int,
    settings: JobSettings,
    checkpoints: Path,
    checkpoint_seconds: float,
    out: Path,
) -> None:
    density = Density(sampled_posterior(model, np.array(read_json(data)["values"])))
    burn_in = settings["hamiltonian"]["burn_in"]
    heaviest = density.position(read_json(modes)[0]["values"] | SMALL_DRIFT)
    run_chain(
        hamiltonian_chain(density, heaviest, burn_in=burn_in, seed=settings["seed"], chain=chain),
        burn_in + settings["hamiltonian"]["draws"],
        out,
        columns=density.columns,
        constrain=density.constrain,
        facts={
            **settings,
            "model": model,
            "chain": chain,
            "data": hashlib.sha256(data.read_bytes()).hexdigest(),
            "code": fingerprint(Path(__file__).resolve()),
        },
        label=f"dsge {model} chain {chain}",
        checkpoints=checkpoints,
        checkpoint_seconds=checkpoint_seconds,
    )


if __name__ == "__main__":
    run(main)
