"""Reading one sample of the config's `latest` section."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from slowtrend.common.setting_types import LatestSampleSettings
from slowtrend.data.downloads.publishers import read_vintages
from slowtrend.data.inputs import Inputs, combine, read_inputs
from slowtrend.data.monthly_files import MonthlyReading, biased_headings, read_monthly_inputs
from slowtrend.data.monthly_inputs import MonthlyInputs
from slowtrend.data.price_files.read import read_price_series
from slowtrend.data.prices import annualised_growth, quarterly_levels
from slowtrend.data.series import SERIES
from slowtrend.data.surveys.published import published


def read_entry(
    name: str,
    entry: LatestSampleSettings,
    files: Sequence[Path],
    ten_year: Sequence[Path] = (),
    needs: str = "survey",
) -> Inputs:
    """`files` and `ten_year` are those of `latest_samples.Files`. It is not yet seasonally adjusted."""
    if "file" in entry:
        return read_inputs(
            files[0],
            needs,
            name=name,
            prices=files[1] if len(files) > 1 else None,
            column=entry.get("column"),
            values=entry.get("values"),
            horizons=None if needs == "prices" else entry.get("horizons"),
            sheet=entry.get("sheet"),
            first_quarter=entry.get("first_quarter"),
        )
    source, (survey, prices) = published(entry["series"]), files
    series = read_price_series(prices, column=source.price_column(prices), values="index")
    return combine(series, source.read(survey, ten_year), name)


def read_monthly_entry(
    name: str,
    entry: LatestSampleSettings,
    files: Sequence[Path],
    ten_year: Sequence[Path] = (),
    core: Sequence[Path] = (),
) -> MonthlyInputs:
    """The same for the monthly model. `core` has one path or none."""
    core_file = core[0] if core else None
    if "file" in entry:
        return read_monthly_inputs(
            files[0],
            MonthlyReading(core_file, entry.get("core_column"), biased=entry.get("biased")),
            name=name,
            prices=files[1] if len(files) > 1 else None,
            column=entry.get("column"),
            values=entry.get("values"),
            horizons=entry.get("horizons"),
            sheet=entry.get("sheet"),
        )
    source, (survey_file, price_file) = published(entry["series"]), files
    column = source.price_column(price_file)
    prices = read_price_series(price_file, column=column, values="index", frequency="monthly")
    core_prices = None
    if core_file:
        core_prices = read_price_series(
            core_file, column=entry.get("core_column"), frequency="monthly"
        )
    survey = source.read_by_month(survey_file, ten_year)
    return MonthlyInputs(
        name, prices, core_prices, survey, biased_headings(survey, entry.get("biased"))
    )


def vintage_rates(entry: LatestSampleSettings, workbook: Path) -> dict[int, pd.Series]:
    """By `quarter_index`, the rates that a US series' real-time workbook gives for that quarter."""
    vintages = read_vintages(workbook, SERIES[entry["series"]].vintage_prefix)
    return {
        quarter: annualised_growth(
            quarterly_levels(levels, str(workbook))[0], log_units=True
        ).dropna()
        for quarter, levels in vintages.items()
    }
