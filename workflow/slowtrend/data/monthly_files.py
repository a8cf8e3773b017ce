"""Reading the files that are given for a monthly model: which is the survey, and which the prices."""

import re
from collections.abc import Sequence
from typing import NamedTuple, Unpack

import numpy as np
import pandas as pd

from slowtrend.data.inputs import Inputs, Source
from slowtrend.data.monthly_inputs import MonthlyInputs
from slowtrend.data.price_files.record import PriceSeries
from slowtrend.data.sample import Sample
from slowtrend.data.surveys.monthly import MonthlySurvey
from slowtrend.data.tables.grid import TableSource
from slowtrend.data.tables.read import read_file
from slowtrend.data.user_files import (
    Contents,
    OpenFile,
    Reading,
    no_prices,
    open_files,
    prices_in,
    survey_and_prices,
    survey_or_prices,
)
from slowtrend.errors import InputError, Undecided, gathering, raise_together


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

    files = open_files(source, reading)
    if len(files) > 1 and reading.get("prices") is None:
        raise InputError("with several files, say which holds the prices: --prices FILE")
    (prices, survey), core = read_with_core(files, extra, reading, "monthly")
    if prices is None:
        raise no_prices(files)
    return MonthlyInputs(
        name=reading.get("name") or files[0].stem or "sample",
        prices=prices,
        core=core,
        survey=survey,
        biased=biased_headings(survey, extra.biased),
    )


def read_with_core(
    files: Sequence[OpenFile], extra: MonthlyReading, reading: Reading, frequency: str
) -> tuple[Contents, PriceSeries | None]:
    """What the files hold, and core prices if they were asked for."""
    given = reading.get("prices")
    price_file = None if given is None else read_file(given)
    errors: list[InputError] = []
    with gathering(errors):
        core = _core(price_file or files[0], extra, reading)
    if price_file:
        contents = Contents(*survey_and_prices(files, price_file, reading, frequency, errors))
    else:
        with gathering(errors):
            contents = survey_or_prices(files, reading, frequency)
        raise_together(errors)
    if core and contents.prices:
        _check_core(core, contents.prices)
    return contents, core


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


def _core(price_file: OpenFile, extra: MonthlyReading, reading: Reading) -> PriceSeries | None:
    """With a `core_column` and no file of its own, core is in the headline's file."""
    if extra.core is not None:
        file: OpenFile = read_file(extra.core)
        values = extra.core_values
    elif extra.core_column is not None:
        file, values = price_file, extra.core_values or reading.get("values")
    elif extra.core_values is not None:
        raise InputError("--core-values (core_values=) needs --core FILE or --core-column")
    else:
        return None
    try:
        return prices_in(file, reading | {"column": extra.core_column, "values": values}, "monthly")
    except Undecided as error:
        message = re.sub(r"--(column|values)", r"--core-\1", str(error))
        message = re.sub(r"\((column|values)=", r"(core_\1=", message)
        flags = [re.sub(r"^--(?=column|values)", "--core-", flag) for flag in error.flags]
        raise Undecided(message, flags, error.mistaken) from None


def _check_core(core: PriceSeries, prices: PriceSeries) -> None:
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
