"""Values that break from their own series' past: other units, placeholders and typos.

Real shocks break from the past too, so distance alone is weak evidence. A value is named when it
is far from the past and also bears the mark of a slip: it would fit if it were in other units, or it
is a code for "missing", or the series returns at once. Only the newest value, which has no sequel
yet, is named for its distance alone, and it must be very far.

Every function takes the values that a series has, oldest first, in ordinary percent a year.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

PLACEHOLDER, STUCK, FAR = "a placeholder", "a value copied down", "a typo"

_FEWEST_BEFORE = 6  # values, without which a series has no past to break from
_MOST_BREAKS = 50  # in one series; more than that are its nature
_CODES = (0.0, -1.0, -9.0, -9.9, -9.99, 9.99, 99.0, 99.9, 99.99, -99.0, -99.9, -99.99)


class Slip(NamedTuple):
    """A way to write a rate wrongly, and the function that undoes it.

    A slip that a real shock can mimic is only believed in a run of at least `fewest` values.
    No value that it gives is beyond `largest`.
    """

    cause: str
    undo: Callable[[Any], Any]
    fewest: int = 1
    largest: float = np.inf


FRACTIONS = Slip("fractions (0.025 for 2.5%)", lambda x: 100 * x, largest=0.6)
GROSS = Slip("gross rates (1.025 for 2.5%)", lambda x: 100 * (x - 1), largest=1.6)
_TOO_LARGE = (
    Slip("a slipped decimal point", lambda x: x / 10),
    Slip("basis points (250 for 2.5%)", lambda x: x / 100),
    Slip("an index (102.5 for 2.5%)", lambda x: x - 100),
)
_SLIPS_OF_FORECASTS = (
    FRACTIONS,
    GROSS,
    *_TOO_LARGE,
    Slip("a slipped decimal point", lambda x: 10 * x),
    Slip("a wrong sign", lambda x: -x),
    Slip("rates for a quarter, not a year", lambda x: 4 * x, fewest=3),
    Slip("rates for a month, not a year", lambda x: 12 * x, fewest=2),
)


class Break(NamedTuple):
    """The values from `start` up to but not including `stop`, where `usual` was to be expected."""

    start: int
    stop: int
    cause: str
    usual: float


class _Past(NamedTuple):
    """For each value, what those before it say: NaN while there are too few of them.

    Attributes:
        level: the median of the latest ones.
        spread: a robust sd of their distances from their own `level`.
        record: the greatest of those distances.
    """

    level: np.ndarray
    spread: np.ndarray
    record: np.ndarray


def _past(values: np.ndarray, recent: int, memory: int, least_spread: float) -> _Past:
    series = pd.Series(values)
    level = series.rolling(recent, min_periods=1).median().shift()
    distances = (series - level).abs().shift().rolling(memory, min_periods=_FEWEST_BEFORE - 1)
    spread = np.maximum(distances.quantile(0.8) / 1.28, least_spread)  # a normal's 80% is 1.28 sd
    return _Past(level.to_numpy(), spread.to_numpy(), distances.max().to_numpy())


def breaks_in_forecasts(values: np.ndarray) -> list[Break]:
    """Return the breaks in the answers to one question of a survey."""
    return _all_breaks(values, _forecast_breaks)


def breaks_in_prices(
    values: np.ndarray, season: np.ndarray, year: int, *, from_levels: bool
) -> list[Break]:
    """Return the breaks in inflation as it was read, of which `season` is the seasonal part.

    There are `year` values in a year. Rates that we made `from_levels` cannot be in wrong units.
    """
    found = list(_repeats(values, year, from_levels))
    if not from_levels:
        found += _shrunken_prices(values, year)
    adjusted = values - season
    for each in found:
        adjusted[each.start : each.stop] = each.usual
    return found + _all_breaks(adjusted, lambda x: _price_breaks(x, year, from_levels))


def _all_breaks(values: np.ndarray, search: Callable[[np.ndarray], Iterator[Break]]) -> list[Break]:
    """Take the breaks one by one, and patch each so that it does not hide or feign the next."""
    values, found = values.copy(), []
    # The first values have no past, so they are set against those that follow them.
    for backward in search(values[::-1]):
        start, stop = len(values) - backward.stop, len(values) - backward.start
        is_opening_unit = start == 0 and backward.cause in (FRACTIONS.cause, GROSS.cause)
        is_opening_slip = stop <= _FEWEST_BEFORE and (backward.cause != FAR or start > 0)
        if is_opening_unit or is_opening_slip:
            found.append(backward._replace(start=start, stop=stop))
            values[start:stop] = backward.usual
            break
    while len(found) < _MOST_BREAKS:
        after = found[-1].stop if found else 0
        following = next((each for each in search(values) if each.start >= after), None)
        if following is None:
            break
        found.append(following)
        values[following.start : following.stop] = following.usual
    return found


def _forecast_breaks(values: np.ndarray) -> Iterator[Break]:
    past = _past(values, recent=3, memory=40, least_spread=0.05)
    distances = np.abs(values - past.level)
    is_odd = distances > np.maximum(4 * past.spread, 0.5)
    for start in np.flatnonzero(is_odd).tolist():
        value, usual, spread = values[start], past.level[start], past.spread[start]
        # A code that the series has had before, as a rounded survey has zero, is an answer.
        if _is_code(value) and value not in values[:start].round(6):
            stop = _end_of_run(np.isclose(values, value), start)
            if stop == len(values) or abs(values[stop] - usual) < distances[start] / 2:
                yield Break(start, stop, PLACEHOLDER, usual)
                continue
        slipped = _slipped(values, start, usual, spread, _SLIPS_OF_FORECASTS)
        is_far = distances[start] > max(10 * spread, 2 * past.record[start], 2.0, abs(usual) / 2)
        lasts = start + 1 < len(values) and abs(values[start + 1] - usual) > distances[start] / 4
        if slipped:
            yield slipped
        elif is_far and not lasts:
            yield Break(start, start + 1, FAR, usual)


def _price_breaks(values: np.ndarray, year: int, from_levels: bool) -> Iterator[Break]:
    past = _past(values, recent=2 * year, memory=10 * year, least_spread=0.3)
    distances = np.abs(values - past.level)
    distances[: 3 * year] /= 2  # a short past understates what is usual
    is_odd = (distances > 8) & (distances > 10 * past.spread) & (distances > 1.5 * past.record)
    # The US CPI's 2008Q4 is odd by that rule, at 14 points and 11 spreads. These go beyond it.
    is_far = (distances > 2 * past.record) & ((distances > 16) | (distances > 16 * past.spread))
    # And these go beyond any change in a sales tax.
    is_vast = (distances > 32) & (distances > 40 * past.spread)

    for start in np.flatnonzero(is_odd).tolist():
        usual = past.level[start]
        # The next two values: near 1 if the jump lasts, 0 if it passes, and -1 if it is undone.
        sequel = (values[start + 1 : start + 3] - usual) / (values[start] - usual)
        is_newest, passes = sequel.size == 0, (np.abs(sequel) < 0.25).all()
        slipped = _slipped(values, start, usual, past.spread[start], _TOO_LARGE)
        if not is_newest and abs(sequel[0] + 1) < 0.3:  # as after one wrong price level
            yield Break(start, start + 2, FAR, usual)
        elif from_levels:
            if (is_newest and is_far[start]) or (passes and is_vast[start]):
                yield Break(start, start + 1, FAR, usual)
        elif _is_code(values[start]):
            yield Break(start, _end_of_run(values == values[start], start), PLACEHOLDER, usual)
        elif slipped:
            yield slipped
        elif passes and is_far[start]:
            yield Break(start, start + 1, FAR, usual)


def _slipped(
    values: np.ndarray, start: int, usual: float, spread: float, slips: tuple[Slip, ...]
) -> Break | None:
    """Return the run from `start` that one of `slips` would bring back to the usual level."""
    value = values[start]
    possible = [slip for slip in slips if abs(value) < slip.largest]
    slip = min(possible, key=lambda slip: abs(slip.undo(value) - usual))
    if slip in (FRACTIONS, GROSS) and not is_round(value):
        # Such values seldom come about by chance, so they may fit more loosely.
        tolerance, least_distance = max(3 * spread, abs(usual) / 3), 4 * spread
    else:
        tolerance, least_distance = max(3 * spread, abs(usual) / 8), 8 * spread
    undone = slip.undo(values)
    fits = abs(undone[start] - usual) < tolerance and undone[start] * usual > 0
    # Near zero, any value is a multiple of some other.
    if not fits or abs(value - usual) < least_distance or abs(usual) < 0.5:
        return None

    stop = start + 1
    while stop < len(values):
        level = np.median(undone[max(start, stop - 8) : stop])
        if abs(values[stop] - level) < abs(undone[stop] - level):
            break
        stop += 1
    return Break(start, stop, slip.cause, usual) if stop - start >= slip.fewest else None


def _repeats(values: np.ndarray, year: int, from_levels: bool) -> Iterator[Break]:
    """Yield runs of one rate that are too long to be chance, given how often rates repeat."""
    rounded = values.round(6)
    starts = np.flatnonzero(np.append(True, np.diff(rounded) != 0)).tolist()
    for start, stop in zip(starts, [*starts[1:], len(values)], strict=True):
        is_zero, is_newest = rounded[start] == 0, stop == len(values)
        fewest = 1 if is_zero and is_newest else 2
        if from_levels:  # a rounded index stands still now and then
            fewest = 3 if year == 12 else 2
        if start < 3 * year or stop - start < fewest:
            continue
        before = rounded[max(start - 10 * year, 0) : start]
        usual = float(np.median(before[-2 * year :]))
        if abs(usual) <= 1:
            continue
        # `of_one` is the chance of one such value, and `most` the greatest chance of a whole run that
        # is still doubted. There are many past runs, so chance alone makes some of them long.
        if is_zero:
            near_zero = np.mean(np.abs(before) < abs(usual) / 4)
            is_coarse = from_levels and (before == 0).mean() > 0.05
            of_one = 0.5 if is_coarse else max(np.mean(before == 0), near_zero / 4, 0.005)
            chance, most = of_one ** (stop - start), 0.01 if is_newest else 1e-6
        else:
            of_one = max(np.mean(np.diff(before) == 0), 0.05)
            chance, most = of_one ** (stop - start - 1), 2e-4 if is_newest else 1e-7
        if chance < most:
            yield Break(start, stop, PLACEHOLDER if is_zero else STUCK, usual)


def _shrunken_prices(values: np.ndarray, year: int) -> Iterator[Break]:
    """Yield runs in fractions or gross rates. One such rate is ordinary, but a run is too calm."""
    for slip, centre in ((FRACTIONS, 0.0), (GROSS, 1.0)):
        is_close = np.abs(values - centre) < 0.2
        for start in np.flatnonzero(is_close & ~np.append(False, is_close[:-1])).tolist():
            stop = _end_of_run(is_close, start)
            around = np.append(values[:start][-3 * year :], values[stop:][: 3 * year])
            run = values[start:stop]
            if around.size < _FEWEST_BEFORE or run.size < 2 or is_round(run):
                continue
            usual = float(np.median(around))
            spread = max(float(np.std(around)), 0.3)
            # The chance that a true rate is as near the centre as the run's farthest one.
            width = 2 * np.abs(run - centre).max()
            density = np.exp(-0.5 * min((usual - centre) / spread, 2) ** 2) / (2.5 * spread)
            is_unlikely = (width * density) ** run.size < (1e-4 if stop == len(values) else 1e-6)
            if is_unlikely and abs(np.median(slip.undo(run)) - usual) < 3 * spread:
                yield Break(start, stop, slip.cause, usual)


def is_round(values: np.ndarray | float) -> bool:
    """Whether every value is a multiple of 0.05, as published rates often are and fractions not."""
    return bool(np.allclose(20 * values, np.round(20 * values), rtol=0, atol=1e-6))


def _is_code(value: float) -> bool:
    return bool(np.isclose(value, _CODES).any())


def _end_of_run(belongs: np.ndarray, start: int) -> int:
    others = np.flatnonzero(~belongs[start:])
    return start + int(others[0]) if others.size else len(belongs)
