"""A wide survey: a row for each date, or date and respondent, and a column for each horizon."""

from collections import defaultdict

import numpy as np

from slowtrend.data.surveys import philadelphia
from slowtrend.data.surveys.answers import Answer, Question, Reading
from slowtrend.data.surveys.horizons import CODES, Horizon, OwnHeadings, horizon_of_heading
from slowtrend.data.surveys.table import Options, SurveyTable
from slowtrend.data.tables.grid import Grid, Row

ADVICE = (
    f"Say what a column forecasts with --horizon 'HEADING=CODE' (horizons=), where CODE is {CODES}"
)


def is_wide_header(row: Row, own: OwnHeadings) -> bool:
    headings = (cell for cell in map(row.text, range(len(row.cells))) if cell)
    return any(h in own or horizon_of_heading(h) for h in headings) or bool(
        philadelphia.recognise(row)
    )


def read_wide(grid: Grid, header: Row, options: Options) -> Reading:
    """The columns whose horizon the user gives, their heading spells, or the publisher defines."""
    reading = Reading(grid.place)
    published = philadelphia.recognise(header)
    horizons: dict[int, Horizon] = {}
    left_out: dict[str, list[int]] = defaultdict(list)
    for position in range(len(header.cells)):
        heading = header.text(position)
        if heading and heading in options.own:
            horizon, why_not = options.own.meet(heading), "Left out, as asked: {}."
        elif position in published:
            horizon, why_not = published[position].horizon, published[position].why_not
        elif not (horizon := horizon_of_heading(heading)):
            continue
        if horizon:
            horizons[position] = horizon
        else:
            left_out[why_not].append(position)
    variables = sorted({published[p].variable for p in horizons if p in published})
    if len(variables) > 1:
        raise grid.error(header, f"has forecasts of {' and '.join(variables)}. Keep those of one")
    reading.variable = variables[0] if variables else None

    known = [*horizons, *(position for some in left_out.values() for position in some)]
    table = SurveyTable.below(grid, header, known, options, reading)
    for position, horizon in horizons.items():
        base = published[position].base if position in published else None
        values = (
            table.numbers(position) if base is None else _growth(table, position, base, reading)
        )
        targets = {month: horizon.target(month) for month in set(table.months)}
        answers = [
            Answer(month, targets[month], value, table.place(row))
            for month, value, row in zip(table.months, values.tolist(), table.rows, strict=True)
            if not np.isnan(value)
        ]
        if answers:
            heading = header.text(position)
            reading.questions.append(
                Question(heading, horizon.meaning, horizon.code, horizon.target, answers)
            )
        else:
            left_out["Left out, being empty: {}."].append(position)
    reading.notes += [why.format(table.names(some)) for why, some in left_out.items()]
    others = table.other_columns(known, options.price_column)
    table.check_repeats([""] * len(table.rows), others, reading)
    table.report_unused(others, reading, "To use one, give --horizon 'HEADING=CODE'")
    return reading


def _growth(table: SurveyTable, position: int, base: int, reading: Reading) -> np.ndarray:
    """Compounded annual rates from two quarters' levels, as the publisher computes them."""
    later, earlier = (table.numbers(column, is_rate=False) for column in (position, base))
    for index in np.flatnonzero((later <= 0) | (earlier <= 0)):
        raise table.grid.error(table.rows[index], "has a price level that is not positive")
    reading.notes.append("Forecasts of the price level were turned into quarterly rates of growth.")
    return 100 * ((later / earlier) ** 4 - 1)
