"""Samples, recessions and the ten-year forecast, built from the publishers' files."""

import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from slowtrend.data.downloads.publishers import read_fred, read_survey, read_vintage
from slowtrend.data.prices import annualised_growth, quarterly_levels
from slowtrend.data.quarters import describe_quarters, quarter_index, quarter_label
from slowtrend.data.sample import PRESAMPLE_QUARTERS, Sample
from slowtrend.data.series import Recipe, SampleSpec, parse_spec
from slowtrend.errors import InputError, InputWarning

_SURVEY_SUFFIXES = (3, 4, 5, 6)  # 1 is last quarter and 2 the nowcast


def build_sample(name: str, spec: SampleSpec, files: Mapping[str, Path]) -> Sample:
    """The sample that `spec` describes (see `series.parse_spec`).

    `files` maps publishers' file names to paths, with one of each tuple of `required_files(spec)`.
    """
    recipe = parse_spec(spec)
    survey_file = _first_at_hand(recipe.survey_files, files, name)
    price_file = _first_at_hand(recipe.price_files, files, name)
    forecasts = _forecasts(recipe, survey_file)
    inflation, filled_months = _inflation(recipe, price_file)
    rows = _rows(name, recipe, inflation.index, forecasts.index)
    presample = inflation.loc[rows[0] - PRESAMPLE_QUARTERS : rows[0] - 1]

    repairs = [
        f"{price_file.name} has no value for {month.strftime('%B %Y')}. It was filled by "
        "log-linear interpolation of the price level between the nearest months."
        for month in filled_months
        if rows[0] - PRESAMPLE_QUARTERS - 1 <= quarter_index(str(month.asfreq("Q"))) <= rows[-1]
    ]
    for repair in repairs:
        warnings.warn(repair, InputWarning, stacklevel=2)
    return Sample(
        name=name,
        quarters=tuple(map(quarter_label, rows)),
        inflation=inflation.reindex(rows).to_numpy(copy=True),
        forecasts=np.array(forecasts.reindex(rows), order="C"),
        presample=presample.to_numpy(copy=True),
        notes=(*repairs, *_gaps(rows, inflation, forecasts)),
        logged=recipe.log_units,
    )


def recessions(path: Path) -> list[tuple[float, float]]:
    """Each recession in FRED's USREC, from the start of its first month to the end of its last."""
    indicator = read_fred(Path(path))
    if indicator.index.freqstr != "M" or not indicator.isin((0, 1)).all():
        raise InputError(f"{path}: expected 0 or 1 for every month, as in FRED's USREC")
    first_month = 12 * indicator.index[0].year + indicator.index[0].month - 1
    turns = (first_month + np.flatnonzero(np.diff(indicator, prepend=0, append=0))) / 12
    return list(zip(turns[::2].tolist(), turns[1::2].tolist(), strict=True))


def ten_year_forecast(path: Path, variable: str = "CPI10") -> dict[str, float]:
    """The survey's forecast of average inflation over ten years, in log units, by survey."""
    rates = _continuous(read_survey(Path(path), variable, [variable]), Path(path))[variable]
    return {str(quarter): float(rate) for quarter, rate in rates.dropna().items()}


def _first_at_hand(names: tuple[str, ...], files: Mapping[str, Path], sample: str) -> Path:
    for name in names:
        if name in files:
            return Path(files[name])
    raise InputError(f"sample {sample}: needs the file {' or '.join(names)}")


def _continuous(rates: pd.DataFrame, path: Path) -> pd.DataFrame:
    """Compounded rates, in percent, as continuously compounded ones."""
    for quarter in rates.index[(rates <= -100).any(axis=1)]:
        raise InputError(f"{path}, {quarter}: a forecast of -100 percent or less is not a rate")
    return 100 * np.log1p(rates / 100)


def _forecasts(recipe: Recipe, path: Path) -> pd.DataFrame:
    variable = recipe.series.variable
    stem = f"d{variable}" if recipe.series.surveyed_as_level else variable
    rates = read_survey(path, variable, [f"{stem}{suffix}" for suffix in _SURVEY_SUFFIXES])
    if recipe.log_units:
        rates = _continuous(rates, path)
    return rates.rename(index=lambda period: quarter_index(str(period)))


def _inflation(recipe: Recipe, path: Path) -> tuple[pd.Series, list[pd.Period]]:
    """Realized inflation in the quarters that have it, and the months filled on the way."""
    if recipe.vintage is None:
        published = read_fred(path, recipe.series.fred)
    else:
        published = read_vintage(path, recipe.series.vintage_prefix, recipe.vintage)
    levels, filled_months = quarterly_levels(published, str(path))
    rates = annualised_growth(levels, log_units=recipe.log_units).dropna()
    if rates.empty:
        raise InputError(f"{path}: needs prices for two complete quarters in a row")
    return rates.rename(index=lambda period: quarter_index(str(period))), filled_months


def _rows(name: str, recipe: Recipe, realized: pd.Index, surveys: pd.Index) -> range:
    """The sample's quarters, starting with the one that only supplies lags."""
    end = max(realized[-1], surveys[-1])
    first = max(realized[0], surveys[0]) + 1 if recipe.first is None else recipe.first
    last = end if recipe.last is None else recipe.last
    overlap = max(first, surveys[0]) <= min(last, surveys[-1], realized[-1])
    if first <= realized[0] or last > end or not overlap:
        raise InputError(
            f"sample {name}: the files do not cover {quarter_label(first)} to "
            f"{quarter_label(last)} and the quarter before. They hold surveys for "
            f"{describe_quarters(surveys)} and inflation for {describe_quarters(realized)}"
        )
    return range(first - 1, last + 1)


def _gaps(rows: range, inflation: pd.Series, forecasts: pd.DataFrame) -> Iterator[str]:
    """A sentence for each kind of missing value in the sample."""
    unrealized = [row for row in rows if row not in inflation.index]
    last_realized, surveys = inflation.index[-1], forecasts.index
    incomplete = surveys[forecasts.isna().any(axis=1)]
    kinds = {
        "The prices do not yet cover {}, so inflation is missing there.": [
            row for row in unrealized if row > last_realized
        ],
        "A gap in the prices leaves inflation missing in {}.": [
            row for row in unrealized if row < last_realized
        ],
        "The survey file does not cover {}, so forecasts are missing there.": [
            row for row in rows if row not in surveys
        ],
        "The survey lacks a forecast for at least one horizon in {}.": [
            row for row in rows if row in incomplete
        ],
    }
    return (text.format(describe_quarters(found)) for text, found in kinds.items() if found)
