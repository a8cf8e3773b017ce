"""Months ("2026-04") and quarters ("2026Q1") in words, as dates, and as places on a time axis."""

from collections.abc import Iterable
from datetime import date

import numpy as np

from slowtrend.data.monthly import month_index
from slowtrend.data.quarters import quarter_index

# Not from the calendar module, whose names follow the user's locale while the page is in English.
MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)


def is_quarter(period: str) -> bool:
    return "Q" in period


def months_in(period: str) -> int:
    return 3 if is_quarter(period) else 1


def first_month(period: str) -> int:
    """The `month_index` of the period's first month."""
    return 3 * quarter_index(period) if is_quarter(period) else month_index(period)


def last_month(period: str) -> int:
    return first_month(period) + months_in(period) - 1


def first_day(period: str) -> date:
    year, month = divmod(first_month(period), 12)
    return date(year, month + 1, 1)


def middles(periods: Iterable[str]) -> np.ndarray:
    """The middle of each period in decimal years, so that 2026Q1 is 2026.125."""
    return np.array([(first_month(period) + months_in(period) / 2) / 12 for period in periods])


def in_words(period: str) -> str:
    """Such as "April 2026" or "Q1 2026", with a space that does not break."""
    year, month = divmod(first_month(period), 12)
    name = f"Q{month // 3 + 1}" if is_quarter(period) else MONTHS[month]
    return f"{name}\N{NO-BREAK SPACE}{year}"
