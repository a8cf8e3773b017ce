"""Score every sample's backtests, and write their pages and the paper."""

from pathlib import Path
from typing import TypedDict

from slowtrend.backtesting.comparators import read_comparators
from slowtrend.backtesting.job import JobSettings, monthly_data_of, record_of
from slowtrend.backtesting.monthly.result import MonthlyBacktest
from slowtrend.backtesting.monthly.rival_files import read_rivals
from slowtrend.backtesting.paper import write_paper
from slowtrend.backtesting.result import Backtest
from slowtrend.backtesting.tasks import TaskResult
from slowtrend.common.files import read_json
from slowtrend.runner.jobs import run


class SampleJob(TypedDict):
    settings: JobSettings
    folder: str
    paths: dict[str, list[str]]  # see `backtest_paths` in the rules


class Settings(TypedDict):
    samples: list[SampleJob]
    monthly_samples: list[SampleJob]
    refit_every: int
    scale: str


def paths_of(sample: SampleJob) -> dict[str, list[Path]]:
    return {key: [Path(name) for name in names] for key, names in sample["paths"].items()}


def gathered(parts: list[Path]) -> list[TaskResult]:
    """The results in the order of their tasks, which were dealt out to the jobs in turn."""
    shares = [read_json(part) for part in parts]
    count = sum(len(share) for share in shares)
    return [shares[n % len(shares)][n // len(shares)] for n in range(count)]


def quarterly_backtest(sample: SampleJob) -> Backtest:
    paths = paths_of(sample)
    data = record_of(sample["settings"], paths["files"], paths["ten_year"], paths["vintages"])
    comparators = read_comparators(paths["comparators"])
    result = Backtest.from_results(data, gathered(paths["parts"]), comparators)
    result.save(sample["folder"])
    return result


def monthly_backtest(sample: SampleJob) -> MonthlyBacktest:
    paths = paths_of(sample)
    data = monthly_data_of(
        sample["settings"], paths["files"], paths["ten_year"], paths["core"], paths["vintages"]
    )
    comparators, rivals = read_comparators(paths["comparators"]), read_rivals(paths["rivals"])
    result = MonthlyBacktest.from_monthly_results(
        data, gathered(paths["parts"]), comparators, rivals
    )
    result.save(sample["folder"])
    return result


def main(settings: Settings, folder: Path) -> None:
    quarterly = [quarterly_backtest(sample) for sample in settings["samples"]]
    monthly = [monthly_backtest(sample) for sample in settings["monthly_samples"]]
    write_paper(quarterly, folder, settings["refit_every"], settings["scale"], monthly)


if __name__ == "__main__":
    run(main)
