"""Run one job's share of the monthly model's backtest on a sample."""

from functools import partial
from pathlib import Path

from slowtrend.backtesting.job import JobSettings, monthly_data_of
from slowtrend.backtesting.monthly.forecasts import MONTHS_BETWEEN_FITS, list_tasks, run_task
from slowtrend.backtesting.tasks import CHAINS, run_in_threads
from slowtrend.common.files import write_json
from slowtrend.models.interface import Options
from slowtrend.runner.jobs import run


def main(
    files: list[Path],
    ten_year: list[Path],
    core: list[Path],
    vintages: list[Path],
    settings: JobSettings,
    part: int,
    out: Path,
) -> None:
    data = monthly_data_of(settings, files, ten_year, core, vintages)
    origins = data.origins(earliest=settings["earliest_origin"])
    tasks = list_tasks("monthly", origins, settings.get("monthly_refit_every", MONTHS_BETWEEN_FITS))
    work = partial(run_task, data, options=Options(settings["draws"], CHAINS, settings["seed"]))
    write_json(out, run_in_threads(work, tasks[part - 1 :: settings["jobs"]], settings["name"]))


if __name__ == "__main__":
    run(main)
