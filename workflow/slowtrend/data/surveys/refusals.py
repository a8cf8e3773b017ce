"""What is said when a survey leaves something open, with the flags that would settle it."""

from collections.abc import Mapping, Sequence

from slowtrend.data.surveys import rivals, wording
from slowtrend.data.surveys.horizons import CODES, Horizon
from slowtrend.data.surveys.series import TargetSeries, own_label
from slowtrend.data.tables.choose import listed, matching
from slowtrend.data.tables.series import DatedSeries
from slowtrend.data.tables.values import interpretations
from slowtrend.errors import Undecided

ADVICE = (
    "Say what a column forecasts with --horizon 'NAME=CODE' (horizons=). NAME is its heading, a "
    f"part of that, its id or its position. CODE is {CODES}"
)
_MOST_FLAGS = 4
_MOST_LISTED = 16
_LONGEST_NAME = 40
_LOWEST_INDEX = 50


class NoForecasts(Undecided):
    """The source is a table, but no heading in it names a forecast."""

    is_likely = False  # that it is a survey all the same, and not prices


def no_forecasts(place: str, candidates: Sequence[DatedSeries]) -> NoForecasts:
    """Offer a flag for each of the likeliest columns, and of many list those first."""
    if not candidates:
        return NoForecasts(f"{place}: has no column of numbers that could be a forecast")
    likely = rivals.prefer(candidates, lambda series: not rivals.is_something_else(series))
    likely = rivals.prefer(likely, lambda series: wording.is_about_expectations(series.heading))
    likely = rivals.about_inflation(likely)
    likely = rivals.prefer(likely, lambda series: wording.mentions_time(series.heading))
    likely = rivals.prefer(likely, lambda series: wording.is_median(series.heading))
    in_order = candidates
    if len(candidates) > _MOST_LISTED:
        in_order = list(dict.fromkeys([*likely, *candidates]))
    flags = []
    for series in likely[:_MOST_FLAGS]:
        flags += ["--horizon", f"{short_name(series, candidates)}=CODE"]
    message = (
        f"{header_place(likely[0])}: no heading says what it forecasts. The columns are "
        f"{listed(in_order, _MOST_LISTED)}. {ADVICE}. A long survey needs the columns quarter, "
        "target and value"
    )
    if fault := likely[0].table.fault:
        message += f".\nThe dates are open too. {fault}"
        flags += getattr(fault, "flags", ())
    error = NoForecasts(message, flags)
    error.is_likely = _looks_like_survey(likely)
    return error


def _looks_like_survey(likely: Sequence[DatedSeries]) -> bool:
    """They speak of expectations; or they do not speak of prices, and are too low for an index."""
    words = f"{rivals.own_words(likely[0])} | {rivals.table_words(likely[0])}"
    if wording.is_about_expectations(words):
        return True
    values: list[float] = []
    for series in likely[:_MOST_LISTED]:
        for index in series.indices[-12:]:
            values += interpretations(series.table.rows[index].cell(series.position - 1)).values()
    return not wording.is_about_inflation(words) and max(values, default=0) < _LOWEST_INDEX


def not_a_target(series: TargetSeries) -> Undecided:
    return Undecided(
        f"{series.table.where(series.indices[0])}: {series.target[:40]!r} is not a target. Write a "
        "year, a quarter or a month, like 2027, 2027Q2 or 2027Mar, or say what it means with "
        f"--horizon 'LABEL=CODE', where CODE is skip, or {CODES}",
        ["--horizon", f"{series.target}=CODE"] if series.target else [],
    )


def several_fit(best: Mapping[Horizon | str, Sequence[DatedSeries]]) -> Undecided:
    """`best` has the series that may be the forecast of each horizon, or of each dated target."""
    tied = {target: some for target, some in best.items() if len(some) > 1}
    lines, flags = [], []
    for target, some in list(tied.items())[:_MOST_FLAGS]:
        code = target.code if isinstance(target, Horizon) else target
        lines.append(f"\n  {code}: {listed(some, _MOST_LISTED)}")
    first = next(iter(tied.values()))
    if all(len({series.sheet for series in some}) == len(some) for some in tied.values()):
        advice, flags = "Name a sheet with --sheet (sheet=)", ["--sheet", "SHEET"]
    elif all(isinstance(target, Horizon) for target in best) and not first[0].keys:
        advice = "Name each one that you want with --horizon 'NAME=CODE' (horizons=)"
        for target in best:
            assert isinstance(target, Horizon)
            flags += ["--horizon", f"NAME={target.code}"]
    else:
        advice = (
            "Keep those that you want with --horizon 'NAME=keep' (horizons=), where NAME is any "
            "of the words that tell them apart. If they are individual answers, call that column id"
        )
        flags = ["--horizon", "NAME=keep"]
    cause = f"several series forecast the same thing. {advice}"
    return Undecided(f"{header_place(first[0])}: {cause}.{''.join(lines)}", flags)


def several_variables(variables: Mapping[DatedSeries, str | None]) -> Undecided:
    names = sorted(filter(None, set(variables.values())))
    others = [series for series, name in variables.items() if name and name != names[0]]
    return Undecided(
        f"{header_place(others[0])}: has forecasts of {' and '.join(names)}. Keep those of one",
        [word for series in others for word in ("--horizon", f"{own_label(series)}=skip")],
    )


def header_place(series: DatedSeries) -> str:
    """The file, sheet and row of the series' heading."""
    table = series.table
    return table.grid.where(table.header) if table.header and not table.grid.turned else table.place


def short_name(series: DatedSeries, among: Sequence[DatedSeries]) -> str:
    """A name that picks this series and no other, for the user to type."""
    position = f"#{series.position}"
    names = [series.heading] if len(series.heading) <= _LONGEST_NAME else []
    for name in filter(None, (*names, series.id, position, series.heading)):
        if matching(among, name) == [series]:
            return name
    return f"{series.sheet};{position}" if series.sheet else series.heading or position
