"""Estimate one model on one sample of the config's `latest` section."""

from pathlib import Path
from typing import Any, TypedDict, cast

from slowtrend.common.setting_types import LatestSampleSettings
from slowtrend.data import build
from slowtrend.data.inputs import Source
from slowtrend.data.monthly_inputs import MonthlyInputs
from slowtrend.data.series import SampleSpec
from slowtrend.measure.fit import estimate
from slowtrend.measure.latest_inputs import read_entry, read_monthly_entry
from slowtrend.measure.saved.record import add_to_record, earlier_snapshots
from slowtrend.models.trend_models import TREND_MODELS
from slowtrend.runner.jobs import run


class Settings(TypedDict):
    name: str
    entry: LatestSampleSettings
    readings: dict[str, str]
    target_note: str
    options: dict[str, Any]  # keywords of `estimate`


def main(
    files: list[Path],
    recessions: list[Path],
    ten_year: list[Path],
    core: list[Path],
    settings: Settings,
    summary: Path,
) -> None:
    name, entry, options = settings["name"], settings["entry"], settings["options"]
    needs, series = TREND_MODELS[options["model"]].needs, entry.get("series")
    source: Source | MonthlyInputs
    if needs == "monthly prices":
        source = read_monthly_entry(name, entry, files, ten_year, core)
    elif series and needs == "quarterly forecasts":  # built as the paper's samples are
        spec = cast(SampleSpec, {"vintage": "current", **settings["readings"], **entry})
        source = build.build_sample(name, spec, {file.name: file for file in files})
    else:
        source = read_entry(name, entry, files, ten_year, needs)
    first, last, seasonal = entry.get("first"), entry.get("last"), entry.get("seasonal", "auto")
    since = earlier_snapshots(summary.parent)
    result = estimate(
        source, threads=1, first=first, last=last, seasonal=seasonal, since=since, **options
    )
    # The ten-year forecast is charted as a check only on the models that have not seen it.
    outside = series == "cpi" and ten_year and needs in ("prices", "quarterly forecasts")
    result.save(
        summary.parent,
        recessions=build.recessions(recessions[0]) if recessions else (),
        long_run_forecast=build.ten_year_forecast(ten_year[0]) if outside else None,
        target_note=settings["target_note"],
    )
    add_to_record(result, summary.parent)
    print(result, *result.behind(), sep="\n")


if __name__ == "__main__":
    run(main)
