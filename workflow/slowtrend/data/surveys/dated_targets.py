"""Targets that are written as dates, in a long survey's rows or across the top of a wide one."""

import re
from functools import lru_cache

from slowtrend.data.surveys.horizons import LONGEST_YEARS
from slowtrend.data.surveys.targets import Target
from slowtrend.data.tables.dates import parse_date
from slowtrend.data.tables.grid import Grid, Row

_WHOLE_DATE = re.compile(r"\d+[-/.]\d+[-/.]\d+.*|\d{8}")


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
    if month_first := re.fullmatch(r"(0[1-9]|1[0-2])/(\d{4})", text):
        return Target.month(12 * int(month_first[2]) + int(month_first[1]) - 1)
    # Two digits would be read as a past year, and a bare number as one of Excel's days.
    if not re.search(r"\d{4}", text) or re.fullmatch(r"[\d.,]{1,7}", text):
        return None
    date = parse_date(text)
    if date is None or not date.is_within_year:
        return None
    quarter = date.month // 3
    return Target.quarters(quarter, quarter) if date.span == "quarter" else Target.month(date.month)


def doubt_whole_dates(labels: list[str]) -> list[str]:
    """A day stands for its month. Days that all open or all close a quarter may mean quarters."""
    days = [label for label in labels if _WHOLE_DATE.fullmatch(label)]
    seasons = {target.start % 3 for target in map(parse_target, days) if target}
    if seasons not in ({0}, {2}):
        return []
    return [
        f"Targets such as {days[0]!r} were read as a month on a year earlier. If they are "
        "quarters or years, write them like 2027Q2 or 2027."
    ]
