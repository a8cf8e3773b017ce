"""Summarise one model's Hamiltonian chains, and estimate its marginal data density."""

from pathlib import Path

import numpy as np

from slowtrend.common.files import read_json, write_json
from slowtrend.inference.chain_file import read_chains, read_facts
from slowtrend.inference.sampler import STATISTICS
from slowtrend.runner.jobs import run
from slowtrend.studies.dsge.application import sampled_posterior
from slowtrend.studies.dsge.scaled.density import Density
from slowtrend.studies.dsge.scaled.summary import summarise_scaled
from slowtrend.studies.dsge.setting_types import JobSettings


def main(data: Path, chains: list[Path], model: str, settings: JobSettings, out: Path) -> None:
    density = Density(sampled_posterior(model, np.array(read_json(data)["values"])))
    rows = read_chains(chains, [*density.columns, *STATISTICS])
    divergences = sum(int(read_facts(chain)["state"]["divergences"][0]) for chain in chains)
    sizes, seed = settings["posterior_draws"], settings["seed"]
    write_json(out, summarise_scaled(density, rows, divergences, sizes, seed))


if __name__ == "__main__":
    run(main)
