"""Run one Metropolis-Hastings chain."""

import hashlib
from pathlib import Path

import numpy as np

from slowtrend.common.code import fingerprint
from slowtrend.common.files import read_json
from slowtrend.inference.chain import run_chain
from slowtrend.runner.jobs import run
from slowtrend.studies.dsge.application import us_posterior
from slowtrend.studies.dsge.particle_filter.posterior import random_walk
from slowtrend.studies.dsge.setting_types import WalkSizes


class WalkJob(WalkSizes):
    seed: int


def main(
    data: Path,
    search: Path,
    model: str,
    chain: int,
    settings: WalkJob,
    checkpoints: Path,
    checkpoint_seconds: float,
    out: Path,
) -> None:
    posterior = us_posterior(model, np.array(read_json(data)["values"]))
    centre, root = (np.array(read_json(search)[key]) for key in ("centre", "root"))
    run_chain(
        random_walk(posterior, centre, root, chain=chain, **settings),
        settings["steps"],
        out,
        columns=posterior.names,
        constrain=posterior.constrain,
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
