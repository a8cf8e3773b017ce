"""A user's prices and survey, read from whatever they have, and put in the same terms."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, TypeAlias, TypedDict, Unpack

import numpy as np
import pandas as pd

from slowtrend.data.price_files import seasons
from slowtrend.data.price_files.choose import NoSuchSeries
from slowtrend.data.price_files.convert import to_rates
from slowtrend.data.price_files.read import SurveyNotPrices, read_price_series
from slowtrend.data.price_files.record import Described, PriceSeries
from slowtrend.data.quarters import quarter_index, quarter_label
from slowtrend.data.sample import HORIZONS, Sample
from slowtrend.data.sample_file import doubt_scale, in_logs, read_sample_and_prices
from slowtrend.data.surveys.read import read_survey
from slowtrend.data.surveys.record import Survey
from slowtrend.data.surveys.refusals import NoForecasts
from slowtrend.data.tables.dates import FinerThanQuarterly
from slowtrend.data.tables.grid import TableSource
from slowtrend.data.tables.header import NoHeader
from slowtrend.data.tables.quarterly import FEWEST_QUARTERS
from slowtrend.errors import InputError


class Reading(TypedDict, total=False):
    """How the files are to be read; see `slowtrend.estimate`."""

    prices: TableSource | pd.Series | None
    column: str | Sequence[str] | None
    values: str | None
    horizons: Mapping[str, str] | Iterable[str] | None
    name: str | None
    first_quarter: str | None
    sheet: str | None
    order: str | Sequence[str] | None
    check_units: bool
    minimum: int


class Inputs(NamedTuple):
    """`sample` has the prices' rates and any forecasts h1 to h4. A `survey` has every forecast."""

    sample: Sample
    prices: PriceSeries
    survey: Survey | None = None

    @property
    def notes(self) -> list[str]:
        return [*self.prices.notes, *self.sample.notes, *(self.survey.notes if self.survey else ())]

    @property
    def warnings(self) -> list[str]:
        return [*self.prices.warnings, *(self.survey.warnings if self.survey else ())]

    @property
    def has_quarterly_forecasts(self) -> bool:
        return self.survey is None or self.survey.quarterly_forecasts() is not None

    def adjusted(self, seasonal: str = "auto") -> "Inputs":
        """Without the prices' seasonal pattern, if they have one."""
        prices, sample = seasons.adjusted(self.prices, seasonal), self.sample
        if prices.factors is None:
            return self._replace(prices=prices)
        rows = quarter_index(sample.quarters[0]) + np.arange(
            -sample.presample.size, len(sample.quarters)
        )
        rates = np.append(sample.presample, sample.inflation) - prices.factors_at(rows)
        presample, inflation = np.split(rates, [sample.presample.size])
        sample, survey = replace(sample, presample=presample, inflation=inflation), self.survey
        if survey:
            survey = seasons.adjusted_survey(survey, prices)
            sample = replace(sample, forecasts=_quarterly_forecasts(survey, sample.quarters))
        elif np.isfinite(sample.forecasts).any():
            own = Survey.from_arrays(
                sample.quarters[0], dict(zip(HORIZONS, sample.forecasts.T, strict=True))
            )
            own = seasons.adjusted_survey(own, prices)
            sample = replace(sample, forecasts=own.values.copy(), notes=(*sample.notes, *own.notes))
        return Inputs(sample, prices, survey)


Source: TypeAlias = Inputs | Sample | TableSource | pd.Series | Sequence[TableSource]


def read_inputs(source: Source, needs: str | None = None, **reading: Unpack[Reading]) -> Inputs:
    """Not yet seasonally adjusted. `needs` is the model's, if one was named; see `models.trend_models`."""
    for key in reading.keys() - Reading.__annotations__.keys():
        raise TypeError(f"got an unexpected keyword argument {key!r}")
    if isinstance(source, list | tuple) and not isinstance(source, Inputs) and len(source) == 1:
        source = source[0]
    if isinstance(source, Inputs | Sample):
        inputs = source if isinstance(source, Inputs) else _from_sample(source, reading)
        return inputs._replace(
            sample=replace(inputs.sample, name=reading.get("name") or inputs.sample.name)
        )
    if needs == "prices":
        _refuse(reading, ("horizons", "order"), "a model of prices alone")
        prices = _prices(source, reading)
        return combine(prices, None, reading.get("name") or _name(_price_source(source, reading)))
    is_one_table = not isinstance(source, list | tuple) and not (
        isinstance(source, str | os.PathLike)
        and (Path(source).is_dir() or str(source).endswith(".zip"))
    )
    unfit: InputError | None = None
    if is_one_table and all(reading.get(key) is None for key in ("prices", "column", "horizons")):
        if needs == "survey":  # which can use more columns than a sample has
            try:
                return _from_survey(source, reading)
            except NoForecasts as error:
                unfit = error
        try:
            options = {
                k: v for k, v in reading.items() if k not in ("prices", "column", "horizons")
            }
            return Inputs(*read_sample_and_prices(source, **options))  # type: ignore[arg-type]
        except (NoHeader, FinerThanQuarterly) as error:
            if needs == "quarterly forecasts" and getattr(error, "partial", False):
                unfit = error
    try:
        return _from_survey(source, reading)
    except NoForecasts as error:
        hint = "For the trend from prices alone, use the model ucsv"
        raise InputError(f"{unfit or error}. {hint}") from None


