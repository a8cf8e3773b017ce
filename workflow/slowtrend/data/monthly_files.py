"""Reading the files that are given for a monthly model: which is the survey, and which the prices."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, Unpack

import numpy as np
import pandas as pd

from slowtrend.data.inputs import Inputs, Reading, Source
from slowtrend.data.monthly_inputs import MonthlyInputs
from slowtrend.data.price_files.choose import NoSuchSeries
from slowtrend.data.price_files.read import SurveyNotPrices, read_price_series
from slowtrend.data.price_files.record import PriceSeries
from slowtrend.data.sample import Sample
from slowtrend.data.surveys.monthly import MonthlySurvey
from slowtrend.data.surveys.read import read_monthly_survey
from slowtrend.data.surveys.refusals import NoForecasts
from slowtrend.data.tables.grid import TableSource
from slowtrend.data.tables.quarterly import FEWEST_QUARTERS
from slowtrend.errors import InputError


class MonthlyReading(NamedTuple):
    """What only a monthly model reads; see `slowtrend.estimate`."""

    core: TableSource | pd.Series | None = None
    core_column: str | Sequence[str] | None = None
    core_values: str | None = None
    biased: str | Sequence[str] | None = None

    def refuse(self) -> None:
        """For the other models, which would ignore it."""
        for key, value in self._asdict().items():
            if value is not None:
                flag = key.replace("_", "-")
                raise InputError(f"--{flag} ({key}=) is for the model monthly. Add --model monthly")


def read_monthly_inputs(
    source: Source | MonthlyInputs, extra: MonthlyReading, **reading: Unpack[Reading]
) -> MonthlyInputs:
    """Not yet seasonally adjusted. Without `prices`, the source holds them, and perhaps forecasts."""
    for key in reading.keys() - Reading.__annotations__.keys():
        raise TypeError(f"got an unexpected keyword argument {key!r}")
    if isinstance(source, MonthlyInputs):
        return source._replace(name=reading.get("name") or source.name)
    if isinstance(source, Inputs | Sample):
        raise InputError("a Sample is quarterly, and the model monthly needs monthly prices")
    for key in ("order", "first_quarter"):
        if reading.get(key) is not None:
            flag = key.replace("_", "-")
            raise InputError(f"--{flag} ({key}=) does not apply to the model monthly")

    files = list(source) if isinstance(source, list | tuple) else [source]
    price_file = reading.get("prices")
    survey: MonthlySurvey | None
    if price_file is None:
        if len(files) != 1:
            raise InputError("with several files, say which holds the prices: --prices FILE")
        price_file = files[0]
        prices, survey = _from_one_file(price_file, reading)
    else:
        prices = _prices(price_file, reading.get("column"), None, reading)
        survey = _survey(files, reading, hint=prices.label)
    return MonthlyInputs(
        name=reading.get("name") or _name(files[0]),
        prices=prices,
        core=_core(price_file, prices, extra, reading),
        survey=survey,
        biased=biased_headings(survey, extra.biased),
    )


def biased_headings(
    survey: MonthlySurvey | None, named: str | Sequence[str] | None
) -> tuple[str, ...]:
    """The headings of the columns that `--biased` names."""
    if not named:
        return ()
    if survey is None:
        raise InputError("--biased (biased=) marks a survey's forecasts, and no survey was given")
    texts = [named] if isinstance(named, str) else named
    headings = {column.heading for text in texts for column in survey.named(text)}
    if len(headings) == len(survey.columns):
        raise InputError(
            "--biased (biased=) marks every forecast, so nothing would say at what level inflation "
            "is expected to settle. Leave one unmarked, add another survey, or give the prices alone"
        )
    return tuple(column.heading for column in survey.columns if column.heading in headings)


def _from_one_file(
    file: TableSource | pd.Series, reading: Reading
) -> tuple[PriceSeries, MonthlySurvey | None]:
    column, sheet = reading.get("column"), reading.get("sheet")
    if isinstance(file, pd.Series):
        return _prices(file, column, sheet, reading), None
    try:
        survey = _survey([file], reading, price_column=_first(column))
    except InputError as error:
        if reading.get("horizons"):
            raise
        return _prices_alone(file, reading, error), None
    no_prices = InputError(
        f"{survey.columns[0].source}: has forecasts, but no column called inflation. Give the "
        "monthly prices with --prices FILE (prices=)"
    )
    if not isinstance(file, pd.DataFrame) and Path(file).is_dir():
        raise no_prices
    try:
        return _prices(file, column or "inflation", sheet, reading), survey
    except NoSuchSeries:
        if column:
            raise
        raise no_prices from None
    except SurveyNotPrices:
        raise no_prices from None


def _prices_alone(file: TableSource, reading: Reading, why_no_survey: InputError) -> PriceSeries:
    """A statistical office's long table can look like a survey until its rows are read."""
    column, sheet = reading.get("column"), reading.get("sheet")
    if isinstance(why_no_survey, NoForecasts):
        return _prices(file, column, sheet, reading)
    try:
        prices = _prices(file, column, sheet, reading)
    except InputError as error:
        raise InputError(f"{error}. Nor can it be read as a survey: {why_no_survey}") from None
    if prices.label.lower() == "inflation":  # which is what a survey's own file calls its prices
        raise why_no_survey
    note = f"Only prices were taken from this file, which is no survey: {why_no_survey}."
    return replace(prices, notes=(*prices.notes, note))


