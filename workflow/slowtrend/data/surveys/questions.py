"""Reading the answers of one table's forecasts, and sorting them into questions."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from slowtrend.data.surveys import rivals, wording
from slowtrend.data.surveys.answers import LARGEST_FRACTION, Answer, Question, Reading
from slowtrend.data.surveys.dated_targets import doubt_whole_dates, parse_target
from slowtrend.data.surveys.forecasts import Forecast, Levels
from slowtrend.data.surveys.grouping import group_answers
from slowtrend.data.surveys.horizons import LONGEST_YEARS, Horizon, OwnHeadings
from slowtrend.data.surveys.refusals import header_place
from slowtrend.data.surveys.series import TargetSeries, own_label, respondent_columns
from slowtrend.data.surveys.targets import Target
from slowtrend.data.tables.series import DatedSeries, check_span
from slowtrend.data.tables.table import DatedTable
from slowtrend.errors import Undecided

# In percent. A typical forecast under the first may well be a month's change, and one over the
# second may well be a year's.
_LOW_FOR_A_YEAR, _HIGH_FOR_A_MONTH = 0.8, 1.5
_YEARS = {
    "cal": "A year as a target was read as average on average. Or give --horizon years=dec.",
    "dec": "A year as a target was read as December on December. Or give --horizon years=cal.",
}


def read_questions(forecasts: Sequence[Forecast], own: OwnHeadings) -> Reading:
    """All of `forecasts` are from one table."""
    table = forecasts[0].series.table
    _check_dates(table)
    variable = next((forecast.variable for forecast in forecasts if forecast.variable), None)
    reading = Reading(table.place, [], [*table.notes], [*table.warnings], variable)
    reading.is_daily = len(set(table.dates)) > 1.5 * len({date.month for date in table.dates})
    empty = []
    for forecast in forecasts:
        if forecast.horizon is None:
            continue
        question = _question(forecast, forecast.horizon)
        if question.answers:
            reading.questions.append(question)
            reading.notes += _explanation(forecast, question)
        else:
            empty.append(repr(question.heading))
    if empty:
        reading.notes.append(f"Left out, being empty: {', '.join(empty)}.")
    if dated := [forecast.series for forecast in forecasts if forecast.horizon is None]:
        _add_dated(dated, own, reading)
    if "values" in own.settings:
        _fractions_to_percent(reading, own)
    return reading


def _fractions_to_percent(reading: Reading, own: OwnHeadings) -> None:
    """Only a table that looks like fractions is changed, so another file's percent are safe."""
    sizes = [abs(answer.value) for question in reading.questions for answer in question.answers]
    if not sizes or np.quantile(sizes, 0.9) >= LARGEST_FRACTION:
        return
    own.mark_met("values")
    reading.notes.append(f"The values of {reading.place} were fractions, and were made percent.")
    for question in reading.questions:
        question.answers[:] = [each._replace(value=100 * each.value) for each in question.answers]


def _check_dates(table: DatedTable) -> None:
    dates = table.dates
    if dates[0].span == "year":
        cause = f"{table.written[0]!r} does not say when in the year the survey was; write 2020Q1"
        raise table.error(0, cause)
    one_row_each = {date.month: index for index, date in reversed(list(enumerate(dates)))}
    check_span(table, [one_row_each[month] for month in sorted(one_row_each)])


def _check_repeats(series: DatedSeries) -> None:
    """Rows of one date are averaged. A few among many single ones are a mistake, not a panel."""
    table = series.table
    first: dict[object, int] = {}
    repeats = [i for i in series.indices if first.setdefault(table.dates[i], i) != i]
    if repeats and 5 * len(repeats) < len(first) and not respondent_columns(table):
        earlier = table.rows[first[table.dates[repeats[0]]]]
        raise table.error(
            repeats[0],
            f"duplicate date: {table.written[repeats[0]]!r} is also in row {earlier.number}. If "
            "the rows are individual answers, add a column called id",
        )


def _values(series: DatedSeries, *, is_rate: bool = True) -> np.ndarray:
    return series.table.numbers(series.column, is_rate=is_rate, among=series.indices)


def _question(forecast: Forecast, horizon: Horizon) -> Question:
    series, levels, table = forecast.series, forecast.levels, forecast.series.table
    if not isinstance(series, TargetSeries):
        _check_repeats(series)
    months = [table.dates[index].month - forecast.shift for index in series.indices]
    values = _growth(series, levels, months) if levels else _values(series)
    target, meaning = horizon.target, horizon.meaning
    if levels and levels.horizon == horizon and horizon.kind == "m":
        target = partial(_span_of_levels, levels)
        meaning = (
            f"inflation at an annual rate, from {-levels.base_horizon.number} months before the "
            f"survey to {horizon.number} months after it"
        )
    targets = {month: target(month) for month in set(months)}
    answers = [
        Answer(month, targets[month], value, table.where(index))
        for index, month, value in zip(series.indices, months, values.tolist(), strict=True)
        if not np.isnan(value)
    ]
    heading = series.heading or f"#{series.position}"
    return Question(heading, meaning, horizon.code, target, answers, series)


