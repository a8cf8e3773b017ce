"""Re-estimate Table 3 under one sensitivity variant."""

from pathlib import Path
from typing import TypedDict

import pandas as pd

from slowtrend.common.setting_types import ModelOptions
from slowtrend.data.build import build_sample
from slowtrend.data.sample import load_sample
from slowtrend.data.series import SampleSpec
from slowtrend.models.nason_smith.model import Model
from slowtrend.report.csv_file import write_csv
from slowtrend.runner.jobs import run
from slowtrend.studies.nason_smith.stages.sensitivity import VariantSizes, table_3


class VariantSample(TypedDict):
    spec: SampleSpec | None  # None if the variant leaves the data as they are
    options: dict[str, ModelOptions]  # by model


class Settings(TypedDict):
    samples: dict[str, VariantSample]
    seed: int
    sizes: VariantSizes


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