def _prices(
    file: TableSource | pd.Series,
    column: str | Sequence[str] | None,
    sheet: str | None,
    reading: Reading,
) -> PriceSeries:
    return read_price_series(
        file,
        column=column,
        values=reading.get("values"),
        sheet=sheet,
        check_units=reading.get("check_units", True),
        frequency="monthly",
    )


def _survey(
    files: Sequence[TableSource],
    reading: Reading,
    hint: str | None = None,
    price_column: str | None = None,
) -> MonthlySurvey:
    return read_monthly_survey(
        files,
        horizons=reading.get("horizons"),
        sheet=reading.get("sheet"),
        hint=hint,
        price_column=price_column,
        check_units=reading.get("check_units", True),
        minimum=reading.get("minimum", FEWEST_QUARTERS),
    )


def _core(
    price_file: TableSource | pd.Series,
    prices: PriceSeries,
    extra: MonthlyReading,
    reading: Reading,
) -> PriceSeries | None:
    """With a `core_column` and no file of its own, core is in the headline's file."""
    if extra.core is not None:
        core = _prices(extra.core, extra.core_column, None, reading | {"values": extra.core_values})
    elif extra.core_column is not None:
        values = extra.core_values or reading.get("values")
        sheet = reading.get("sheet") if reading.get("prices") is None else None
        core = _prices(price_file, extra.core_column, sheet, reading | {"values": values})
    elif extra.core_values is not None:
        raise InputError("--core-values (core_values=) needs --core FILE or --core-column")
    else:
        return None
    differences = (core.rates - prices.rates).dropna()
    if differences.empty:
        raise InputError(
            f"{core.place}: core prices run from {core.rates.index[0]} to {core.rates.index[-1]} and "
            f"the headline from {prices.rates.index[0]} to {prices.rates.index[-1]}, so they never meet"
        )
    if np.allclose(differences, 0.0):
        raise InputError(
            f"{core.place}: {core.label!r} is the same series as the headline. Choose core with "
            "--core-column, or leave it out"
        )
    return core


def _first(column: str | Sequence[str] | None) -> str | None:
    return column if column is None or isinstance(column, str) else column[0]


def _name(file: TableSource | pd.Series) -> str:
    return "sample" if isinstance(file, pd.DataFrame | pd.Series) else Path(file).absolute().stem
