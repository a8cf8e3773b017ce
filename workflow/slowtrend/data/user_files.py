"""Finding the prices and the survey in a user's files, each of which is read once.

Whatever is open, in any of the files, is reported in one error.
"""

import shlex
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypedDict

import pandas as pd

from slowtrend.data.price_files.read import SurveyNotPrices, read_price_series
from slowtrend.data.price_files.record import PriceSeries
from slowtrend.data.quarterly import FEWEST_QUARTERS
from slowtrend.data.surveys.monthly import MonthlySurvey
from slowtrend.data.surveys.read import Rounds, SurveySource, open_survey_file, read_monthly_survey
from slowtrend.data.surveys.refusals import NoForecasts
from slowtrend.data.surveys.series import realized_inflation
from slowtrend.data.tables.choose import NoSuchSeries
from slowtrend.data.tables.grid import TableSource
from slowtrend.data.tables.read import DatedFile, FileSource
from slowtrend.errors import InputError, Undecided, gathering, raise_together

OpenFile = DatedFile | Rounds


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


class Contents(NamedTuple):
    """What some files hold. At least one of the two is there."""

    prices: PriceSeries | None
    survey: MonthlySurvey | None


def open_files(source: SurveySource | Sequence[SurveySource], reading: Reading) -> list[OpenFile]:
    """The files that come before the flags, to which `sheet` and `first_quarter` apply."""
    sources = list(source) if isinstance(source, list | tuple) else [source]
    if not sources:
        raise InputError("name at least one file")
    sheet, first_quarter = reading.get("sheet"), reading.get("first_quarter")
    return [open_survey_file(each, sheet, first_quarter) for each in sources]


def prices_in(file: FileSource | Rounds, reading: Reading, frequency: str) -> PriceSeries:
    """The series that `column` names."""
    if isinstance(file, Rounds):
        raise SurveyNotPrices(f"{file.place}: holds the ECB's survey, not prices")
    column = reading.get("column")
    try:
        return read_price_series(
            file,
            column=column,
            values=reading.get("values"),
            check_units=reading.get("check_units", True),
            frequency=frequency,
        )
    except NoSuchSeries as error:
        error.mistaken = (column,) if isinstance(column, str) else tuple(column or ())
        raise


def survey_and_prices(
    files: Sequence[OpenFile],
    price_file: DatedFile,
    reading: Reading,
    frequency: str,
    also_open: Sequence[InputError] = (),
) -> tuple[PriceSeries, MonthlySurvey]:
    """Surveys, and prices from a file of their own. `also_open` is raised with their errors."""
    of_survey: list[InputError] = []
    of_prices: list[InputError] = []
    hint = price_file.stem
    with gathering(of_prices):
        prices = prices_in(price_file, reading, frequency)
        hint = prices.label
    with gathering(of_survey):
        survey = _survey(files, reading, hint=hint)
    raise_together([*of_survey, *of_prices, *also_open])
    return prices, survey


def survey_alone(files: Sequence[OpenFile], reading: Reading, frequency: str) -> Contents:
    """Surveys, with the prices if the one file has a column of them."""
    column = reading.get("column")
    name = column if column is None or isinstance(column, str) else column[0]
    survey = _survey(files, reading, price_column=name)
    if column and (len(files) > 1 or isinstance(files[0], Rounds)):
        raise InputError("--column needs --prices")
    if not column and not has_price_column(files):
        return Contents(None, survey)
    if not column:
        assert isinstance(files[0], DatedFile)
        found = realized_inflation(files[0].series)
        column = found[0].heading if len(found) == 1 else "inflation"
    return Contents(prices_in(files[0], reading | {"column": column}, frequency), survey)


def survey_or_prices(files: Sequence[OpenFile], reading: Reading, frequency: str) -> Contents:
    """As `survey_alone`, but one file that names no forecast is read as prices."""
    try:
        return survey_alone(files, reading, frequency)
    except NoForecasts as error:
        if len(files) > 1 or reading.get("horizons"):
            raise
        why_no_survey = error
    is_survey = why_no_survey.is_likely and not (reading.get("column") or reading.get("values"))
    try:
        prices = prices_in(files[0], reading, frequency)
    except InputError as error:
        if not is_survey:
            raise
        message = f"{why_no_survey}.\n\nIf the file holds prices instead: {error}"
        raise Undecided(message, why_no_survey.flags) from None
    if is_survey and prices.values != "index":
        note = (
            "No heading names a forecast, so this series was read as prices. If it is a survey, "
            f"say what it forecasts: {shlex.join(why_no_survey.flags)}."
        )
        prices = prices.noted([note])
    return Contents(prices, None)


def has_price_column(files: Sequence[OpenFile]) -> bool:
    """Whether a survey's file has a series that is headed as realized inflation."""
    if len(files) > 1 or isinstance(files[0], Rounds):
        return False
    return bool(realized_inflation(files[0].series))


def no_prices(files: Sequence[OpenFile]) -> Undecided:
    return Undecided(
        f"{files[0].place}: has forecasts, but no column called inflation. Give the prices with "
        "--prices FILE (prices=). For the US and euro-area surveys, the workflow's `latest` target "
        "does it all",
        ["--prices", "FILE"],
    )


def _survey(
    files: Sequence[OpenFile],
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
