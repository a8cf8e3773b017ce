"""The headings and sheets of the Philadelphia Fed's Survey of Professional Forecasters.

A variable's columns end in 1 for the past quarter, 2 for the survey's own, 3 to 6 for the next
four, and A to C for calendar years. The deflator is asked for as a level, or published as dPGDP.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from slowtrend.data.surveys.horizons import Horizon
from slowtrend.data.tables.grid import Row
from slowtrend.data.tables.header import heading_key

# Each variable, and what may name its prices. Core comes first, since "core CPI" holds "CPI".
_PRICE_NAMES = {
    "CORECPI": r"corecpi|cpicore|cpilfe",
    "COREPCE": r"corepce|pcecore|pcepilfe|jcxfe|dpccr",
    "PCE": r"pce",
    "PGDP": r"gdp|deflator|pqvqd",
    "CPI": r"cpi",
}
VARIABLES = ("CPI", "CORECPI", "PCE", "COREPCE", "PGDP")
_LONG_RUN = {"5YR": Horizon("q4avg", 5), "10": Horizon("q4avg", 10)}
_HEADING = re.compile(r"(D(?=PGDP))?(CORECPI|COREPCE|CPI|PCE|PGDP)([1-6A-C]|5YR|10)")


class Heading(NamedTuple):
    """What a column holds.

    Attributes:
        horizon: None for a column that is left out.
        base: if it holds price levels, the position of the quarter before's.
        why_not: a sentence on why it is left out, with {} for the headings.
    """

    variable: str
    horizon: Horizon | None
    base: int | None = None
    why_not: str = ""


def variable_named(hint: str | None) -> str | None:
    """The variable that forecasts the prices called `hint`, such as CPIAUCSL or "core PCE"."""
    key = heading_key(hint or "")
    return next((name for name, form in _PRICE_NAMES.items() if re.search(form, key)), None)


def sheets_for(variable: str, sheets: Sequence[str]) -> list[str]:
    """A variable's sheet in a workbook of many, and that of its ten-year forecast."""
    return [s for name in (variable, f"{variable}10") for s in sheets if s.upper() == name]


def recognise(header: Row) -> dict[int, Heading]:
    """The survey's columns by position, in a header that is evidently the publisher's.

    Someone else's CPI1 may be one quarter ahead, so a variable must come with all of its columns.
    """
    positions = {header.text(i).upper(): i for i in range(len(header.cells))}
    if "YEAR" not in positions or "QUARTER" not in positions:
        return {}
    found = {}
    for text, position in positions.items():
        if not (match := _HEADING.fullmatch(text)):
            continue
        is_growth, variable, suffix = match.groups()
        stem = text.removesuffix(suffix)
        is_level = variable == "PGDP" and not is_growth
        if suffix in _LONG_RUN:
            found[position] = Heading(variable, _LONG_RUN[suffix])
        elif not all(f"{stem}{n}" in positions for n in range(2 if is_growth else 1, 7)):
            continue
        elif suffix == "1":
            why = "{} is the quarter before the survey, which is no forecast."
            found[position] = Heading(variable, None, why_not=why)
        elif suffix.isdigit():
            base = positions[f"{stem}{int(suffix) - 1}"] if is_level else None
            found[position] = Heading(variable, Horizon("h", int(suffix) - 2), base)
        else:
            why = "The calendar years ({}) were left out: they largely repeat the quarters."
            found[position] = Heading(variable, None, why_not=why)
    return found
