"""A long survey: `quarter,target,value`, a row for each answer."""

import re
from collections import defaultdict
from functools import lru_cache

import numpy as np

from slowtrend.data.surveys.answers import Answer, Question, Reading
from slowtrend.data.surveys.grouping import group_answers
from slowtrend.data.surveys.horizons import LONGEST_YEARS, Horizon, horizon_of_heading
from slowtrend.data.surveys.table import Options, SurveyTable
from slowtrend.data.surveys.targets import Target
from slowtrend.data.tables.dates import readings
from slowtrend.data.tables.grid import Grid, Row
from slowtrend.data.tables.header import heading_key

# Of several in one header, the first here is taken.
_TARGET_HEADINGS = (
    *("target", "targetperiod", "targetdate", "targetyear", "targetquarter", "targetmonth"),
    *("forecastperiod", "horizon"),
)
_VALUE_HEADINGS = ("value", "point", "forecast", "answer", "mean", "median", "obsvalue")
_QUARTER = re.compile(
    r"(?<![a-z])(q|qtr|quarter|t|k|q?iv|q?i{1,3})(?![a-z])(?!\d\d:)", re.IGNORECASE
)
_WHOLE_DATE = re.compile(r"\d+[-/.]\d+[-/.]\d+.*|\d{8}")


def long_columns(row: Row) -> tuple[int, int] | None:
    """The positions of the targets and the values, if this is a long survey's header."""
    keys = [heading_key(re.split(r"[(\[]", str(cell))[0]) for cell in row.cells]
    target, value = (
        next((keys.index(name) for name in names if name in keys), None)
        for names in (_TARGET_HEADINGS, _VALUE_HEADINGS)
    )
    return None if target is None or value is None else (target, value)


def read_long(grid: Grid, header: Row, columns: tuple[int, int], options: Options) -> Reading:
    """A target is a date, a horizon's code, or a label whose horizon the user gives."""
    reading = Reading(grid.place)
    table = SurveyTable.below(grid, header, columns, options, reading)
    labels = [row.text(columns[0]) for row in table.rows]
    values = table.numbers(columns[1]).tolist()
    horizons: dict[str, Horizon | None] = {
        label: options.own.meet(label) if label in options.own else horizon_of_heading(label)
        for label in dict.fromkeys(labels)
    }
    skipped = [label for label, known in horizons.items() if label in options.own and not known]
    dated: list[Answer] = []
    coded: dict[Horizon, list[Answer]] = defaultdict(list)
    for row, month, label, value in zip(table.rows, table.months, labels, values, strict=True):
        if np.isnan(value) or label in skipped:
            continue
        if horizon := horizons[label]:
            coded[horizon].append(Answer(month, horizon.target(month), value, table.place(row)))
        else:
            target = target_in(grid, row, columns[0], month)
            dated.append(Answer(month, target, value, table.place(row)))
    headings = {horizon: label for label, horizon in reversed(horizons.items())}
    reading.questions += [
        Question(headings[horizon], horizon.meaning, horizon.code, horizon.target, answers)
        for horizon, answers in coded.items()
    ]
    group_answers(dated, options.own, reading)
    if skipped:
        reading.notes.append(f"Left out, as asked: {', '.join(map(repr, skipped))}.")
    _doubt_whole_dates([label for label, known in horizons.items() if not known], reading)
    others = table.other_columns(columns, options.price_column)
    table.check_repeats(labels, others, reading)
    table.report_unused(others, reading)
    return reading


def target_in(grid: Grid, row: Row, position: int, month: int) -> Target:
    """The target that a cell names, in a survey of that month."""
    target = parse_target(row.text(position))
    if target is None:
        raise grid.error(
            row,
            f"{row.quoted(position)} is not a target. Write a year, a quarter or a month, like "
            "2027, 2027Q2 or 2027Mar, or say what it means with --horizon 'LABEL=CODE'",
        )
    if abs(target.start // 12 - month // 12) > LONGEST_YEARS:
        raise grid.error(
            row,
            f"the target {row.quoted(position)} is more than {LONGEST_YEARS} years from the "
            "survey. Is the year mistyped?",
        )
    return target


@lru_cache(maxsize=4096)
def parse_target(text: str) -> Target | None:
    """A year, quarter or month. None for what has two readings, as 2027.2 and 01/03/2027 have."""
    if year := re.fullmatch(r"(\d{4})([.,]0+)?", text):
        return Target.year(int(year[1]))
    if iso_month := re.fullmatch(r"(\d{4})[-/](0[1-9]|1[0-2])", text):
        return Target.month(12 * int(iso_month[1]) + int(iso_month[2]) - 1)
    months = set(readings(text)) - {None}
    # Two digits would be read as a past year, and a bare number as one of Excel's days.
    if len(months) != 1 or not re.search(r"\d{4}", text) or re.fullmatch(r"[\d.,]{1,7}", text):
        return None
    month = months.pop()
    assert month is not None
    return Target.quarters(month // 3, month // 3) if _QUARTER.search(text) else Target.month(month)


def _doubt_whole_dates(labels: list[str], reading: Reading) -> None:
    """A day stands for its month. Days that all open or all close a quarter may mean quarters."""
    days = [label for label in labels if _WHOLE_DATE.fullmatch(label)]
    seasons = {target.start % 3 for target in map(parse_target, days) if target}
    if seasons in ({0}, {2}):
        reading.warnings.append(
            f"Targets such as {days[0]!r} were read as a month on a year earlier. If they are "
            "quarters or years, write them like 2027Q2 or 2027."
        )
