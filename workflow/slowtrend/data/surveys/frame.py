"""`slowtrend.read_survey`: a survey as a DataFrame."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from slowtrend.data.surveys.monthly import MonthlyColumn
from slowtrend.data.surveys.read import read_monthly_survey
from slowtrend.data.tables.grid import TableSource


def read_survey(
    path: TableSource | Sequence[TableSource],
    *,
    horizons: Mapping[str, str] | Iterable[str] | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """Read a survey of inflation forecasts, to see it as the models will.

    The result has the values as published, with a column for each horizon's code. Its PeriodIndex
    is monthly or quarterly, as the survey is. Days are averaged into months, and so are people's
    answers. `attrs` holds the `notes` on what was decided, and any `warnings`.

    Args:
        path: a file, a DataFrame, or a folder or zip of the ECB's rounds. Several are joined.
        horizons: what columns forecast, where their headings do not say: {"Long run": "y5"}.
        sheet: the workbook's sheet, or several between commas.
    """
    survey = read_monthly_survey(path, horizons=horizons, sheet=sheet, minimum=1)
    frame = as_frame(survey.published)
    frame.attrs = {"notes": list(survey.notes), "warnings": list(survey.warnings)}
    return frame


def as_frame(columns: Sequence[MonthlyColumn]) -> pd.DataFrame:
    """A column for each code. One that has no code, or shares it, goes by its heading."""
    frequency = survey_frequency(columns)
    by_name: dict[str, pd.Series] = {}
    for column in columns:
        periods = pd.PeriodIndex([period_of(month, frequency) for month in column.months])
        is_free = column.code and column.code not in by_name
        by_name[column.code if is_free else column.heading] = pd.Series(column.values, periods)
    frame = pd.DataFrame(by_name)
    return frame.reindex(pd.period_range(frame.index.min(), frame.index.max(), name="survey"))


def survey_frequency(columns: Sequence[MonthlyColumn]) -> str:
    """The letter M if any quarter has surveys in two of its months, and otherwise Q."""
    months = np.unique(np.concatenate([column.months for column in columns]))
    return "M" if len(np.unique(months // 3)) < len(months) else "Q"


def period_of(month: int, frequency: str) -> pd.Period:
    return pd.Period(year=month // 12, month=month % 12 + 1, freq="M").asfreq(frequency)
