"""Re-estimate Table 3 under one sensitivity variant."""

from pathlib import Path

import pandas as pd

from slowtrend.data.build import build_sample
from slowtrend.data.sample import load_sample
from slowtrend.models.nason_smith.model import Model
from slowtrend.report.csv_file import write_csv
from slowtrend.runner.jobs import Settings, run
from slowtrend.studies.nason_smith.stages.sensitivity import table_3


def main(samples: list[Path], files: list[Path], settings: Settings, out: Path) -> None:
    frames = []
    for sample in map(load_sample, samples):
        chosen = settings["samples"][sample.name]
        if chosen["spec"]:
            sample = build_sample(sample.name, chosen["spec"], {file.name: file for file in files})
        for name, options in chosen["options"].items():
            seed = settings["seed"], sample.name, name, "sensitivity"
            frames.append(table_3(Model(sample, name, **options), settings["sizes"], *seed))
    write_csv(out, pd.concat(frames))


if __name__ == "__main__":
    run(main)
