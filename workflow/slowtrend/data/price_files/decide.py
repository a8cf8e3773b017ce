"""Deciding what a series holds, from its wording and its values."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from slowtrend.data.price_files import wording
from slowtrend.data.price_files.record import VALUES, Described
from slowtrend.data.tables.header import heading_key
from slowtrend.errors import InputError

_FEWEST_TO_JUDGE = 20
_LOW_RATE = 1.0  # percent a year


class Decision(NamedTuple):
    """`doubt` is a warning. A `ratio` is a change written as an index, with 100 for none."""

    values: str
    why: str
    doubt: str = ""
    ratio: bool = False


def flag(*kinds: str) -> str:
    """Each reading, and how to ask for it."""
    return " or ".join(f"{VALUES[kind]} (--values {kind})" for kind in kinds)


def decide(series: pd.Series, about: Described, given: str | None) -> Decision:
    """Raises `InputError` if the wording and the values leave it open, or contradict each other."""
    monthly, x = series.index.freqstr == "M", series.dropna().to_numpy()
    stated, source = wording.stated_values(about.tags), "its heading"
    in_titles = wording.stated_values(about.titles)
    if stated is None or (stated == "index" and in_titles and not _is_level(x, monthly)):
        stated, source = in_titles, "the table's title"
    is_level = _is_level(x, monthly)
    if source != "its heading" and stated != "index" and is_level and _rises(x):
        stated = None  # a footnote, or the title of other columns
    ratio = stated != "index" and wording.is_ratio([*about.tags, *about.titles]) and x.min() > 50
    if stated == wording.PREVIOUS_PERIOD:
        stated = "monthly" if monthly else "quarterly"

    def refuse(cause: str, *kinds: str) -> InputError:
        place = about.where(series, series.first_valid_index())
        return InputError(f"{place}: {about.label!r} {cause}. Say which it is: {flag(*kinds)}")

    if given:
        doubted = is_level and given != "index" and not ratio
        doubt = f"The values look like {flag('index')}, and not like {VALUES[given]}." * doubted
        return Decision(given, "as asked", doubt, ratio and given != "index")
    if stated == wording.UNUSABLE:
        raise InputError(
            f"{about.place}: {about.label!r} seems to be a logarithm, a moving average or a change "
            "since December. Give the price index, or say what it holds with --values"
        )
    if stated in VALUES and stated != "index":
        if is_level and _rises(x) and not ratio:
            raise refuse(
                f"is headed as {VALUES[stated]}, but looks like price levels", stated, "index"
            )
        return Decision(stated, f"by {source}", ratio=ratio)
    if is_level:
        if stated != "index" and (x.max() < 20 or "inflation" in map(heading_key, about.tags)):
            raise refuse("has values that look like price levels, not rates", "index", "annualised")
        return Decision("index", f"by {source}" if stated else "by its values")
    return _kind_of_rate(series, monthly) or _open(about, stated, monthly)


def _open(about: Described, stated: str | None, monthly: bool) -> Decision:
    if monthly or stated == "index":
        kinds = ("monthly" if monthly else "quarterly", "year-on-year", "annualised", "index")
        raise InputError(
            f"{about.place}: neither the heading nor the values of {about.label!r} settle what it "
            f"holds. Say which: {flag(*kinds)}"
        )
    return Decision("annualised", "since nothing says otherwise")


def doubt_annualised(series: pd.Series) -> str:
    """A warning, if quarterly values that were only presumed to be annualised look otherwise."""
    near, year = _signature(series, 4)
    if near > 0.1 and year < -0.2:
        return f"The series is smooth enough to be {flag('year-on-year')}. Check that it is not."
    if 0.25 < series.mean() < _LOW_RATE and series.std() < _LOW_RATE:
        return (
            f"Inflation averages only {series.mean():.1f}% a year, and varies little. Check that "
            f"the values are not {flag('quarterly')}."
        )
    return ""


def _rises(x: np.ndarray) -> bool:
    changes = np.diff(x)
    return bool((changes > 0).sum() >= 0.8 * np.count_nonzero(changes) > 0)


def _is_level(x: np.ndarray, monthly: bool) -> bool:
    """High inflation is volatile. A price index is smooth, or else it seldom falls."""
    if x.min() <= 0:
        return False
    step = np.median(np.abs(np.diff(np.log(x))))
    smooth = np.median(x) > 25 and step < (0.012 if monthly else 0.025)
    return bool(smooth or (_rises(x) and (x.size >= 2 * _FEWEST_TO_JUDGE or np.median(x) > 25)))


def _signature(series: pd.Series, year: int) -> tuple[float, float]:
    """The rank autocorrelations of the changes, at one period and at a year.

    A change on the year takes in each shock for a year and then drops it, so they are about 0 and
    −0.5. For the rates of single periods they are below zero, and about zero or above.
    """
    changes = series.diff().rank()
    if changes.count() < _FEWEST_TO_JUDGE or changes.std() == 0:
        return math.nan, math.nan
    return changes.autocorr(1), changes.autocorr(year)


def _kind_of_rate(series: pd.Series, monthly: bool) -> Decision | None:
    near, year = _signature(series, 12 if monthly else 4)
    if near > -0.05 and year < -max(0.2 if monthly else 0.25, 3 / math.sqrt(series.count())):
        doubt = (
            "Nothing says what the values are, but they move as changes on the year do, and were "
            f"read so. They might instead be {flag('annualised')}."
        )
        return Decision("year-on-year", "by its values", doubt)
    return None
