"""The released `data.surveys.wide` and `data.surveys.long`, over today's one reader."""

from dataclasses import replace

from slowtrend.data.surveys import philadelphia
from slowtrend.data.surveys.answers import Reading
from slowtrend.data.surveys.horizons import OwnHeadings, horizon_of_heading
from slowtrend.data.surveys.read import read_files
from slowtrend.data.surveys.series import TARGET_HEADINGS, VALUE_HEADINGS
from slowtrend.data.tables.grid import Grid, Row
from slowtrend.data.tables.headings import before_bracket, heading_key
from slowtrend.data.tables.read import DatedFile
from slowtrend.released.surveys.table import Options


def is_wide_header(row: Row, own: OwnHeadings) -> bool:
    headings = filter(None, map(row.text, range(len(row.cells))))
    is_named = any(heading in own or horizon_of_heading(heading) for heading in headings)
    return is_named or bool(philadelphia.recognise(row))


def long_columns(row: Row) -> tuple[int, int] | None:
    """The positions of the targets and the values, if this is a long survey's header."""
    keys = [heading_key(before_bracket(str(cell))) for cell in row.cells]
    targets = [keys.index(heading) for heading in TARGET_HEADINGS if heading in keys]
    values = [keys.index(heading) for heading in VALUE_HEADINGS if heading in keys]
    return (targets[0], values[0]) if targets and values else None


def read_wide(grid: Grid, header: Row, options: Options) -> Reading:
    """The forecasts in the table under `header`."""
    table = replace(grid, rows=grid.rows[grid.rows.index(header) :])
    file = DatedFile(grid.place, [table], options.first_quarter, options.decimal)
    return read_files([file], options.own, None, options.price_column)[0]


def read_long(grid: Grid, header: Row, columns: tuple[int, int], options: Options) -> Reading:
    """The same, with the targets and the values at the positions `columns`."""
    cells = list(header.cells)
    for position in long_columns(header) or ():
        cells[position] = ""
    cells[columns[0]], cells[columns[1]] = "target", "value"
    renamed = header._replace(cells=cells)
    rows = [renamed if row == header else row for row in grid.rows]
    return read_wide(replace(grid, rows=rows), renamed, options)
