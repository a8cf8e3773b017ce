"""Summarise the smoothed states of the Hamiltonian chains of one sample."""

from pathlib import Path
from typing import TypedDict

import pandas as pd

from slowtrend.inference.chain_file import read_chains, read_facts
from slowtrend.models.nason_smith.summaries import StateSummary, smoothed_batches
from slowtrend.numerics.streams import new_generator
from slowtrend.posterior.thinning import spaced
from slowtrend.report.csv_file import write_csv
from slowtrend.runner.jobs import run
from slowtrend.studies.nason_smith.stages.draws import by_run
from slowtrend.studies.nason_smith.stages.job import ModelJob

DRAWS = 2000


class Settings(TypedDict):
    coverage: float


def main(sample: Path, chains: list[Path], settings: Settings, out: Path) -> None:
    frames = []
    for files in by_run(chains).values():
        job = ModelJob(sample, read_facts(files[0])["settings"])
        model = job.model
        draws = spaced(read_chains(files, [*model.parameters, *model.path_coordinates]), DRAWS)
        summary = StateSummary(model, smoothed_batches(model, draws, *job.seed), as_published=False)
        generator = new_generator(*job.seed, "bands")
        bands = summary.bands(settings["coverage"], generator, ("trend", "xi_eta", "xi_v"))
        frames.append(bands.assign(model=model.name))
    write_csv(out, pd.concat(frames))


if __name__ == "__main__":
    run(main)