def _span_of_levels(levels: Levels, month: int) -> Target:
    """From the middle of the base's period to the middle of the forecast's."""
    end, base = levels.horizon.target(month), levels.base_horizon.target(month)
    lag = end.start - base.start + (end.length - base.length) // 2
    return Target(end.start, end.length, lag)


def _growth(series: DatedSeries, levels: Levels, months: list[int]) -> np.ndarray:
    """Compounded annual rates from two price levels, as the Philadelphia Fed computes them."""
    table = series.table
    later = _values(series, is_rate=False)
    earlier = table.numbers(levels.base, among=series.indices)
    lags = np.array([_span_of_levels(levels, month).lag for month in months])
    for position in np.flatnonzero((later <= 0) | (earlier <= 0)).tolist():
        raise table.error(series.indices[position], "has a price level that is not positive")
    for position in np.flatnonzero(lags <= 0).tolist():
        raise table.error(series.indices[position], f"{series.name} is no later than its base")
    return 100 * ((later / earlier) ** (12 / lags) - 1)


def _explanation(forecast: Forecast, question: Question) -> Iterator[str]:
    if forecast.told_by == "words":
        series = forecast.series
        is_in_heading = any(map(wording.mentions_time, series.labels))
        subject = series.name if is_in_heading else f"The title over #{series.position}"
        yield f"{subject} was taken at its word, as {question.code}: a forecast of {question.meaning}."
    if forecast.levels:
        yield "Forecasts of the price level were turned into annual rates of growth."
    if forecast.shift:
        yield "The ECB dates its rolling forecasts by their targets. They were dated by their rounds."


def _add_dated(dated: list[DatedSeries], own: OwnHeadings, reading: Reading) -> None:
    """Add the questions that recur among targets such as 2027, 2027Q2 and 2027Mar."""
    answers = [answer for series in dated for answer in _dated_answers(series)]
    has_years = any(answer.target.length == 12 for answer in answers)
    about_months = [answer for answer in answers if answer.target.length == 1]
    # Brazil's Focus survey, which is known by its heading for targets, asks about December.
    is_focus = any(column.heading == "DataReferencia" for column in dated[0].table.columns)
    years = own.settings.get("years", "dec" if is_focus else "cal")
    if years == "dec":
        answers = list(map(_december_on_december, answers))
    if about_months and _are_monthly_changes(about_months, dated[0], own):
        reading.questions += _monthly_questions(about_months)
        reading.notes.append("A month as a target was read as its change on the month before.")
        monthly = set(about_months)
        answers = [answer for answer in answers if answer not in monthly]
    group_answers(answers, own, reading)
    if has_years:
        own.mark_met("years")
        reading.notes.append(_YEARS[years])
    reading.warnings += doubt_whole_dates([own_label(series) for series in dated])


def _dated_answers(series: DatedSeries) -> Iterator[Answer]:
    table, target = series.table, parse_target(own_label(series))
    assert target is not None
    for index, value in zip(series.indices, _values(series).tolist(), strict=True):
        month = table.dates[index].month
        if np.isnan(value):
            continue
        if abs(target.start // 12 - month // 12) > LONGEST_YEARS:
            raise table.error(
                index,
                f"the target {own_label(series)!r} is more than {LONGEST_YEARS} years from the "
                "survey. Is the year mistyped?",
            )
        yield Answer(month, target, value, table.where(index))


def _december_on_december(answer: Answer) -> Answer:
    if answer.target.length != 12:
        return answer
    return answer._replace(target=Target.month(answer.target.start + 11))


def _are_monthly_changes(answers: list[Answer], series: DatedSeries, own: OwnHeadings) -> bool:
    """Whether months are forecast on the month before. Only a survey of month after month does so."""
    own.mark_met("months")
    if "months" in own.settings:
        return own.settings["months"] == "mom"
    asked = {(answer.month, answer.target.start) for answer in answers}
    if not any({(month, start + 1), (month, start + 2)} <= asked for month, start in asked):
        return False
    words = f"{rivals.own_words(series)} | {rivals.table_words(series)}"
    typical = np.median([abs(answer.value) for answer in answers])
    if wording.says_monthly_change(words) and not wording.says_yearly_change(words):
        if typical < _HIGH_FOR_A_MONTH:
            return True
    elif wording.says_yearly_change(words) or typical >= _LOW_FOR_A_YEAR:
        return False
    raise Undecided(
        f"{header_place(series)}: the forecasts for single months are typically {typical:.2f}%. "
        "If each is the change on the month before, give --horizon months=mom. If it is the "
        "change on a year earlier, give --horizon months=yoy",
        ["--horizon", "months=MOM_OR_YOY"],
    )


def _monthly_questions(answers: list[Answer]) -> list[Question]:
    by_distance = defaultdict(list)
    for answer in answers:
        target = answer.target._replace(lag=1)
        by_distance[target.start - answer.month].append(answer._replace(target=target))
    horizons = [Horizon("mom", distance) for distance in sorted(by_distance) if distance >= 0]
    return [
        Question(each.code, each.meaning, each.code, each.target, by_distance[each.number])
        for each in horizons
    ]
