"""The stretch of a sample that a model can use."""

from dataclasses import replace
from typing import TypedDict, Unpack

import numpy as np

from slowtrend.data.inputs import Inputs
from slowtrend.data.monthly import Monthly, month_index
from slowtrend.data.monthly_inputs import MonthlyInputs
from slowtrend.data.price_files.convert import by_month
from slowtrend.data.quarters import describe_quarters, quarter_index, quarter_label
from slowtrend.data.sample import Sample
from slowtrend.data.sample_file import read_sample
from slowtrend.data.surveys.record import Survey
from slowtrend.data.tables.grid import TableSource
from slowtrend.errors import InputError
from slowtrend.models.interface import Data
from slowtrend.models.trend_models import Listing

FEWEST_OBSERVATIONS = 11
FEWEST_MONTHS = 36


class SampleReading(TypedDict, total=False):
    name: str | None
    first_quarter: str | None
    sheet: str | None
    check_units: bool
    minimum: int


def as_sample(source: Sample | TableSource, **reading: Unpack[SampleReading]) -> Sample:
    """A `Sample` as it is, or else a path or DataFrame through `read_sample`."""
    if not isinstance(source, Sample):
        return read_sample(source, **reading)
    name = reading.get("name")
    return replace(source, name=name) if name else source


def usable_window(
    sample: Sample, first: str | None = None, last: str | None = None, *, lagged: bool = False
) -> Sample:
    """Cut a sample to the quarters, from `first` to `last`, that have both prices and a survey.

    The models explain forecasts less inflation, so they need both. Earlier prices become the
    pre-sample, which sets the priors. Gaps in between stay, as missing values. A `lagged` model,
    as SI is, also needs both in the row that supplies the first lags.
    """
    indices = np.array([quarter_index(quarter) for quarter in sample.quarters])
    asked = indices >= (quarter_index(first) if first else indices[1])
    asked &= indices <= (quarter_index(last) if last else indices[-1])
    asked[0] = False
    known = np.isfinite(sample.forecasts - sample.inflation[:, None])
    rows = np.flatnonzero(asked & known[:, :3].any(axis=1))
    if lagged:
        has_equation = (known[rows, :3] & known[rows - 1, 1:]).any(axis=1)
        rows = rows[np.argmax(has_equation) :] if rows.size else rows
    if rows.size < FEWEST_OBSERVATIONS:
        raise InputError(
            f"{sample.name}: only {rows.size} quarters after the first row have both inflation and "
            f"a forecast{_in_window(first, last)}; at least "
            f"{FEWEST_OBSERVATIONS} are needed"
        )
    start, end, notes = rows[0] - 1, rows[-1] + 1, list(sample.notes)
    for outside, role in (
        (indices[: rows[0]][asked[: rows[0]]], "serve only for the priors and the first lag"),
        (indices[end:][asked[end:]], "are not in the estimate, and appear in the forecast chart"),
    ):
        if outside.size:
            notes.append(
                f"Quarters that lack prices or a survey ({describe_quarters(outside)}) {role}."
            )
    return replace(sample.between(indices[start], indices[end - 1]), notes=tuple(notes))


