"""A user's prices and survey, read from whatever they have, and put in the same terms."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias, Unpack

import numpy as np
import pandas as pd

from slowtrend.data.price_files import seasons
from slowtrend.data.price_files.convert import to_rates
from slowtrend.data.price_files.record import Described, PriceSeries
from slowtrend.data.quarterly import FEWEST_QUARTERS, NoHeader
from slowtrend.data.quarters import quarter_index, quarter_label
from slowtrend.data.sample import HORIZONS, Sample
from slowtrend.data.sample_file import doubt_scale, in_logs, read_sample_and_prices
from slowtrend.data.surveys.read import only_sheet
from slowtrend.data.surveys.record import Survey
from slowtrend.data.surveys.refusals import NoForecasts
from slowtrend.data.tables.dates import FinerThanQuarterly
from slowtrend.data.tables.grid import TableSource
from slowtrend.data.tables.read import DatedFile, read_file
from slowtrend.data.user_files import (
    OpenFile,
    Reading,
    has_price_column,
    no_prices,
    open_files,
    prices_in,
    survey_alone,
    survey_and_prices,
)
from slowtrend.errors import InputError, Undecided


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
        return _from_prices(source, reading)
    files = open_files(source, reading)
    if (price_file := reading.get("prices")) is not None:
        _refuse(reading, ("order",), "a survey with --prices")
        prices, survey = survey_and_prices(files, read_file(price_file), reading, "quarterly")
        return combine(prices, survey.quarterly, reading.get("name") or survey.quarterly.name)
    # A survey model can use more columns than a sample has, so it tries the sample last.
    if needs != "survey" and (sample := sample_in(files, reading)):
        return sample
    try:
        return _from_survey(files, reading)
    except NoForecasts as error:
        if needs == "survey" and (sample := sample_in(files, reading)):
            return sample
        raise _neither(files, error, needs, reading) from None


def sample_in(files: Sequence[OpenFile], reading: Reading) -> Inputs | None:
    """The sample, if the one file has quarterly rows of inflation, h1, h2 and h3."""
    try:
        return _from_sample_file(files, reading)
    except (NoHeader, FinerThanQuarterly):
        return None


def _from_sample_file(files: Sequence[OpenFile], reading: Reading) -> Inputs | None:
    file = files[0]
    is_plain = all(reading.get(key) is None for key in ("prices", "column", "horizons"))
    if len(files) > 1 or not isinstance(file, DatedFile) or not is_plain:
        return None
    sheet = reading.get("sheet")
    if sheet is not None and len(file.sheets) > 1 and "," in sheet:
        return None
    sample, prices = read_sample_and_prices(
        file if sheet is None else only_sheet(file, sheet),
        name=reading.get("name"),
        check_units=reading.get("check_units", True),
        minimum=reading.get("minimum", FEWEST_QUARTERS),
        values=reading.get("values"),
        order=reading.get("order"),
    )
    return Inputs(sample, prices)


def _neither(
    files: Sequence[OpenFile], error: NoForecasts, needs: str | None, reading: Reading
) -> InputError:
    """The error for a file that is no sample, and in which no heading names a forecast."""
    hint = "For the trend from prices alone, use the model ucsv"
    if needs == "quarterly forecasts":
        try:
            _from_sample_file(files, reading)
        except (NoHeader, FinerThanQuarterly) as unfit:
            if getattr(unfit, "partial", False):
                return InputError(f"{unfit}. {hint}")
    if has_price_column(files):
        return Undecided(f"{error}. {hint}", error.flags)
    if not error.is_likely:
        return InputError(f"{error}. {hint}")
    message = (
        f"{error}.\nThe prices are missing too: give them with --prices FILE (prices=). {hint}"
    )
    return Undecided(message, [*error.flags, "--prices", "FILE"])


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


def _from_survey(files: Sequence[OpenFile], reading: Reading) -> Inputs:
    prices, survey = survey_alone(files, reading, "quarterly")
    assert survey is not None
    if prices is None:
        raise no_prices(files)
    return combine(prices, survey.quarterly, reading.get("name") or survey.quarterly.name)


def _from_prices(source: Source, reading: Reading) -> Inputs:
    """`sheet` and `first_quarter` are for the file that comes before the flags."""
    if (price_file := reading.get("prices")) is not None:
        file = read_file(price_file)
    elif isinstance(source, list | tuple):
        raise InputError("the prices must be in one file")
    else:
        sheet, first_quarter = reading.get("sheet"), reading.get("first_quarter")
        file = read_file(source, sheet=sheet, first_quarter=first_quarter)
    prices = prices_in(file, reading, "quarterly")
    return combine(prices, None, reading.get("name") or file.stem or "sample")


def _refuse(reading: Reading, keys: Sequence[str], subject: str) -> None:
    for key in keys:
        if reading.get(key) is not None:
            raise InputError(
                f"--{key.replace('horizons', 'horizon')} ({key}=) does not apply to {subject}"
            )
