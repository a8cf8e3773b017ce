"""Deciding which of a file's series are forecasts of inflation, and of what.

The user's word comes first, then a publisher's known headings, then a code or a dated target as the
heading, and last what a heading says in words.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from slowtrend.data.surveys import ecb, philadelphia, rivals, wording
from slowtrend.data.surveys.dated_targets import parse_target
from slowtrend.data.surveys.horizons import (
    SKIP,
    Horizon,
    find_horizon,
    horizon_of_heading,
    months_before,
)
from slowtrend.data.surveys.refusals import several_fit, several_variables
from slowtrend.data.surveys.series import TargetSeries, own_label
from slowtrend.data.tables.columns import Column
from slowtrend.data.tables.series import DatedSeries
from slowtrend.data.tables.table import DatedTable


class Levels(NamedTuple):
    """A forecast of the price level at the end of `horizon`, and the level that it grows from."""

    horizon: Horizon
    base: Column
    base_horizon: Horizon


class Forecast(NamedTuple):
    """A series that is to be read.

    Attributes:
        horizon: None if the series has a dated target, such as 2027.
        told_by: what gave the horizon.
        variable: the US survey's name for the prices, if the headings are that survey's.
        shift: how many months each answer was given before the date of its row.
    """

    series: DatedSeries
    horizon: Horizon | None
    told_by: Literal["user", "publisher", "heading", "words"]
    levels: Levels | None = None
    variable: str | None = None
    shift: int = 0


@dataclass
class Decision:
    """What is to be done with each series of a file.

    Attributes:
        left_out: series under a sentence on why, with {} for their names.
        unused: those that are not known to be forecasts of inflation.
        unknown_targets: those of a long survey's that may be forecasts of anything.
    """

    forecasts: list[Forecast] = field(default_factory=list)
    left_out: dict[str, list[DatedSeries]] = field(default_factory=lambda: defaultdict(list))
    unused: list[DatedSeries] = field(default_factory=list)
    unknown_targets: list[TargetSeries] = field(default_factory=list)


def decide(
    candidates: Sequence[DatedSeries], named: Mapping[DatedSeries, str], variable: str | None
) -> Decision:
    """Sort one file's series.

    Args:
        named: the code that the user gave to a series.
        variable: the US survey's name for the prices, where a table forecasts several.
    """
    decision = Decision()
    by_table: dict[DatedTable, list[DatedSeries]] = defaultdict(list)
    for series in candidates:
        by_table[series.table].append(series)
    rest: list[DatedSeries] = []
    for own in by_table.values():
        rest += _take_known(own, named, variable, decision)

    headed = _headed(rest)
    worded = _worded([series for series in rest if series not in headed])
    # Naming a column whose heading is clear is no explanation, but a choice among such columns.
    chosen = [forecast.series for forecast in decision.forecasts if forecast.told_by == "user"]
    is_choosing = any(_stated_horizon(series, rivals.table_words(series)) for series in chosen)
    taken = {forecast.horizon for forecast in (*decision.forecasts, *headed.values())}
    worded = [each for each in worded if not is_choosing and each.horizon not in taken]
    decision.forecasts += _settle(list(headed.values()), must=True)
    decision.forecasts += _settle(worded, must=not decision.forecasts)
    decision.forecasts = [_with_named_base(forecast, named) for forecast in decision.forecasts]

    order = {series: position for position, series in enumerate(candidates)}
    decision.forecasts.sort(key=lambda forecast: order[forecast.series])
    used = {forecast.series for forecast in decision.forecasts}
    decision.unused = [series for series in rest if series not in used]
    read_from = {(series.table, series.keys[:-1]) for series in used}
    decision.unknown_targets = [
        series
        for series in decision.unused
        if isinstance(series, TargetSeries)
        and (series.table, series.keys[:-1]) in read_from
        and series not in headed
        and not _stated_horizon(series, "forecast")
    ]
    return decision


def _take_known(
    own: list[DatedSeries],
    named: Mapping[DatedSeries, str],
    variable: str | None,
    decision: Decision,
) -> list[DatedSeries]:
    """Decide on those of a table's series that the user or the publisher defines. Return the rest."""
    table = own[0].table
    positions = dict.fromkeys(table.date_headings, 0)
    positions |= {column.heading: column.position for column in table.columns}
    published = philadelphia.published_columns(positions)
    forecasts, rest = [], []
    for series in own:
        heading, code = published.get(series.position), named.get(series)
        levels = _published_levels(table, published, heading)
        rolling = ecb.months_to_target(series.id)
        if code == SKIP:
            decision.left_out["Left out, as asked: {}."].append(series)
        elif code and (horizon := find_horizon(code)):
            of = heading.variable if heading else None
            forecasts.append(Forecast(series, horizon, "user", levels, of, rolling))
        elif code:
            continue  # it is the base of other levels
        elif rolling:
            forecasts.append(Forecast(series, Horizon("m", rolling), "publisher", shift=rolling))
        elif heading and heading.horizon:
            forecasts.append(
                Forecast(series, heading.horizon, "publisher", levels, heading.variable)
            )
        elif heading:
            decision.left_out[heading.why_not].append(series)
        else:
            rest.append(series)
    if len({forecast.variable for forecast in forecasts} - {None}) > 1:
        fitting = [each for each in forecasts if each.variable in (None, variable)]
        if not any(each.variable for each in fitting):
            raise several_variables({each.series: each.variable for each in forecasts})
        others = [each.series for each in forecasts if each not in fitting]
        decision.left_out["Forecasts of other prices were left out: {}."] += others
        forecasts = fitting
    decision.forecasts += forecasts
    return rest


