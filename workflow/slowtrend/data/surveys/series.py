"""A survey's table as series, each of which may be one question.

In a wide table that is a column. In a long one it is the rows that share a target. The answers of
different people stay in one series, to be averaged.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from slowtrend.data.surveys import wording
from slowtrend.data.surveys.horizons import horizon_of_heading
from slowtrend.data.tables.columns import Column
from slowtrend.data.tables.headings import before_bracket, heading_key
from slowtrend.data.tables.series import DatedSeries, find_keys, series_in
from slowtrend.data.tables.table import DatedTable

# Of several in one header, the first here is taken.
TARGET_HEADINGS = (
    *("target", "targetperiod", "targetdate", "targetyear", "targetquarter", "targetmonth"),
    *("forecastperiod", "horizon", "forecasthorizon", "horizonte", "datareferencia"),
)
VALUE_HEADINGS = (
    *("value", "point", "forecast", "answer", "mean", "median", "obsvalue"),
    *("valor", "mediana", "media"),
)
_RESPONDENT = re.compile(
    r"(forecaster|respondent|panell?ist|participant|institution|instituicao|institucion|firm|bank|"
    r"company|organi[sz]ation|analyst|economist|expert|person|household|user|fctsource)?"
    r"(id|name|code|no|nr|number)?"
)
_FEWEST_PEOPLE = 5  # a key that takes this many numbers is taken to count respondents


@dataclass(frozen=True, eq=False)
class TargetSeries(DatedSeries):
    """The rows of a long survey that have the same `target`, as it is written."""

    target: str = ""


def survey_series(table: DatedTable) -> list[DatedSeries]:
    target = _headed(table.columns, TARGET_HEADINGS)
    value = _headed(table.columns, VALUE_HEADINGS)
    people = respondent_columns(table)
    if target is not None and value is not None:
        targets = table.texts(target)
        whole = _series(table, [value], [target, *people])
        return [part for series in whole for part in _by_target(series, targets)]
    # A column that is headed as a forecast must be read, so that text in it is refused.
    values = [
        column
        for column in table.columns
        if (column.holds_numbers and column not in people) or horizon_of_heading(column.heading)
    ]
    return _series(table, values, people)


def _series(table: DatedTable, values: list[Column], within: list[Column]) -> list[DatedSeries]:
    """The series in the columns `values`. Rows that differ only `within` are of one series."""
    found = [key for key in find_keys(table, values, within) if not horizon_of_heading(key.heading)]
    keys = [key for key in found if not _counts_people(table, key)]
    of_values = set(values) - set(found)
    columns = [replace(column, holds_numbers=column in of_values) for column in table.columns]
    return series_in(replace(table, columns=columns), keys)


def _counts_people(table: DatedTable, key: Column) -> bool:
    return key.holds_numbers and len(set(table.texts(key))) >= _FEWEST_PEOPLE


def respondent_columns(table: DatedTable) -> list[Column]:
    """The columns that say who answered. With one row to a date, "Households" is a forecast."""
    if len(set(table.known_dates)) == len(table.known_dates):
        return []
    return [
        column for column in table.columns if _key(column) and _RESPONDENT.fullmatch(_key(column))
    ]


def realized_inflation(candidates: Sequence[DatedSeries]) -> list[DatedSeries]:
    """The series that are headed as the prices of a survey's own file, such as "CPI inflation"."""
    wide = [series for series in candidates if not isinstance(series, TargetSeries)]
    if found := [series for series in wide if _key(series.column) == "inflation"]:
        return found
    return list(filter(_may_be_realized, wide))


def _may_be_realized(series: DatedSeries) -> bool:
    heading = series.column.heading
    if "inflation" not in wording.in_english(heading).split() or wording.stated_horizon(heading):
        return False
    # Under a survey's title, "Inflation, current year" is a forecast too.
    titles = series.titles[:8] if wording.mentions_time(heading) else []
    return not wording.is_about_expectations(" | ".join((*series.labels, *titles)))


def own_label(series: DatedSeries) -> str:
    """The cell that would name the series' target: its heading, or the target of its rows."""
    return series.target if isinstance(series, TargetSeries) else series.column.heading


def _key(column: Column) -> str:
    return heading_key(before_bracket(column.heading))


def _headed(columns: Sequence[Column], headings: Sequence[str]) -> Column | None:
    by_key = {_key(column): column for column in reversed(columns)}
    return next((by_key[heading] for heading in headings if heading in by_key), None)


def _by_target(series: DatedSeries, targets: list[str]) -> list[TargetSeries]:
    rows = defaultdict(list)
    for index in series.indices:
        rows[targets[index]].append(index)
    return [
        TargetSeries(
            series.table,
            series.column,
            indices,
            (*series.keys, target),
            series.shared,
            True,
            target,
        )
        for target, indices in rows.items()
    ]
