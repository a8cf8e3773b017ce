"""The headings and sheets of the Philadelphia Fed's surveys.

In the Survey of Professional Forecasters, a variable's columns end in 1 for the past quarter, 2 for
the survey's own, 3 to 6 for the next four, and A to C for calendar years. The deflator is asked for
as a level, or published as dPGDP.

The same bank's Livingston survey asks each June and December for levels of the CPI. Forecasters are
given its level of two months before, CPI_BP.
"""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from slowtrend.data.surveys.horizons import Horizon
from slowtrend.data.tables.grid import Row
from slowtrend.data.tables.headings import heading_key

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
# The survey's short file of forecasts one and ten years ahead.
_SUMMARY = {
    "INFPGDP1YR": ("PGDP", Horizon("y", 1)),
    "INFCPI1YR": ("CPI", Horizon("y", 1)),
    "INFCPI10YR": ("CPI", Horizon("q4avg", 10)),
}
# Each of the Livingston survey's levels: what it is the level of, and the level that it grows from.
_LIVINGSTON_LEVELS = {
    "CPI_BP": (Horizon("m", -2), None),
    "CPI_ZM": (Horizon("m", 0), "CPI_BP"),
    "CPI_6M": (Horizon("m", 6), "CPI_BP"),
    "CPI_12M": (Horizon("m", 12), "CPI_BP"),
    "CPI_BY": (Horizon("cal", -1), None),
    "CPI_ZY": (Horizon("cal", 0), "CPI_BY"),
    "CPI_1Y": (Horizon("cal", 1), "CPI_ZY"),
    "CPI_2Y": (Horizon("cal", 2), "CPI_1Y"),
}


class Heading(NamedTuple):
    """What a column holds.

    Attributes:
        horizon: None for a column that is left out.
        base: if it holds price levels, the position of the level that it grows from.
        why_not: a sentence on why it is left out, with {} for the headings.
        level_of: if it holds price levels, the horizon at whose end they stand.
    """

    variable: str
    horizon: Horizon | None
    base: int | None = None
    why_not: str = ""
    level_of: Horizon | None = None


def variable_named(hint: str | None) -> str | None:
    """The variable that forecasts the prices called `hint`, such as CPIAUCSL or "core PCE"."""
    key = heading_key(hint or "")
    return next((name for name, form in _PRICE_NAMES.items() if re.search(form, key)), None)


def sheets_for(variable: str, sheets: Sequence[str]) -> list[str]:
    """A variable's sheet in a workbook of many, and that of its ten-year forecast."""
    return [s for name in (variable, f"{variable}10") for s in sheets if s.upper() == name]


def recognise(header: Row) -> dict[int, Heading]:
    """The Survey of Professional Forecasters' columns by position, counted from 0."""
    return _professional({header.text(i).upper(): i for i in range(len(header.cells))})


def published_columns(headings: Mapping[str, int]) -> dict[int, Heading]:
    """The columns of either survey by position, from each heading's position, those of dates too."""
    positions = {heading.upper(): position for heading, position in headings.items()}
    return _professional(positions) or _livingston(positions)


def _professional(positions: Mapping[str, int]) -> dict[int, Heading]:
    """Someone else's CPI1 may be one quarter ahead, so a variable must come with all its columns."""
    if "YEAR" not in positions or "QUARTER" not in positions:
        return {}
    found = {positions[text]: Heading(*_SUMMARY[text]) for text in _SUMMARY if text in positions}
    for text, position in positions.items():
        if not (match := _HEADING.fullmatch(text)):
            continue
        is_growth, variable, suffix = match.groups()
        stem = text.removesuffix(suffix)
        if suffix in _LONG_RUN:
            found[position] = Heading(variable, _LONG_RUN[suffix])
        elif not all(f"{stem}{n}" in positions for n in range(2 if is_growth else 1, 7)):
            continue
        elif not suffix.isdigit():
            why = "The calendar years ({}) were left out: they largely repeat the quarters."
            found[position] = Heading(variable, None, why_not=why)
        else:
            horizon = Horizon("h", int(suffix) - 2)
            level_of = horizon if variable == "PGDP" and not is_growth else None
            if suffix == "1":
                why = "{} is the quarter before the survey, which is no forecast."
                found[position] = Heading(variable, None, None, why, level_of)
            else:
                base = positions[f"{stem}{int(suffix) - 1}"] if level_of else None
                found[position] = Heading(variable, horizon, base, level_of=level_of)
    return found


def _livingston(positions: Mapping[str, int]) -> dict[int, Heading]:
    if "CPI_BP" not in positions:
        return {}
    why = "Levels that are no forecasts, or largely repeat the others, were left out: {}."
    found = {}
    for text, (level_of, base) in _LIVINGSTON_LEVELS.items():
        if text in positions and (base is None or base in positions):
            horizon = level_of if text in ("CPI_6M", "CPI_12M") else None
            found[positions[text]] = Heading(
                "CPI", horizon, positions[base] if base else None, why, level_of
            )
    if "CPI_10Y" in positions:
        found[positions["CPI_10Y"]] = Heading("CPI", Horizon("avg", 10))
    return found
