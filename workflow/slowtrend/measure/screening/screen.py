"""Naming suspect data before the fit, and telling afterwards whether they drive the trend."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from slowtrend.errors import InputError
from slowtrend.measure.doubts import Doubt, describe_periods
from slowtrend.measure.observed import Observed, periods_a_year
from slowtrend.measure.screening import cells
from slowtrend.measure.screening.series import lasting_gap, looks_gross
from slowtrend.measure.units import in_percent
from slowtrend.report.text import listing

_RECENT_YEARS = 2  # within which a suspect value is shown beside the current trend
_MOST_NAMED = 8
# How many years behind the newest data a series may end: before a warning, and before an objection.
_STALE_YEARS, _TOO_STALE_PRICES, _TOO_STALE_SURVEY = 1, 2, 4
# Suspect values drive a trend if it moves by half its band without them, held within these limits.
_LEAST_PULL, _SURE_PULL = 0.1, 0.25  # points
_HIGH_INFLATION = 5.0  # percent a year, above which those limits grow in proportion

SeriesKey = tuple[str, str]


class Suspect(NamedTuple):
    """The values of one or more series, in the same `periods`, that look like the same slip."""

    keys: tuple[SeriesKey, ...]
    periods: pd.PeriodIndex
    subject: str
    doubt: Doubt


class Screening(NamedTuple):
    """What the check found: suspect values, and doubts about whole series."""

    suspects: Sequence[Suspect] = ()
    of_series: Sequence[Doubt] = ()
    is_trusted: bool = False

    @property
    def doubts(self) -> list[Doubt]:
        return [*(suspect.doubt for suspect in self.suspects), *self.of_series]


def screen(
    name: str,
    observed: Sequence[Observed],
    logged: bool,
    *,
    uncut: Sequence[Observed] = (),
    trusted: bool = False,
) -> Screening:
    """Check the series that a model is about to be given.

    Args:
        name: the sample's, for a refusal.
        logged: whether the rates are continuously compounded, and so were made by us.
        uncut: the same series, before the model's window was cut to where they overlap.
        trusted: whether the user vouched for the values. They are still named, but nothing is
            refused or objected to.
    """
    if not trusted:
        _refuse_gross_rates(name, observed, logged)
    of_series = [*_gaps(observed, logged), *_early_ends(observed, uncut or observed)]
    if trusted:
        of_series = [doubt._replace(objection="") for doubt in of_series]
    return Screening(_suspects(observed, logged), of_series, trusted)


def objections_to(
    suspects: Sequence[Suspect],
    observed: Sequence[Observed],
    trend_on: Callable[[Sequence[Observed]], Mapping[str, float]] | None,
    half_widths: Mapping[str, float],
) -> list[Doubt]:
    """Object to the current trend if it would be different without the suspect values.

    Args:
        trend_on: gives each measure's current value on other data, with no new fit. For a model
            that cannot, any recent suspect value is taken to drive the trend.
        half_widths: of each measure's band.
    """
    if not suspects:
        return []
    recent = [suspect for suspect in suspects if suspect.doubt.is_current]
    subjects = listing([suspect.subject for suspect in recent or suspects])
    objection = f"it rests on suspect values ({subjects})"
    if trend_on is None:
        return [Doubt(f"The trend may rest on {subjects}.", objection)] if recent else []

    with_them, without = trend_on(observed), trend_on(_without(observed, suspects))
    for measure, half_width in half_widths.items():
        pull = with_them[measure] - without[measure]
        limit = np.clip(half_width, _LEAST_PULL, _SURE_PULL)
        if abs(pull) > limit * max(1.0, abs(without[measure]) / _HIGH_INFLATION):
            # The size is not quoted, because the suspect values have bent the parameters too.
            warning = (
                f"Without {subjects}, the estimate would be {'lower' if pull > 0 else 'higher'}. "
                "Correct or empty those cells; if they are right, pass --trust-units "
                "(check_units=False)."
            )
            return [Doubt(warning, objection)]
    return []


def _without(observed: Sequence[Observed], suspects: Sequence[Suspect]) -> list[Observed]:
    remaining = []
    for series in observed:
        values = series.values.copy()
        for suspect in suspects:
            if series.key in suspect.keys:
                values[suspect.periods] = np.nan
        remaining.append(series._replace(values=values))
    return remaining


def _refuse_gross_rates(name: str, observed: Sequence[Observed], logged: bool) -> None:
    inflation = in_percent(observed[0].values, logged)
    for series in observed:
        values = in_percent(series.as_read, logged)
        is_made_by_us = logged and series.role != "survey"
        if not is_made_by_us and looks_gross(values, inflation):
            first = values.first_valid_index()
            raise InputError(
                f"{_place(series, first) or name}: {series.heading} is {values[first]:.5g} in {first}, "
                f"and the whole column looks like {cells.GROSS.cause}. Write percent a year. If the "
                "values are right, pass --trust-units (check_units=False)"
            )


def _suspects(observed: Sequence[Observed], logged: bool) -> list[Suspect]:
    """Breaks of several series in the same periods, with the same cause, make one suspect."""
    alike: dict[tuple, list[tuple[Observed, cells.Break]]] = defaultdict(list)
    for series in observed:
        known = series.values.dropna().index
        for found in _breaks(series, logged):
            periods = known[found.start : found.stop]
            if found.cause != cells.FAR or not _is_echoed(series, periods[0], observed):
                alike[tuple(periods), found.cause].append((series, found))

    suspects = []
    year = periods_a_year(observed[0].values)
    recently = observed[0].values.index[-1] - _RECENT_YEARS * year
    for (dates, cause), group in sorted(alike.items()):
        periods = pd.PeriodIndex(dates)
        series, found = group[0]
        span = str(periods[0]) if len(periods) == 1 else f"{periods[0]} to {periods[-1]}"
        subject = f"{listing([each.heading for each, _ in group])} in {span}"
        value = series.as_read[periods[0]]
        if series.role == "survey":
            value = in_percent(value, logged)
        place = _place(series, periods[0])
        warning = (
            f"Check {subject}{f' ({place})' if place else ''}: {value:.4g} stands where about "
            f"{found.usual:.1f} was usual, which looks like {cause}"
        )
        warning += " or a rare shock." if cause == cells.FAR else "."
        doubt = Doubt(warning, is_current=periods[-1] > recently)
        suspects.append(Suspect(tuple(each.key for each, _ in group), periods, subject, doubt))
    return _shortened(suspects)


def _shortened(suspects: list[Suspect]) -> list[Suspect]:
    """Keep the newest suspects apart, and put the rest in one warning."""
    if len(suspects) <= _MOST_NAMED:
        return suspects
    older, newer = suspects[: 1 - _MOST_NAMED], suspects[1 - _MOST_NAMED :]
    starts = pd.PeriodIndex(sorted({suspect.periods[0] for suspect in older}))
    doubt = Doubt(f"Other values look wrong too, in {describe_periods(starts)}.", is_current=False)
    return [*(suspect._replace(doubt=doubt) for suspect in older), *newer]


def _breaks(series: Observed, logged: bool) -> list[cells.Break]:
    as_read = series.as_read.dropna()
    if series.role == "survey":
        return cells.breaks_in_forecasts(in_percent(as_read, logged).to_numpy())
    season = (as_read - series.values.dropna()).to_numpy()
    year = periods_a_year(as_read)
    return cells.breaks_in_prices(as_read.to_numpy(), season, year, from_levels=logged)


def _is_echoed(series: Observed, period: pd.Period, observed: Sequence[Observed]) -> bool:
    """Whether another question's answer jumped the same way, as after real news."""
    if series.role != "survey":
        return False
    jump = series.values.dropna().diff()[period]
    others = [each for each in observed if each.role == "survey" and each is not series]
    return any(other.values.dropna().diff().get(period, 0.0) / jump > 0.3 for other in others)


