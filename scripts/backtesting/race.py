"""Run one job's share of a sample's backtest."""

from functools import partial
from pathlib import Path

from slowtrend.backtesting.job import JobSettings, record_of
from slowtrend.backtesting.quarterly import list_tasks, run_task, usable_models
from slowtrend.backtesting.tasks import CHAINS, run_in_threads
from slowtrend.common.files import write_json
from slowtrend.models.interface import Options
from slowtrend.runner.jobs import run


def main(
    files: list[Path],
    ten_year: list[Path],
    vintages: list[Path],
    settings: JobSettings,
    part: int,
    out: Path,
) -> None:
    data = record_of(settings, files, ten_year, vintages)
    origins = data.origins(earliest=settings["earliest_origin"])
    models = usable_models(data, settings["models"])
    tasks = list_tasks(data, models, origins, settings["refit_every"])
    work = partial(run_task, data, options=Options(settings["draws"], CHAINS, settings["seed"]))
    write_json(out, run_in_threads(work, tasks[part - 1 :: settings["jobs"]], settings["name"]))


if __name__ == "__main__":
    run(main)