def combine(prices: PriceSeries, survey: Survey | None, name: str) -> Inputs:
    """Over every quarter that either has, after an empty one."""
    ends = [quarter_index(str(period)) for period in prices.rates.index[[0, -1]]]
    if survey:
        shared = prices.rates[survey.quarters[0] : survey.quarters[-1]]
        if shared.empty:
            raise InputError(
                f"{prices.place}: the prices run from {prices.rates.index[0]} to {prices.rates.index[-1]} "
                f"and the survey from {survey.quarters[0]} to {survey.quarters[-1]}, so they never meet"
            )
        if prices.logged:
            note = "A forecast of x% was taken as 100 ln(1 + x/100), to match the prices."
            survey = replace(
                survey.with_values(in_logs(survey.values)), notes=(*survey.notes, note)
            )
        elif doubts := doubt_scale(replace(prices, rates=shared), survey.values):
            prices = replace(prices, warnings=(*prices.warnings, *doubts))
        survey = replace(survey, name=name)
        ends += map(quarter_index, (survey.quarters[0], survey.quarters[-1]))
    quarters = tuple(map(quarter_label, range(min(ends) - 1, max(ends) + 1)))
    inflation = prices.rates.reindex(pd.PeriodIndex(quarters, freq="Q")).to_numpy(copy=True)
    return Inputs(
        Sample(name, quarters, inflation, _quarterly_forecasts(survey, quarters)), prices, survey
    )


def _quarterly_forecasts(survey: Survey | None, quarters: Sequence[str]) -> np.ndarray:
    window = survey.window(quarters[0], quarters[-1], keep_empty=True) if survey else None
    found = window.quarterly_forecasts() if window else None

    return np.full((len(quarters), len(HORIZONS)), np.nan) if found is None else found


def _from_sample(sample: Sample, reading: Reading) -> Inputs:
    """A `Sample` is in percent a year already."""
    _refuse(reading, ("prices", "column", "values", "horizons", "order"), "a Sample")
    rates = np.append(sample.presample, sample.inflation)
    series = pd.Series(
        rates, pd.period_range(end=sample.quarters[-1], periods=rates.size, freq="Q")
    )
    prices = to_rates(
        series, Described(sample.name, "inflation", ()), "annualised", check_units=False
    )
    return Inputs(sample, replace(prices, notes=(), warnings=()))


def _from_survey(source: Source, reading: Reading) -> Inputs:
    _refuse(
        reading, ("order",) if reading.get("prices") is not None else (), "a survey with --prices"
    )
    separate, column = reading.get("prices") is not None, reading.get("column")
    prices = _prices(source, reading) if separate else None
    survey = read_survey(
        source,
        horizons=reading.get("horizons"),
        sheet=reading.get("sheet"),
        hint=prices.label if prices else None,
        price_column=None if separate else column if isinstance(column, str | None) else column[0],
        first_quarter=reading.get("first_quarter"),
        check_units=reading.get("check_units", True),
        minimum=reading.get("minimum", FEWEST_QUARTERS),
    )
    if prices is None:
        try:
            if isinstance(source, list | tuple) or any("ECB's survey" in x for x in survey.notes):
                raise SurveyNotPrices
            prices = _prices(source, reading | {"column": column or "inflation"})
        except (NoSuchSeries, SurveyNotPrices) as error:
            if column:
                raise InputError(str(error) or "--column needs --prices") from None
            raise InputError(
                f"{_place(source)}: has forecasts, but no column called inflation. Give the prices "
                "with --prices FILE (prices=), and the model joint to use every horizon. For the US "
                "and euro-area surveys, the workflow's `latest` target does it all"
            ) from None
    return combine(prices, survey, reading.get("name") or survey.name)


def _price_source(source: Source, reading: Reading) -> TableSource | pd.Series:
    chosen = source if (given := reading.get("prices")) is None else given
    if isinstance(chosen, list | tuple):
        raise InputError("the prices must be in one file")
    return chosen


def _prices(source: Source, reading: Reading) -> PriceSeries:
    """`sheet` and `first_quarter` are for the first file named."""
    own = reading.get("prices") is None
    return read_price_series(
        _price_source(source, reading),
        column=reading.get("column"),
        values=reading.get("values"),
        sheet=reading.get("sheet") if own else None,
        first_quarter=reading.get("first_quarter") if own else None,
        check_units=reading.get("check_units", True),
    )


def _refuse(reading: Reading, keys: Sequence[str], subject: str) -> None:
    for key in keys:
        if reading.get(key) is not None:
            raise InputError(
                f"--{key.replace('horizons', 'horizon')} ({key}=) does not apply to {subject}"
            )


def _place(source: Source) -> str:
    first = source[0] if isinstance(source, list | tuple) else source
    return "the DataFrame" if isinstance(first, pd.DataFrame) else str(first)


def _name(source: TableSource | pd.Series) -> str:
    return "sample" if isinstance(source, pd.DataFrame | pd.Series) else Path(source).stem
