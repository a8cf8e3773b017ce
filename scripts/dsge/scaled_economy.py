"""Smoothed shocks, impulse responses and counterfactuals, over the posterior."""

from pathlib import Path

import numpy as np

from slowtrend.common.files import read_json, write_json
from slowtrend.inference.chain_file import read_chains
from slowtrend.posterior.thinning import spaced
from slowtrend.runner.jobs import run
from slowtrend.studies.dsge.application import sampled_posterior
from slowtrend.studies.dsge.economy import describe_posterior
from slowtrend.studies.dsge.scaled.density import Density
from slowtrend.studies.dsge.setting_types import JobSettings


def main(data: Path, chains: list[Path], settings: JobSettings, out: Path) -> None:
    sample = read_json(data)
    density = Density(sampled_posterior("drift", np.array(sample["values"])))
    count = settings["posterior_draws"]["economy"]
    draws = spaced(read_chains(chains, density.columns), count)
    write_json(out, describe_posterior(density, draws, sample["quarters"], settings))


if __name__ == "__main__":
    run(main)
