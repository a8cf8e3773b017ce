"""Summarise one model's chains, and estimate its marginal data density."""

from pathlib import Path

import numpy as np

from slowtrend.common.files import read_json, write_json
from slowtrend.inference.chain_file import read_chains
from slowtrend.inference.sampler import STATISTICS
from slowtrend.runner.jobs import run
from slowtrend.studies.dsge.application import us_posterior
from slowtrend.studies.dsge.particle_filter.summary import summarise
from slowtrend.studies.dsge.setting_types import JobSettings


def main(
    data: Path, search: Path, chains: list[Path], model: str, settings: JobSettings, out: Path
) -> None:
    posterior = us_posterior(model, np.array(read_json(data)["values"]))
    centre, root = (np.array(read_json(search)[key]) for key in ("centre", "root"))
    rows = read_chains(chains, [*posterior.names, *STATISTICS])
    write_json(out, summarise(posterior, rows, centre, root, settings))


if __name__ == "__main__":
    run(main)
