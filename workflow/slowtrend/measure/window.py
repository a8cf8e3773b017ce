"""The stretch of a sample that a model can use."""

from dataclasses import replace
from typing import TypedDict, Unpack

import numpy as np

from slowtrend.data.inputs import Inputs
from slowtrend.data.quarters import describe_quarters, quarter_index, quarter_label
from slowtrend.data.sample import Sample
from slowtrend.data.sample_file import read_sample
from slowtrend.data.surveys.record import Survey
from slowtrend.data.tables.grid import TableSource
from slowtrend.errors import InputError
from slowtrend.models.interface import Data
from slowtrend.models.trend_models import Listing

FEWEST_OBSERVATIONS = 11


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
    return replace(source, name=name) if (name := reading.get("name")) else source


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
            f"a forecast{' in the window asked for' if first or last else ''}; at least "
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
    """What a model needs of the inputs, from `first` to `last` as far as they reach."""
    sample, survey, logged = inputs.sample, inputs.survey, inputs.prices.logged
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
    priced = answered = np.isfinite(sample.inflation)
    if model.needs == "survey":
        survey = (survey or Survey.from_sample(sample)).window(
            sample.quarters[0], sample.quarters[-1]
        )
        answered = np.isfinite(survey.values).any(axis=1)
    if (count := (asked & priced & answered).sum()) < FEWEST_OBSERVATIONS:
        both = "both inflation and a forecast" if model.needs == "survey" else "inflation"
        raise InputError(
            f"{sample.name}: only {count} quarters have {both}"
            f"{' in the window asked for' if first or last else ''}; at least "
            f"{FEWEST_OBSERVATIONS} are needed"
        )
    start, end = indices[asked & answered][0], indices[asked & (answered | priced)][-1]
    window = sample.between(start - 1, end)
    if survey is None or model.needs == "prices":
        return Data(replace(window, forecasts=np.full_like(window.forecasts, np.nan)), None, logged)
    return Data(window, survey.window(quarter_label(start), quarter_label(end)), logged)
