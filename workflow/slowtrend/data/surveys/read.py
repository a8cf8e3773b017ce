"""Reading surveys from the files that a user has. docs/data-files.md lists the forms."""

import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from slowtrend.data.quarterly import FEWEST_QUARTERS
from slowtrend.data.surveys import ecb, naming, philadelphia, wording
from slowtrend.data.surveys.answers import Reading
from slowtrend.data.surveys.forecasts import Decision, Forecast, decide
from slowtrend.data.surveys.horizons import OwnHeadings
from slowtrend.data.surveys.monthly import MonthlySurvey, gather_answers
from slowtrend.data.surveys.questions import read_questions
from slowtrend.data.surveys.record import Survey
from slowtrend.data.surveys.refusals import no_forecasts, not_a_target
from slowtrend.data.surveys.series import realized_inflation, survey_series
from slowtrend.data.tables.choose import listed, matching
from slowtrend.data.tables.limits import MAX_QUARTERS
from slowtrend.data.tables.read import DatedFile, FileSource, read_file
from slowtrend.data.tables.series import DatedSeries
from slowtrend.data.tables.table import DatedTable
from slowtrend.errors import InputError, Undecided, raise_together

_MOST_NAMED = 6  # of the columns that were not used, in the note on them


@dataclass(frozen=True)
class Rounds:
    """The ECB's survey, which has a file for each round, and no dates inside them."""

    place: str
    files: list[ecb.RoundFile]
    stem: str


SurveySource = FileSource | Rounds


def read_survey(
    source: SurveySource | Sequence[SurveySource],
    *,
    horizons: Mapping[str, str] | Iterable[str] | None = None,
    sheet: str | None = None,
    hint: str | None = None,
    name: str | None = None,
    price_column: str | None = None,
    first_quarter: str | None = None,
    decimal: str | None = None,
    check_units: bool = True,
    minimum: int = FEWEST_QUARTERS,
) -> Survey:
    """`read_monthly_survey`, with the answers averaged into quarters."""
    return read_monthly_survey(
        source,
        horizons=horizons,
        sheet=sheet,
        hint=hint,
        name=name,
        price_column=price_column,
        first_quarter=first_quarter,
        decimal=decimal,
        check_units=check_units,
        minimum=minimum,
    ).quarterly


def read_monthly_survey(
    source: SurveySource | Sequence[SurveySource],
    *,
    horizons: Mapping[str, str] | Iterable[str] | None = None,
    sheet: str | None = None,
    hint: str | None = None,
    name: str | None = None,
    price_column: str | None = None,
    first_quarter: str | None = None,
    decimal: str | None = None,
    check_units: bool = True,
    minimum: int = FEWEST_QUARTERS,
) -> MonthlySurvey:
    """Read surveys of inflation forecasts, of any layout and frequency, in percent a year.

    Args:
        source: a file, a DataFrame, or a folder or zip of the ECB's rounds. Several are joined.
        horizons: what columns forecast, where their headings do not say: {"Long run": "y5"}, or a
            list of "Long run=y5". The code `skip` leaves a column out.
        sheet: the workbook's sheet, or several between commas. Of the ECB's rounds, "core".
        hint: the prices' name, such as "CPIAUCSL", which picks the US survey's variable.
        name: the survey's name; by default the first file's, without its extension.
        price_column: the heading of a column of prices to pass over; by default "inflation".
        first_quarter: the quarter of the first row, for a table that has no dates.
        decimal: "." or ",", needed only for price levels that do not show their decimal mark.
        check_units: whether to refuse values that look like price levels or fractions.
        minimum: the fewest quarters with an answer.

    Raises:
        InputError: naming the file, the row and the cause.
    """
    sources = list(source) if isinstance(source, list | tuple) else [source]
    if not sources:
        raise InputError("name at least one survey file")
    own, variable = OwnHeadings(horizons), philadelphia.variable_named(hint)
    opened = [open_survey_file(each, sheet, first_quarter, decimal) for each in sources]
    files = []
    for file in opened:
        if isinstance(file, DatedFile):
            # Among several files, a sheet's name is meant for those that offer a choice.
            named = None if len(opened) > 1 and len(file.sheets) < 2 else sheet
            files += _sheets_to_read(file, named, variable)
    readings = read_files(files, own, variable, price_column)
    if rounds := [each for each in opened if isinstance(each, Rounds)]:
        place = rounds[0].place + (" and the other rounds" if len(rounds) > 1 else "")
        round_files = [file for each in rounds for file in each.files]
        readings.append(ecb.read_rounds(round_files, place, sheet, own))
    _check_contents(readings, own, minimum)
    _doubt_variables(readings, variable, hint)
    if variable in ("CORECPI", "COREPCE") or wording.is_core(hint or ""):
        _doubt_headline(readings, hint)
    _tell_headings_apart(readings)
    survey = gather_answers(name or opened[0].stem or "survey", readings, check_units)
    return _with_unused(survey, [series for reading in readings for series in reading.unused])


