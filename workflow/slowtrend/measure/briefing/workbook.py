"""`trend.xlsx`: a briefing's numbers for a spreadsheet, with real dates and no formulas."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime
from io import BytesIO
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import xlsxwriter

from slowtrend import __version__
from slowtrend.common.files import replacing
from slowtrend.measure.briefing import sentences
from slowtrend.measure.briefing.measures import measures_of
from slowtrend.measure.briefing.record import Briefing
from slowtrend.models.trend_models import TREND_MODELS
from slowtrend.report.exhibit import STAMP
from slowtrend.report.periods import first_day
from slowtrend.report.text import percent

_FIRST_DATE = date(1900, 3, 1)  # spreadsheets have no earlier dates, or disagree on them
_CREATED = datetime(2000, 1, 1)  # so that the same result gives the same bytes
_QUANTILES = {"q05": "5%", "q16": "16%", "q25": "25%", "q75": "75%", "q84": "84%", "q95": "95%"}


class _Sheet(NamedTuple):
    """`widths` are those of the first columns, in characters."""

    name: str
    table: pd.DataFrame
    widths: Sequence[int] = ()


def _dated(table: pd.DataFrame) -> pd.DataFrame:
    """A table by period, with the period's first day and its label as the first two columns."""
    table = table.rename_axis(index="Period", columns=None).reset_index()
    table.insert(0, "Date", table["Period"].map(first_day))
    return table.sort_values("Date", kind="stable")


def _about(briefing: Briefing) -> pd.DataFrame:
    measures = measures_of(briefing)
    rows: list[tuple[str, str | float]] = [("Series", briefing.name)]
    if briefing.simulated:
        rows.append(("Warning", STAMP))
    rows.append(("Warning" if briefing.objections else "In short", sentences.opening(briefing)))
    rows += [("Warning", warning) for warning in (*briefing.cautions, *briefing.warnings)]
    rows += [(measure.label, f"{measure.meaning}.") for measure in measures]
    rows += [
        ("Target", briefing.target),
        (
            "Units",
            "Percent a year; changes are in percentage points. A date is a period's first day.",
        ),
        ("Paths", f"Medians with {percent(briefing.coverage)} bands, given the data to each date."),
        ("With hindsight", "The same, given all the data."),
        ("Forecast", "Quantiles of each quarter's inflation, at an annual rate."),
        ("Inflation", "The change in prices on a year earlier."),
        ("Model", TREND_MODELS[briefing.model].about),
        ("Made with", f"slowtrend {__version__}"),
    ]
    rows += [("Note", note) for note in briefing.notes]
    return pd.DataFrame(rows, columns=["Item", "Details"])


def _paths(briefing: Briefing, kind: str) -> pd.DataFrame:
    columns = {}
    for measure in measures_of(briefing):
        path = measure.filtered if kind == "filtered" else measure.smoothed
        columns[measure.label] = path["median"]
        columns[f"{measure.label}, lower"] = path["lower"]
        columns[f"{measure.label}, upper"] = path["upper"]
    return _dated(pd.DataFrame(columns))


def _long(table: pd.DataFrame) -> pd.DataFrame:
    """A table with a column `period`, dated, and with its headings as words."""
    table = table.set_index("period").dropna(axis=1, how="all")
    return _dated(table.rename(columns=lambda name: name.replace("_", " ").capitalize()))


def _sheets(briefing: Briefing) -> Iterator[_Sheet]:
    yield _Sheet("About", _about(briefing), (22, 110))
    yield _Sheet("Paths", _paths(briefing, "filtered"))
    yield _Sheet("With hindsight", _paths(briefing, "smoothed"))
    forecast = briefing.forecast.set_index("quarter")
    yield _Sheet("Forecast", _dated(forecast.rename(columns=_QUANTILES | {"median": "Median"})))
    if not briefing.inflation.empty:
        rates = briefing.inflation.pivot(index="period", columns="series", values="rate")
        rates = rates[[series for series in ("prices", "core") if series in rates]]
        headings = {"prices": "Inflation", "core": "Core inflation"}
        yield _Sheet("Inflation", _dated(rates.rename(columns=headings)))
    if not briefing.answers.empty:
        yield _Sheet("Surveys", _long(briefing.answers), (12, 12, 40))
    if not briefing.changes.empty:
        yield _Sheet("Since last time", briefing.changes.rename(columns=str.capitalize))
    if not briefing.contributions.empty:
        yield _Sheet("Components", _long(briefing.contributions), (12, 12, 40))
    if not briefing.what_if.empty:
        yield _Sheet("Next release", _long(briefing.what_if))
    sources = pd.DataFrame(briefing.sources)
    if not sources.empty:
        sources["first"] = sources["first"].map(first_day)
        sources["last"] = sources["last"].map(first_day)
        yield _Sheet("Sources", sources.rename(columns=str.capitalize), (10, 36, 44, 50))


def _as_text(text: str) -> str:
    """XlsxWriter takes text between <r> and </r> for its own markup, unless something follows."""
    return f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text


def _write_sheet(book: xlsxwriter.Workbook, sheet: _Sheet) -> None:
    page = book.add_worksheet(sheet.name)
    heading = book.add_format({"bold": True, "bottom": 1, "text_wrap": True})
    text = book.add_format({"text_wrap": True, "valign": "top"})
    day = book.add_format({"num_format": "yyyy-mm-dd", "align": "left", "valign": "top"})
    figure = book.add_format({"num_format": "0.00", "valign": "top"})
    page.freeze_panes(1, 0)
    for column, (name, values) in enumerate(sheet.table.items()):
        page.set_column(column, column, sheet.widths[column] if column < len(sheet.widths) else 15)
        page.write_string(0, column, name, heading)
        for row, value in enumerate(values, start=1):
            if isinstance(value, str):
                page.write_string(row, column, _as_text(value), text)
            elif isinstance(value, date) and value < _FIRST_DATE:
                page.write_string(row, column, value.isoformat(), text)
            elif isinstance(value, date):
                page.write_datetime(row, column, value, day)
            elif pd.notna(value):
                page.write_number(row, column, value, figure)


def write_workbook(briefing: Briefing, path: Path) -> None:
    # In memory, so that a full disk is our own OSError and leaves no scratch files of the library's.
    content = BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"created": _CREATED})
        for sheet in _sheets(briefing):
            _write_sheet(book, sheet)
    with replacing(path) as scratch:
        scratch.write_bytes(content.getvalue())