def _published_levels(
    table: DatedTable,
    published: Mapping[int, philadelphia.Heading],
    heading: philadelphia.Heading | None,
) -> Levels | None:
    if heading is None or heading.level_of is None or heading.base is None:
        return None
    (base,) = (column for column in table.columns if column.position == heading.base)
    base_horizon = published[heading.base].level_of
    assert base_horizon is not None
    return Levels(heading.level_of, base, base_horizon)


def _with_named_base(forecast: Forecast, named: Mapping[DatedSeries, str]) -> Forecast:
    """If the user names a base, the forecasts beside it that are of its size are levels too."""
    series = forecast.series
    for base, code in named.items():
        months = months_before(code)
        is_beside = base.table is series.table and base.keys == series.keys
        if months is not None and forecast.horizon and is_beside and _is_near(series, base):
            levels = Levels(forecast.horizon, base.column, Horizon("m", -months))
            return forecast._replace(levels=levels)
    return forecast


def _is_near(series: DatedSeries, base: DatedSeries) -> bool:
    values, levels = (x.table.numbers(x.column, among=x.indices) for x in (series, base))
    return bool(np.nanmedian(values / levels) > 0.7)


def _headed(candidates: Sequence[DatedSeries]) -> dict[DatedSeries, Forecast]:
    """The series whose heading is a code or a dated target. One date alone is no target."""
    found = {}
    dated = [series for series in candidates if parse_target(own_label(series))]
    is_dated = set(dated if len(dated) > 1 else ())
    for series in candidates:
        labels = (own_label(series), *series.keys, *series.column.labels)
        if horizon := next(filter(None, map(horizon_of_heading, labels)), None):
            found[series] = Forecast(series, horizon, "heading")
        elif series in is_dated or (isinstance(series, TargetSeries) and series in dated):
            found[series] = Forecast(series, None, "heading")
    return found


def _worded(candidates: Sequence[DatedSeries]) -> list[Forecast]:
    """The series of inflation whose headings state a horizon."""
    # Where some headings speak of expectations, the others are likely to hold what happened.
    marked = {x.table for x in candidates if wording.is_about_expectations(rivals.own_words(x))}
    horizons = {}
    for series in candidates:
        context = "" if series.table in marked else rivals.table_words(series)
        if isinstance(series, TargetSeries):
            context = f"forecast | {context}"
        horizon = _stated_horizon(series, context)
        if horizon and not rivals.is_something_else(series):
            horizons[series] = horizon
    return [Forecast(x, horizons[x], "words") for x in rivals.about_inflation(list(horizons))]


def _stated_horizon(series: DatedSeries, context: str) -> Horizon | None:
    """By the series' labels, which must agree.

    A table's only series also goes by the titles, and so does one that is headed just "Median".
    """
    context = f"{rivals.own_words(series)} | {context}"
    stated = {wording.stated_horizon(label, context) for label in series.labels} - {None}
    is_whole_table = series.is_only_column or wording.is_bare_statistic(series.heading)
    if not stated and is_whole_table and not series.keys:
        titles = filter(wording.is_about_inflation, series.titles[:8])
        stated = {wording.stated_horizon(title) for title in titles} - {None}
    return stated.pop() if len(stated) == 1 else None


def _settle(forecasts: list[Forecast], *, must: bool) -> list[Forecast]:
    """One forecast for each target. Where that is open, refuse if one `must` be had."""
    by_target: dict[Horizon | str, list[DatedSeries]] = defaultdict(list)
    for forecast in forecasts:
        by_target[forecast.horizon or own_label(forecast.series)].append(forecast.series)
    best = rivals.best_of_each(by_target)
    tied = {target: some for target, some in best.items() if len(some) > 1}
    if tied and must:
        raise several_fit(best)
    kept = {some[0] for some in best.values() if len(some) == 1}
    return [forecast for forecast in forecasts if forecast.series in kept]