def open_survey_file(
    source: SurveySource,
    sheet: str | None = None,
    first_quarter: str | None = None,
    decimal: str | None = None,
) -> DatedFile | Rounds:
    """Read a source once, so that it can be searched for a sample, a survey and prices.

    If it has no sheet of just that name it is read whole, since the name may be a list of sheets, or
    be meant for another file.
    """
    if isinstance(source, Rounds):
        return source
    if isinstance(source, str | os.PathLike) and (files := ecb.round_files(Path(source))):
        return Rounds(str(source), files, Path(source).absolute().stem)
    if sheet is not None:
        with suppress(InputError):
            return read_file(source, sheet=sheet, first_quarter=first_quarter, decimal=decimal)
    return read_file(source, first_quarter=first_quarter, decimal=decimal)


def _sheets_to_read(file: DatedFile, named: str | None, variable: str | None) -> list[DatedFile]:
    """The sheets that the user names, or those of the US survey's variable, or else all as one."""
    if named is not None:
        return [only_sheet(file, name) for name in _sheet_names(file, str(named))]
    choices = [name for name in philadelphia.VARIABLES if name in file.sheets]
    if not choices or len(file.sheets) < 2:
        return [file]
    if variable not in choices and len(choices) > 1:
        sets = [",".join(philadelphia.sheets_for(name, file.sheets)) for name in choices]
        raise Undecided(
            f"{file.place}: has forecasts of several price indexes. Choose with --sheet (sheet=): "
            f"{', '.join(map(repr, sets))}",
            ["--sheet", "SHEET"],
        )
    chosen = variable if variable and variable in choices else choices[0]
    return [file.only(name) for name in philadelphia.sheets_for(chosen, file.sheets)]


def _sheet_names(file: DatedFile, named: str) -> list[str]:
    return [named] if named in file.sheets or len(file.sheets) < 2 else named.split(",")


def only_sheet(file: DatedFile, name: str) -> DatedFile:
    """A workbook's only sheet need not be called by its name."""
    if len(file.sheets) == 1 or not file.stem:
        return file
    if not file.sheets:
        raise InputError(f"{file.place}: a text file has no sheets, but {name!r} was asked for")
    for sheet in file.sheets:
        if sheet.strip().lower() == name.strip().lower():
            return file.only(sheet)
    raise InputError(f"{file.place}: no sheet {name!r}; it has {', '.join(file.sheets)}")


def read_files(
    files: list[DatedFile], own: OwnHeadings, variable: str | None, price_column: str | None
) -> list[Reading]:
    """A reading for each table that has forecasts. All that is open is raised as one error."""
    contents = [(file.place, _candidates(file, own, price_column)) for file in files]
    named = naming.named_series(contents, own)
    readings: list[Reading] = []
    errors: list[InputError] = []
    for place, candidates in contents:
        try:
            readings += _readings(place, decide(candidates, named, variable), own)
        except Undecided as error:
            errors.append(error)
    if errors and own.unmet:
        everything = [series for _, candidates in contents for series in candidates]
        raise _no_such_column(files[0].place, own, listed(everything))
    raise_together(errors)
    return readings


def _candidates(file: DatedFile, own: OwnHeadings, price_column: str | None) -> list[DatedSeries]:
    found = [series for table in file.tables for series in survey_series(table)]
    prices = matching(found, price_column) if price_column else realized_inflation(found)
    if len(prices) == 1 and not naming.is_named(prices[0], found, own):
        found.remove(prices[0])
    return naming.kept(file.place, found, own)


def _readings(place: str, decision: Decision, own: OwnHeadings) -> list[Reading]:
    by_table: dict[DatedTable, list[Forecast]] = defaultdict(list)
    for forecast in decision.forecasts:
        by_table[forecast.series.table].append(forecast)
    if not by_table:
        raise no_forecasts(place, decision.unused)
    if decision.unknown_targets:
        raise not_a_target(decision.unknown_targets[0])
    readings = [read_questions(forecasts, own) for forecasts in by_table.values()]
    notes = [why.format(_headings(some)) for why, some in decision.left_out.items()]
    readings[-1] = replace(
        readings[-1], notes=[*readings[-1].notes, *notes], unused=decision.unused
    )
    return readings