def data_for(model: Listing, inputs: Inputs, first: str | None, last: str | None) -> Data:
    """What a quarterly model needs of the inputs, from `first` to `last` as far as they reach."""
    sample, survey = inputs.sample, inputs.survey
    logged = inputs.prices.logged or sample.logged
    if model.needs == "quarterly forecasts":
        if survey and survey.quarterly_forecasts() is None:
            raise InputError(
                f"{sample.name}: {model.label} needs forecasts 1, 2 and 3 quarters ahead (h1, h2, h3), "
                f"and the survey has {', '.join(c.code or c.heading for c in survey.columns)}. "
                "Use the model joint"
            )
        return Data(usable_window(sample, first, last, lagged=model.lagged), None, logged)

    indices = quarter_index(sample.quarters[0]) + np.arange(len(sample.quarters))
    asked = indices >= (quarter_index(first) if first else 0)
    asked &= indices <= (quarter_index(last) if last else indices[-1])
    priced = np.isfinite(sample.inflation)
    if model.needs == "survey":
        survey = survey or Survey.from_sample(sample)
        survey = survey.window(sample.quarters[0], sample.quarters[-1])
        answered = np.isfinite(survey.values).any(axis=1)
        needed = "both inflation and a forecast"
    else:
        survey, answered, needed = None, priced, "inflation"
    count = (asked & priced & answered).sum()
    if count < FEWEST_OBSERVATIONS:
        raise InputError(
            f"{sample.name}: only {count} quarters have {needed}{_in_window(first, last)}; at least "
            f"{FEWEST_OBSERVATIONS} are needed"
        )
    start, end = indices[asked & answered][0], indices[asked & (answered | priced)][-1]
    window = sample.between(start - 1, end)
    if survey is None:
        return Data(replace(window, forecasts=np.full_like(window.forecasts, np.nan)), None, logged)
    return Data(window, survey.window(quarter_label(start), quarter_label(end)), logged)


def published_months(inputs: Inputs, data: Data, seasonal: str, last: str | None) -> Monthly | None:
    """The headline by month, for a quarterly model's nowcast. None if the prices are not monthly."""
    try:
        prices = by_month(inputs.prices)
        if last:
            prices = prices.until(last)
        monthly = MonthlyInputs(inputs.sample.name, prices).adjusted(seasonal).by_month()
    except InputError:
        return None
    return monthly.between(3 * quarter_index(data.sample.quarters[1]), monthly.last_published)


def monthly_data(inputs: MonthlyInputs, first: str | None, last: str | None) -> Data:
    """What a monthly model needs, from the month or quarter `first` to `last` as far as they reach."""
    whole = inputs.by_month()
    monthly = monthly_window(inputs.name, whole, first, last)
    quarterly = inputs.by_quarter()
    start, end = monthly.first // 3, monthly.last // 3
    sample = quarterly.sample.between(start - 1, end)
    if monthly.last % 3 < 2:  # the last quarter is unfinished in this window
        sample.inflation[-1] = np.nan
    survey = None
    if quarterly.survey and monthly.questions:
        survey = quarterly.survey.window(quarter_label(start), quarter_label(end))
    return Data(sample, survey, inputs.prices.logged, monthly)


def monthly_window(name: str, whole: Monthly, first: str | None, last: str | None) -> Monthly:
    """By default it starts with the surveys, or with the prices if they start later or are alone."""
    months = np.arange(whole.first, whole.last + 1)
    priced = np.isfinite(whole.headline)
    answered = np.zeros(months.size, dtype=bool)
    for question in whole.questions:
        answered[question.months - whole.first] = True

    asked = months <= (last_month(last) if last else whole.last)
    if first:
        asked &= months >= first_month(first)
    elif whole.questions:
        asked &= months >= months[answered][0]
    count = (asked & priced).sum()
    if count < FEWEST_MONTHS:
        since = " since the survey began" if whole.questions and not first else ""
        raise InputError(
            f"{name}: only {count} months have inflation{since}{_in_window(first, last)}; at least "
            f"{FEWEST_MONTHS} are needed"
        )
    has_core = np.isfinite(whole.core) if whole.core is not None else priced
    end = months[asked & (priced | answered | has_core)][-1]
    window = whole.between(int(months[asked & priced][0]), int(end))
    if window.questions and all(question.biased for question in window.questions):
        raise InputError(
            f"{name}: every forecast{_in_window(first, last)} is marked --biased, and one must not be"
        )
    return window


def first_month(label: str) -> int:
    """A month such as "1990-02", or the first month of a quarter such as "1990Q1"."""
    return 3 * quarter_index(label) if "Q" in str(label).upper() else month_index(label)


def last_month(label: str) -> int:
    """A month, or the last month of a quarter."""
    return 3 * quarter_index(label) + 2 if "Q" in str(label).upper() else month_index(label)


def _in_window(first: str | None, last: str | None) -> str:
    return " in the window asked for" if first or last else ""
