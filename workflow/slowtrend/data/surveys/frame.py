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
    """A column for each code. The rows are months if any quarter has two surveys, else quarters."""
    months = np.unique(np.concatenate([column.months for column in columns]))
    step = 1 if len(np.unique(months // 3)) < len(months) else 3
    first, last = months[0] // step, months[-1] // step
    start = pd.Period(year=months[0] // 12, month=months[0] % 12 + 1, freq="M")
    start = start.asfreq("M" if step == 1 else "Q")
    frame = pd.DataFrame(index=pd.period_range(start, periods=last - first + 1, name="survey"))
    for column in columns:
        values = np.full(len(frame), np.nan)
        values[column.months // step - first] = column.values
        is_free = column.code and column.code not in frame
        frame[column.code if is_free else column.heading] = values
    return frame
