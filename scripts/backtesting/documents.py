"""Score every sample's backtest, and write their pages and the paper."""

from itertools import chain, zip_longest
from pathlib import Path
from typing import TypedDict

from slowtrend.backtesting.comparators import read_comparators
from slowtrend.backtesting.job import JobSettings, record_of
from slowtrend.backtesting.paper import write_paper
from slowtrend.backtesting.result import Backtest
from slowtrend.common.files import read_json
from slowtrend.runner.jobs import run


class SampleJob(TypedDict):
    settings: JobSettings
    folder: str
    paths: dict[str, list[str]]  # files, ten_year, vintages, parts and comparators


class Settings(TypedDict):
    samples: list[SampleJob]
    refit_every: int
    scale: str


def main(settings: Settings, folder: Path) -> None:
    results = []
    for sample in settings["samples"]:
        paths = {key: list(map(Path, names)) for key, names in sample["paths"].items()}
        record = record_of(sample["settings"], paths["files"], paths["ten_year"], paths["vintages"])
        dealt = chain.from_iterable(zip_longest(*map(read_json, paths["parts"])))
        results.append(
            Backtest.from_results(
                record, list(filter(None, dealt)), read_comparators(paths["comparators"])
            )
        )
        results[-1].save(sample["folder"])
    write_paper(results, folder, settings["refit_every"], settings["scale"])


if __name__ == "__main__":
    run(main)
