"""Run one job's share of a sample's backtest."""

from pathlib import Path

from slowtrend.backtesting.job import JobSettings, record_of
from slowtrend.backtesting.race import CHAINS, tasks
from slowtrend.backtesting.run import run_tasks, usable_models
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
    record = record_of(settings, files, ten_year, vintages)
    origins = record.origins(earliest=settings["earliest_origin"])
    work = tasks(
        record, usable_models(record, settings["models"]), origins, settings["refit_every"]
    )
    options = Options(settings["draws"], CHAINS, settings["seed"])
    write_json(out, run_tasks(record, work[part - 1 :: settings["jobs"]], options))


if __name__ == "__main__":
    run(main)
