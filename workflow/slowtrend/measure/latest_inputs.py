"""Reading one sample of the config's `latest` section."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from slowtrend.common.setting_types import LatestSampleSettings
from slowtrend.data.downloads.publishers import read_vintages
from slowtrend.data.inputs import Inputs, combine, read_inputs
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
    """`files` and `ten_year` are those of `entries.Files`. It is not yet seasonally adjusted."""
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


def vintage_rates(entry: LatestSampleSettings, workbook: Path) -> dict[int, pd.Series]:
    """By `quarter_index`, the rates that a US series' real-time workbook gives for that quarter."""
    vintages = read_vintages(workbook, SERIES[entry["series"]].vintage_prefix)
    return {
        quarter: annualised_growth(
            quarterly_levels(levels, str(workbook))[0], log_units=True
        ).dropna()
        for quarter, levels in vintages.items()
    }