def _place(series: Observed, period: pd.Period) -> str:
    """Return the file and row, if known. The file's folders are left off, since pages get forwarded."""
    if not series.places:
        return ""
    return re.split(r"[/\\]", series.places[series.values.index.get_loc(period)])[-1]


def _gaps(observed: Sequence[Observed], logged: bool) -> Iterator[Doubt]:
    """Warn of forecasts that have sat away from prices. If all have, the trend is not to be quoted."""
    inflation = in_percent(observed[0].values, logged)
    year = periods_a_year(inflation)
    asked = [each for each in observed if each.role == "survey" and not each.biased]
    if not asked:
        return
    newest = max(each.values.last_valid_index() for each in asked)
    asked = [each for each in asked if each.values.last_valid_index() > newest - year]
    gaps = {each.heading: lasting_gap(in_percent(each.values, logged), inflation) for each in asked}
    away = {heading: gap for heading, gap in gaps.items() if gap}
    if not away:
        return
    gap = max(away.values(), key=lambda gap: gap.years)
    side = "above" if gap.points > 0 else "below"
    warning = (
        f"The forecasts ({listing(list(away))}) have run {abs(gap.points):.1f} points {side} prices "
        f"for {gap.years} years: inflation has averaged {gap.inflation:.1f}% and the forecasts "
        f"{gap.forecasts:.1f}%. Check that they are of one index, in the same units. If they are "
        "biased, the model monthly can allow for that, with --biased."
    )
    objection = ""
    if len(away) == len(gaps):
        objection = f"it follows forecasts that have run {side} prices for {gap.years} years"
    yield Doubt(warning, objection)


def _early_ends(observed: Sequence[Observed], uncut: Sequence[Observed]) -> Iterator[Doubt]:
    """Warn of prices or surveys that stop long before the other data do."""
    year = periods_a_year(observed[0].values)
    last_explained = observed[0].values.index[-1]
    ends: dict[str, pd.Period] = {}
    for series in uncut:
        end = series.values.last_valid_index()
        if end is not None:
            ends[series.role] = max(end, ends.get(series.role, end))
    newest = max(ends.values())
    subjects = {"prices": "the prices", "core": "the core prices", "survey": "the forecasts"}
    for role, end in ends.items():
        if (newest - end).n <= _STALE_YEARS * year:
            continue
        warning = (
            f"{subjects[role].capitalize()} end in {end}, and the other data in {newest}. "
            "Is there a newer file?"
        )
        years_without = (last_explained - end).n / year
        is_too_stale = role == "prices" and years_without > _TOO_STALE_PRICES
        if role == "survey" and year == 4:  # underlying inflation by month can do without a survey
            is_too_stale = years_without > _TOO_STALE_SURVEY
        yield Doubt(warning, f"{subjects[role]} end in {end}" if is_too_stale else "")
