"""Reading a survey from the files that a user has. docs/data-files.md lists the forms."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

import pandas as pd

from slowtrend.data.surveys import ecb, philadelphia
from slowtrend.data.surveys.answers import Reading, assemble, check_rates
from slowtrend.data.surveys.horizons import OwnHeadings
from slowtrend.data.surveys.long import long_columns, read_long
from slowtrend.data.surveys.monthly import MonthlyColumn, MonthlySurvey
from slowtrend.data.surveys.record import Survey
from slowtrend.data.surveys.table import Options
from slowtrend.data.surveys.wide import ADVICE, is_wide_header, read_wide
from slowtrend.data.tables.grid import Grid, Row, TableSource, read_bytes, read_grids
from slowtrend.data.tables.limits import LARGE, MAX_QUARTERS
from slowtrend.data.tables.packed import unpacked
from slowtrend.data.tables.quarterly import FEWEST_QUARTERS
from slowtrend.data.tables.values import interpretations
from slowtrend.data.tables.workbook import Workbook, is_workbook
from slowtrend.errors import InputError


class NoForecasts(InputError):
    """The source is a table, but no heading in it names a forecast."""


def read_survey(
    source: TableSource | Sequence[TableSource],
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
    source: TableSource | Sequence[TableSource],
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
    """Read a survey of inflation forecasts, wide or long, monthly or quarterly.

    Values stay in the survey's own terms, percent a year.

    Args:
        source: a file, a DataFrame, or a folder or zip of the ECB's rounds. Several are joined.
        horizons: what the user's own headings mean: {"Two years out": "y2"}, or a list of
            "Two years out=y2". The code `skip` leaves a column out.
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
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal: {decimal!r} is neither '.' nor ','")
    options = Options(OwnHeadings(horizons), price_column or "inflation", first_quarter, decimal)
    wanted = philadelphia.variable_named(hint)
    readings = list(_readings(sources, sheet, wanted, options))
    _check_contents(readings, options.own, minimum)
    for reading in readings if check_units else ():
        check_rates(reading)
    _doubt_variables(readings, wanted, hint)
    _tell_headings_apart(readings)
    first = sources[0]
    own_name = "survey" if isinstance(first, pd.DataFrame) else Path(str(first)).absolute().stem
    quarterly = assemble(name or own_name, readings)
    columns = [
        MonthlyColumn.from_question(question, reading.place)
        for reading in readings
        for question in reading.questions
    ]
    notes = dict.fromkeys(note for reading in readings for note in reading.notes)
    return MonthlySurvey(tuple(columns), quarterly, tuple(notes), quarterly.warnings)


def _readings(
    sources: list[TableSource], sheet: str | None, wanted: str | None, options: Options
) -> Iterator[Reading]:
    rounds: list[ecb.RoundFile] = []
    places = []
    for source in sources:
        is_path = isinstance(source, str | os.PathLike)
        if is_path and (files := ecb.round_files(Path(source).expanduser())):
            rounds += files
            places.append(str(source))
            continue
        sheets = _sheet_names(Path(source)) if is_path else []
        # Among several files, a sheet's name is meant for those that offer a choice.
        named = None if len(sources) > 1 and len(sheets) < 2 else sheet
        for chosen in _chosen_sheets(str(source) if is_path else "", sheets, named, wanted):
            grids = read_grids(source, sheet=chosen, or_only_sheet=bool(sheets), limits=LARGE)
            yield _read_table(grids, options)
    if rounds:
        place = places[0] + (" and the other rounds" if len(places) > 1 else "")
        yield ecb.read_rounds(rounds, place, sheet, options.own)


def _sheet_names(path: Path) -> list[str]:
    content = unpacked(read_bytes(path, LARGE), str(path), LARGE)
    return Workbook(content, str(path), LARGE).visible if is_workbook(content) else []


def _chosen_sheets(
    place: str, sheets: list[str], named: str | None, wanted: str | None
) -> Sequence[str | None]:
    """None stands for whichever sheet holds a survey."""
    if named is not None:
        return [named] if named in sheets or len(sheets) < 2 else str(named).split(",")
    choices = [name for name in philadelphia.VARIABLES if name in sheets]
    if not choices or len(sheets) < 2:
        return [None]
    if wanted in choices or len(choices) == 1:
        return philadelphia.sheets_for(wanted if wanted in choices else choices[0], sheets)
    listed = ", ".join(repr(",".join(philadelphia.sheets_for(name, sheets))) for name in choices)
    raise InputError(
        f"{place}: has forecasts of several price indexes. Choose with --sheet (sheet=): {listed}"
    )


def _read_table(grids: Iterable[Grid], options: Options) -> Reading:
    headed = [(grid, _header(grid, options.own)) for grid in grids]
    found = [(grid, header) for grid, header in headed if header]
    if len(found) > 1:
        names = ", ".join(repr(grid.sheet) for grid, _ in found)
        raise InputError(
            f"{found[0][0].place}: the sheets {names} all fit. Name one with --sheet (sheet=)"
        )
    if not found:
        raise _no_forecasts(max((grid for grid, _ in headed), key=lambda grid: len(grid.rows)))
    grid, header = found[0]
    if columns := long_columns(header):
        return read_long(grid, header, columns, options)
    return read_wide(grid, header, options)


def _header(grid: Grid, own: OwnHeadings) -> Row | None:
    """The first row that names a forecast. A title may do so too, but it stands alone."""
    fitting = [row for row in _above_numbers(grid) if long_columns(row) or is_wide_header(row, own)]
    return next((row for row in fitting if _width(row) > 1), fitting[-1] if fitting else None)


def _above_numbers(grid: Grid) -> list[Row]:
    """The rows at the top that may be the header: a later row's h1 is a long survey's target."""
    top = grid.rows[:100]
    is_data = [_width(row) > 1 and any(map(interpretations, row.cells[1:])) for row in top]
    first_two = (i for i in range(len(top) - 1) if is_data[i] and is_data[i + 1])
    if (end := next(first_two, None)) is None:
        return top
    return top[: end + 1 if end == 0 or _width(top[end]) > max(map(_width, top[:end])) else end]


def _width(row: Row) -> int:
    return sum(cell != "" for cell in row.cells)


def _no_forecasts(grid: Grid) -> NoForecasts:
    header = max(_above_numbers(grid), key=_width)
    headings = [header.quoted(i) for i, cell in enumerate(header.cells) if cell != ""]
    return NoForecasts(
        f"{grid.place}, row {header.number}: no heading says what it forecasts; this row has "
        f"{', '.join(headings[:12])}. {ADVICE}. A long survey needs the columns quarter, target "
        "and value"
    )


def _check_contents(readings: list[Reading], own: OwnHeadings, minimum: int) -> None:
    place = " and ".join(reading.place for reading in readings)
    questions = [question for reading in readings for question in reading.questions]
    for heading in own.unmet.values():
        read = ", ".join(repr(question.heading) for question in questions) or "none"
        doubts = "".join(f" {text}" for reading in readings for text in reading.warnings[-1:])
        raise InputError(
            f"{place}: --horizon names {heading!r}, but there is no such column. "
            f"Those read are {read}.{doubts}".removesuffix(".")
        )
    quarters = {answer.month // 3 for question in questions for answer in question.answers}
    if len(quarters) < max(minimum, 1):
        said = "".join(f" {text}" for r in readings for text in (*r.notes, *r.warnings))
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
