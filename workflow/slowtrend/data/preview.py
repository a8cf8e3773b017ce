"""The text of `slowtrend read`. It loads no model, no figure and no seasonal adjustment."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Unpack

import numpy as np
import pandas as pd

from slowtrend.data.inputs import combine, sample_in
from slowtrend.data.monthly_files import MonthlyReading, biased_headings, read_with_core
from slowtrend.data.price_files import seasons
from slowtrend.data.price_files.record import VALUES, PriceSeries
from slowtrend.data.quarterly import FEWEST_QUARTERS
from slowtrend.data.sample import Sample
from slowtrend.data.surveys.frame import period_of, survey_frequency
from slowtrend.data.surveys.monthly import MonthlyColumn, MonthlySurvey
from slowtrend.data.surveys.record import Survey
from slowtrend.data.user_files import (
    Contents,
    OpenFile,
    Reading,
    open_files,
    prices_in,
    survey_or_prices,
)
from slowtrend.errors import InputError, gathering, raise_together

_MOST_OTHERS = 20
_ENDS = 3  # how many values are shown at each end
_FREQUENCIES = {"M": "monthly", "Q": "quarterly"}


def preview(
    paths: Sequence[Path],
    needs: str | None,
    extra: MonthlyReading,
    seasonal: str,
    **reading: Unpack[Reading],
) -> str:
    """Describe the files as a model would read them. `needs` is the model's, if one was named."""
    is_monthly = needs == "monthly prices" or any(extra)
    frequency = "monthly" if is_monthly else "quarterly"
    files = open_files(paths, reading)
    if needs != "prices" and not is_monthly and (sample := sample_in(files, reading)):
        return "\n\n".join(
            [_sample(sample.sample, files[0].place), _prices(sample.prices, seasonal)]
        )
    reading = reading | {"minimum": 1}
    core = None
    if needs == "prices":
        found = [Contents(prices_in(file, reading, frequency), None) for file in files]
    elif len(files) == 1 or any(extra) or reading.get("prices") or reading.get("horizons"):
        contents, core = read_with_core(files, extra, reading, frequency)
        found = [contents]
    else:
        found = _one_by_one(files, reading, frequency)
    sections = []
    for prices, survey in found:
        if survey:
            sections.append(_survey(survey, biased_headings(survey, extra.biased)))
        if prices and survey and not is_monthly:
            sections.append(_prices(combine(prices, survey.quarterly, "").prices, seasonal))
        elif prices:
            sections.append(_prices(prices, seasonal))
    if core:
        sections.append(_prices(core, seasonal, "Core prices"))
    if not any(prices for prices, _ in found):
        sections.append("There are no prices here. To fit a model, add --prices FILE.")
    return "\n\n".join(sections)


def _one_by_one(files: list[OpenFile], reading: Reading, frequency: str) -> list[Contents]:
    """Several files are surveys if they all can be. Otherwise each is a survey or prices."""
    with suppress(InputError):
        return [survey_or_prices(files, reading, frequency)]
    found: list[Contents] = []
    errors: list[InputError] = []
    for file in files:
        with gathering(errors):
            found.append(survey_or_prices([file], reading, frequency))
    raise_together(errors)
    return found


def _survey(survey: MonthlySurvey, biased: Sequence[str]) -> str:
    lines = []
    for source in dict.fromkeys(column.source for column in survey.published):
        columns = [column for column in survey.published if column.source == source]
        frequency = survey_frequency(columns)
        lines.append(f"Survey: {source} ({_FREQUENCIES[frequency]})")
        for column in columns:
            mark = ", marked as biased" if column.heading in biased else ""
            lines += [f"  {column.name}{mark}", *_forecast(column, frequency)]
    warnings = list(survey.warnings)
    if (count := np.isfinite(survey.quarterly.values).any(axis=1).sum()) < FEWEST_QUARTERS:
        warnings.append(f"Only {count} quarters have a forecast. A model needs {FEWEST_QUARTERS}.")
    notes = survey.notes[:-1] if survey.unused else survey.notes  # those series are listed in full
    return "\n".join([*lines, *_remarks(notes, warnings), *_others(survey.unused)])


def _forecast(column: MonthlyColumn, frequency: str) -> list[str]:
    periods = [period_of(month, frequency) for month in column.months]
    code = f"{column.code}: " if column.code else ""
    return [f"    {code}a forecast of {column.meaning}", _ends(pd.Series(column.values, periods))]


def _sample(sample: Sample, place: str) -> str:
    lines = [f"Survey: {place} (quarterly)"]
    for column in Survey.from_sample(sample).columns:
        values = pd.Series(column.values, sample.quarters)
        lines += [f"  {column.code}: a forecast of {column.meaning}", _ends(values)]
    return "\n".join([*lines, *_remarks(sample.notes, ())])


def _prices(prices: PriceSeries, seasonal: str, title: str = "Prices") -> str:
    frequency = _FREQUENCIES[prices.as_read.index.freqstr[0]]
    code = f" ({prices.id})" if prices.id and prices.id not in prices.label else ""
    rates = "monthly" if prices.is_monthly else "quarterly"
    lines = [
        f"{title}: {prices.place} ({frequency})",
        f"  {prices.label!r}{code}, read as {VALUES[prices.values]} (--values {prices.values})",
        _ends(prices.as_read),
        f"  Its {rates} inflation, in percent a year and before any seasonal adjustment",
        _ends(prices.rates),
    ]
    notes, warnings = list(prices.notes), list(prices.warnings)
    verdict = seasons.verdict(prices, seasonal)
    (warnings if verdict.is_warning else notes).append(verdict.sentence)
    return "\n".join([*lines, *_remarks(notes, warnings), *_others(prices.others)])


def _ends(series: pd.Series) -> str:
    """The first and last values, each with its date."""
    values = series.dropna()
    shown = [f"{period} {value:.6g}" for period, value in values.round(3).items()]
    return (
        f"    first  {'   '.join(shown[:_ENDS])}\n"
        f"    last   {'   '.join(shown[-_ENDS:])}   ({len(values):,} values)"
    )


def _remarks(notes: Sequence[str], warnings: Sequence[str]) -> list[str]:
    return [*(f"  {note}" for note in notes), *(f"  Warning: {text}" for text in warnings)]


def _others(names: Sequence[str]) -> list[str]:
    if not names:
        return []
    more = [f"    and {len(names) - _MOST_OTHERS:,} more"] if len(names) > _MOST_OTHERS else []
    return ["  Other series, not used:", *(f"    {name}" for name in names[:_MOST_OTHERS]), *more]
