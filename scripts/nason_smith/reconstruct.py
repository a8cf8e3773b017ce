"""Estimate one model with the filter that applies ρ twice, as a reconstruction."""

from pathlib import Path

from slowtrend.common.files import read_json, write_json
from slowtrend.data.sample import load_sample
from slowtrend.report.csv_file import write_csv
from slowtrend.runner.jobs import run
from slowtrend.studies.nason_smith.stages.reconstruction import Settings, reconstruct


def main(sample: Path, calibration: Path, settings: Settings, estimates: Path, facts: Path) -> None:
    found = reconstruct(load_sample(sample), read_json(calibration), settings)
    write_csv(estimates, found.estimates)
    write_json(facts, found.facts)


if __name__ == "__main__":
    run(main)
