"""Filter one model at its posterior draws, and summarise the parameters and the states."""

from pathlib import Path
from typing import NotRequired

from slowtrend.common.files import read_json
from slowtrend.common.setting_types import ModelSettings, StateSettings
from slowtrend.models.nason_smith.summaries import StateSummary, filtered_batches
from slowtrend.numerics.streams import new_generator
from slowtrend.posterior.thinning import spaced
from slowtrend.report.csv_file import write_csv
from slowtrend.runner.jobs import run
from slowtrend.studies.nason_smith.stages.draws import thinned
from slowtrend.studies.nason_smith.stages.job import ModelJob


class StateSizes(StateSettings):
    particles: NotRequired[int]  # for a model with no calibration


class Settings(ModelSettings):
    states: StateSizes


def main(
    sample: Path,
    chains: list[Path],
    thinning: list[Path],
    calibration: list[Path],
    settings: Settings,
    states: Path,
    estimates: Path,
) -> None:
    job, sizes = ModelJob(sample, settings), settings["states"]
    particles = (read_json(calibration[0]) if calibration else sizes)["particles"]
    theta = thinned(chains, job.model.parameters, thinning)
    batches = filtered_batches(job.model, spaced(theta, sizes["draws"]), particles, *job.seed)
    summary = StateSummary(job.model, batches, as_published=True)
    bands = summary.bands(sizes["coverage"], new_generator(*job.seed, "bands"))
    write_csv(states, bands[["quarter", "state", "median", "lower", "upper"]])
    write_csv(estimates, summary.estimates(theta))


if __name__ == "__main__":
    run(main)
