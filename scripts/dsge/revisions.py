"""Summarise the chain on today's vintage of the data."""

from pathlib import Path

import numpy as np

from slowtrend.common.files import read_json, write_json
from slowtrend.inference.chain_file import read_chains
from slowtrend.inference.sampler import STATISTICS
from slowtrend.runner.jobs import run
from slowtrend.studies.dsge.application import sampled_posterior
from slowtrend.studies.dsge.gaps.revisions import describe_revisions


def main(data: Path, today: Path, vintage: Path, chain: Path, out: Path) -> None:
    then, now = (np.array(read_json(file)["values"]) for file in (data, today))
    names = sampled_posterior("drift", now).names
    rows = read_chains([chain], [*names, *STATISTICS])
    write_json(out, describe_revisions(then, now, rows, names, read_json(vintage)["last_quarter"]))


if __name__ == "__main__":
    run(main)