def _with_unused(survey: MonthlySurvey, unused: list[DatedSeries]) -> MonthlySurvey:
    """The same survey with one note, the last, on all the series that were not used."""
    if not unused:
        return survey
    advice = "To use one, give --horizon 'NAME=CODE'"
    note = f"Other series were not used: {_headings(unused)}. {advice}."
    names = [series.name for series in unused]
    if len({series.sheet for series in unused}) > 1:
        names = [f"{series.name} in {series.sheet or series.place!r}" for series in unused]
    quarterly = replace(survey.quarterly, notes=(*survey.quarterly.notes, note))
    return replace(survey, quarterly=quarterly, notes=(*survey.notes, note), unused=tuple(names))


def _headings(some: Sequence[DatedSeries]) -> str:
    names = [repr(series.heading[:60] or f"#{series.position}") for series in some[:_MOST_NAMED]]
    more = f" and {len(some) - _MOST_NAMED:,} more" if len(some) > _MOST_NAMED else ""
    return ", ".join(names) + more


def _no_such_column(place: str, own: OwnHeadings, choices: str) -> Undecided:
    names = list(own.unmet.values())
    if all(name in own.settings for name in names):
        given = " and ".join(f"{name}={own.settings[name]}" for name in names)
        return Undecided(f"{place}: --horizon {given} applies to nothing here. Leave it out")
    flags = []
    for name in names:
        if name in own.codes:
            flags += ["--horizon", f"NAME={own.codes[name]}"]
    return Undecided(
        f"{place}: --horizon names {' and '.join(map(repr, names))}, but there is no such column. "
        f"There are {choices}",
        flags,
        mistaken=names,
    )


def _check_contents(readings: list[Reading], own: OwnHeadings, minimum: int) -> None:
    place = " and ".join(reading.place for reading in readings)
    questions = [question for reading in readings for question in reading.questions]
    if own.unmet:
        unused = [series for reading in readings for series in reading.unused]
        names = [repr(question.heading) for question in questions]
        raise _no_such_column(place, own, ", ".join([*names, listed(unused)]).rstrip(", "))
    quarters = {answer.month // 3 for question in questions for answer in question.answers}
    if len(quarters) < max(minimum, 1):
        said = "".join(f" {text}" for each in readings for text in (*each.notes, *each.warnings))
        raise InputError(
            f"{place}: too few surveys: {len(quarters)} quarters with a forecast, where at least "
            f"{minimum} are needed.{said}".removesuffix(".")
        )
    if max(quarters) - min(quarters) >= MAX_QUARTERS:
        raise InputError(f"{place}: the surveys run past the limit of {MAX_QUARTERS:,} quarters")


def _doubt_variables(readings: list[Reading], wanted: str | None, hint: str | None) -> None:
    variables = list(dict.fromkeys(r.variable for r in readings if r.variable))
    if len(variables) > 1:
        readings[0].warnings.append(
            f"Forecasts of {' and '.join(variables)} were joined, as if of the same prices."
        )
    elif variables and wanted not in (None, variables[0]):
        readings[0].warnings.append(
            f"The survey forecasts {variables[0]}, but the prices ({hint}) look like {wanted}."
        )


def _doubt_headline(readings: list[Reading], hint: str | None) -> None:
    """Headline forecasts win over core ones, which is wrong if the prices are core."""
    for reading in readings:
        if any(wording.is_core(series.heading) for series in reading.unused):
            reading.warnings.append(
                f"The prices ({hint}) look like core, but the survey's forecasts of core inflation "
                "were not used. To use them instead, give --horizon core=keep."
            )


def _tell_headings_apart(readings: list[Reading]) -> None:
    """Two files may each have a y1. Both are kept, each with its own errors."""
    uses = Counter(question.heading for reading in readings for question in reading.questions)
    seen: Counter[str] = Counter()
    for reading in readings:
        for index, question in enumerate(reading.questions):
            if uses[question.heading] > 1:
                seen[question.heading] += 1
                heading = f"{question.heading} ({seen[question.heading]})"
                reading.questions[index] = question._replace(heading=heading)
                reading.notes.append(f"The column {heading!r} is from {reading.place}.")
