"""Deciding what a series holds, by comparing every reading of it.

Each reading collects doubt: from how rare it is, from the inflation that it implies, and from
wording that says otherwise. One is accepted only if it is believable and clearly the least doubted.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from slowtrend.data import units
from slowtrend.data.price_files import wording
from slowtrend.data.price_files.believability import (
    doubt,
    implied,
    restarts_each_january,
    share_of_rises,
    signature,
)
from slowtrend.data.price_files.record import RATIOS, VALUES, YEARLY, Described
from slowtrend.data.tables.headings import heading_key
from slowtrend.errors import InputError, Undecided

# How rare each reading is among series that do not say what they hold.
_RARITY = {
    "M": {
        "index": 0.0,
        "monthly": 0.0,
        "year-on-year": 0.0,
        "previous-100": 1.0,
        "annualised": 1.5,
        "year-ago-100": 2.0,
    },
    "Q": {
        "index": 0.0,
        "annualised": 0.0,
        "year-on-year": 1.5,
        "previous-100": 1.5,
        "year-ago-100": 2.5,
        "quarterly": 3.0,
    },
}
_FAINT_ECHO = -0.15  # the autocorrelation of changes at a year
_MOSTLY = 0.85  # the share of years in which an unmistakable index rises
_MISTAKEN_FOR = {
    "index": "year-ago-100",
    "year-on-year": "annualised",
    "previous-100": "index",
    "year-ago-100": "index",
}
_CLEAR = 2.0  # the lead in doubt that settles a reading
_BELIEVABLE = 4.5  # the most doubt that values alone may leave
_AGAINST_HEADING, _AGAINST_TITLE, _AGAINST_HINT = 9.0, 5.0, 3.0
_LOW_RATE = 1.0  # percent a year


class Decision(NamedTuple):
    """`doubt` is a warning. A `ratio` is a change written as an index, with 100 for none."""

    values: str
    why: str
    doubt: str = ""
    ratio: bool = False


class Implied(NamedTuple):
    """The inflation that a reading gives, in percent a year: its mean, and that of the last year."""

    values: str
    mean: float
    last: float


class OpenUnits(Undecided):
    """No reading is clearly the best. `readings` has the possible ones, the likeliest first."""

    def __init__(self, message: str, readings: Sequence[Implied] = ()) -> None:
        super().__init__(message, ("--values", "UNITS"))
        self.readings = list(readings)


class _Said(NamedTuple):
    """Wording that fits some readings, and the doubt that it casts on the others."""

    fits: set[str]
    weight: float
    source: str


def flag(*kinds: str) -> str:
    """Each reading, and how to ask for it."""
    return " or ".join(f"{VALUES[kind]} (--values {kind})" for kind in kinds)


def decide(
    series: pd.Series, about: Described, given: str | None, *, usual: str | None = None
) -> Decision:
    """Raises `OpenUnits` if the wording and the values leave it open, or contradict each other.

    `usual` is the reading that the file's format prescribes. The values must speak clearly against it.
    """
    frequency = series.index.freqstr[0]
    said = _statements(about, frequency)
    kinds = [*_RARITY[frequency], *(kind for each in said for kind in sorted(each.fits))]
    doubts = {kind: doubt(series, kind) for kind in dict.fromkeys([*kinds, given or "index"])}
    if given:
        return _as_asked(given, doubts)
    total = {kind: _total(kind, doubts[kind], said, frequency) for kind in doubts}
    is_headed = any(each.weight == _AGAINST_HEADING for each in said)
    if is_headed:  # only a believable level or ratio contradicts a heading
        levels = [kind for kind in ("index", *RATIOS.values()) if doubts[kind] <= _BELIEVABLE]
        total = {kind: total[kind] for kind in total if kind in (*said[0].fits, *levels)}
    ranked = sorted((kind for kind in total if total[kind] < math.inf), key=total.__getitem__)
    if not ranked:
        return Decision("annualised", "since nothing says otherwise")  # for the checks to name
    best = ranked[0]
    rivals = [kind for kind in ranked[1:] if total[kind] < total[best] + _CLEAR]
    support = [each for each in said if best in each.fits]
    is_believable = is_headed or doubts[best] <= _BELIEVABLE + sum(each.weight for each in support)
    if not any(_is_named(kind, said) for kind in VALUES):
        if usual and _stands(usual, best, series, doubts):
            return Decision(usual, "as a column called inflation is", doubt_annualised(series))
        if best in YEARLY and not signature(series).year < _FAINT_ECHO:
            rivals.append("annualised")  # any smooth series would otherwise pass for these
        if best == "annualised" and wording.names_a_change(about.tags):
            rivals.append("quarterly")  # an office's "percent change" is seldom at an annual rate
    _refuse_unusable(series, about, best, said)
    cause = _contradiction(best, said, about)
    if not cause and (rivals or not is_believable):
        cause = "is not clearly in any one unit"
        if best == "index" and not rivals:
            cause = "has values that look like price levels, but on an odd base, or like their logs"
    if cause:
        raise _open(series, about, cause, ranked)
    return _decision(series, best, doubts[best], support)


def _stands(usual: str, best: str, series: pd.Series, doubts: dict[str, float]) -> bool:
    """The usual reading gives way only to levels, to ratios, or to a clear echo after a year."""
    if (
        best == "index"
        or best in RATIOS.values()
        or doubts["index"] < min(doubts[usual], 2 * _CLEAR)
    ):
        return False
    _, year, size = signature(series)
    return not (best == "year-on-year" and year < -max(0.25, 3 / math.sqrt(size)))


def _total(kind: str, doubt_of_values: float, said: list[_Said], frequency: str) -> float:
    against = sum(each.weight for each in said if kind not in each.fits)
    rarity = 0.0 if _is_named(kind, said) else _RARITY[frequency].get(kind, _AGAINST_HEADING)
    return doubt_of_values + against + rarity


def _is_named(kind: str, said: list[_Said]) -> bool:
    return any(kind in each.fits and each.weight > _AGAINST_HINT for each in said)


def _statements(about: Described, frequency: str) -> list[_Said]:
    """What the heading says, and then the titles, unless the heading has named the units."""
    stated = wording.stated_values(about.tags)
    fits = wording.readings_that_fit(stated, frequency)
    if fits and stated not in wording.HINTS:
        return [_Said(fits, _AGAINST_HEADING, "its heading")]
    said = []
    if stated == "index" and wording.names_a_base(about.tags):
        said.append(_Said({"index"}, _AGAINST_TITLE, "its heading"))
    elif fits:
        said.append(_Said(fits, _AGAINST_HINT, "its heading"))
    in_titles = {wording.stated_values([title]) for title in about.titles}
    named = in_titles - {None, wording.UNUSABLE, *wording.HINTS}
    fits = set()
    for each in named or (() if said else in_titles):
        fits |= wording.readings_that_fit(each, frequency)
    if fits:
        said.append(_Said(fits, _AGAINST_TITLE if named else _AGAINST_HINT, "the table's title"))
    return said


def _as_asked(given: str, doubts: dict[str, float]) -> Decision:
    best = min(doubts, key=doubts.__getitem__)
    if (
        best == given
        or doubts[given] < doubts[best] + _BELIEVABLE
        or doubts[best] > 2 * _BELIEVABLE
    ):
        return Decision(given, "as asked", ratio=given in RATIOS.values())
    if best == RATIOS.get(given):
        warning = f"The values lie around 100, so they were read as {flag(best)}."
        return Decision(best, "by its values", warning, ratio=True)
    warning = f"The values look like {flag(best)}, and not like {VALUES[given]}."
    return Decision(given, "as asked", warning, ratio=given in RATIOS.values())


def _refuse_unusable(series: pd.Series, about: Described, best: str, said: list[_Said]) -> None:
    is_named = any(each.weight == _AGAINST_HEADING for each in said)
    by_title = wording.stated_values(about.titles) == wording.UNUSABLE and best != "index"
    stated = wording.stated_values(about.tags)
    if stated == "monthly" and series.index.freqstr != "M":
        raise InputError(
            f"{about.place}: {about.label!r} is headed as {VALUES[stated]}, but its rows are "
            "quarterly. Give the monthly rows, or say what it holds with --values"
        )
    by_heading = stated == wording.UNUSABLE
    if by_heading or (not is_named and by_title) or restarts_each_january(series):
        raise InputError(
            f"{about.place}: {about.label!r} seems to be a logarithm, a moving average or a change "
            "since December. Give the price index, or say what it holds with --values"
        )


def _contradiction(best: str, said: list[_Said], about: Described) -> str:
    """Why the best reading cannot be taken, if the heading speaks against it."""
    looks = "price levels" if best == "index" else VALUES[best]
    for each in said:
        if each.weight == _AGAINST_HEADING and best not in each.fits:
            headed = next(kind for kind in VALUES if kind in each.fits)
            return f"is headed as {VALUES[headed]}, but looks like {looks}"
    is_level = best == "index" or best in RATIOS.values()
    if is_level and not said and "inflation" in map(heading_key, about.tags):
        return "has values that look like price levels or ratios around 100, not rates"
    return ""


def _open(series: pd.Series, about: Described, cause: str, ranked: list[str]) -> InputError:
    numbers = series.to_numpy()
    place = about.where(series, series.first_valid_index())
    if fault := units.misfit_as_rate(numbers, numbers):
        return about.not_a_rate(series, series.index[fault[0]], fault[1])
    readings = [Implied(kind, *implied(series, kind)) for kind in ranked]
    lines = "; ".join(f"{x.mean:.1f}% and {x.last:.1f}% as {flag(x.values)}" for x in readings)
    return OpenUnits(
        f"{place}: {about.label!r} {cause}. Say which it is. Inflation on average, and in the "
        f"last year, would be {lines}",
        readings,
    )


def _decision(series: pd.Series, best: str, own_doubt: float, support: list[_Said]) -> Decision:
    is_ratio = best in RATIOS.values()
    named = [each for each in support if each.weight > _AGAINST_HINT or best == "index"]
    if named:
        return Decision(best, f"by {named[0].source}", ratio=is_ratio)
    if best == "index" and (own_doubt < _CLEAR or share_of_rises(series) > _MOSTLY):
        return Decision(best, "by its values")
    if best == "annualised" and series.index.freqstr != "M":
        why = f"since nothing says that they are {flag('quarterly', 'year-on-year')}"
        return Decision(best, why, doubt_annualised(series))
    looks = (
        "move as changes on the year do" if best == "year-on-year" else f"look like {VALUES[best]}"
    )
    warning = f"Nothing says what the values are, but they {looks}, and were read so."
    warning += f" They might instead be {flag(_MISTAKEN_FOR.get(best, 'year-on-year'))}."
    return Decision(best, "by its values", warning, is_ratio)


def doubt_annualised(series: pd.Series) -> str:
    """A warning, if quarterly values that were only presumed to be annualised look otherwise."""
    near, year, _ = signature(series)
    if near > 0.1 and year < -0.2:
        return f"The series is smooth enough to be {flag('year-on-year')}. Check that it is not."
    if 0.25 < series.mean() < _LOW_RATE and series.std() < _LOW_RATE:
        return (
            f"Inflation averages only {series.mean():.1f}% a year, and varies little. Check that "
            f"the values are not {flag('quarterly')}."
        )
    return ""
