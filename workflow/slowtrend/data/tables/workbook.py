"""Excel workbooks as rows of cells.

calamine reads the values: openpyxl fails on the malformed dates in the properties of some
publishers' files. An xlsx sheet is first scanned for its size, and for what calamine leaves out.
"""

import io
import re
import struct
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from slowtrend.data.tables.limits import MAX_UNPACKED_BYTES, MEGABYTE, USUAL, Limits, size_fault
from slowtrend.errors import InputError

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"  # xls, and any workbook that has a password
_XLS_DIMENSIONS = re.compile(rb"\x00\x02\x0e\x00(.{12})\x00\x00", re.DOTALL)  # a BIFF8 record
_BUILT_IN_PERCENT_FORMATS = ("9", "10")
_PERCENT = "%"
_SIGNS_TO_SCAN = (
    rb'<c(?! r="[A-Z]+\d+")[\s>]',  # a cell that does not give its place in the usual way
    rb":c[\s>]",
    rb"<v>#(?!N/A)",  # an error that does not mean a missing value
    rb"</f>(?!<v>[^<])",  # a formula without its value
    rb"<f[^>]*/>(?!<v>[^<])",
)


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND_FILE))


class Workbook:
    """An xlsx or xls file. `sheets` names all its worksheets, and `visible` those not hidden."""

    def __init__(self, content: bytes, place: str, limits: Limits = USUAL) -> None:
        self._place, self._limits = place, limits
        with self._reading():
            self._archive = self._unzip(content) if content.startswith(_ZIP) else None
            if self._archive is None:
                _check_xls_dimensions(content, place, limits)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        self.sheets = [sheet.name for sheet in sheets]
        self.visible = [s.name for s in sheets if s.visible == SheetVisibleEnum.Visible]

    def rows(self, name: str, place: str) -> list[list[Any]]:
        """A sheet from cell A1, as Excel shows it: 0.025 formatted as a percentage is "2.5%"."""
        with self._reading():
            shown = dict(_scan(self._archive, name, place, self._limits)) if self._archive else {}
            sheet = self._book.get_sheet_by_name(name)
            last_row, last_column = sheet.end or (0, 0)
            if fault := size_fault(last_row + 1, last_column + 1, self._limits):
                raise InputError(f"{place}: {fault}")
            rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
        for (row, column), text in shown.items():
            rows += [[] for _ in range(row - len(rows))]
            cells = rows[row - 1]
            cells += [""] * (column - len(cells))
            if text != _PERCENT:
                cells[column - 1] = text
            elif type(cells[column - 1]) in (int, float):
                cells[column - 1] = f"{100 * cells[column - 1]:.15g}%"
        return rows

    def _unzip(self, content: bytes) -> zipfile.ZipFile:
        archive = zipfile.ZipFile(io.BytesIO(content))
        unpacked = sum(part.file_size for part in archive.infolist())
        most = max(MAX_UNPACKED_BYTES, 2 * self._limits.file_bytes)
        if unpacked > most:
            raise InputError(
                f"{self._place}: unpacks to {unpacked / MEGABYTE:,.0f} MB, past the limit of "
                f"{most // MEGABYTE} MB. Copy the table to a workbook of its own"
            )
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError(
                f"{self._place}: a zip archive, but not an xlsx workbook. "
                "Unpack it, or save the table as CSV, xlsx or xls"
            )
        if damaged := archive.testzip():  # also catches a part larger than it claims to be
            raise zipfile.BadZipFile(damaged)
        return archive

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (InputError, KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # a panic in calamine is not an Exception
            raise InputError(
                f"{self._place}: the workbook is damaged, incomplete or locked by a password "
                f"({str(error)[:80]})"
            ) from None


def _check_xls_dimensions(content: bytes, place: str, limits: Limits) -> None:
    """calamine allocates the rectangle of every xls sheet as it opens the file."""
    for record in _XLS_DIMENSIONS.finditer(content):
        rows, columns = struct.unpack("<4xI2xH", record[1])
        is_real = rows <= 2**16 and columns <= 2**8  # other bytes may spell the same pattern
        if is_real and rows * columns > limits.cells:
            fault = size_fault(rows, columns, limits)
            raise InputError(f"{place}: a sheet of {rows:,} rows is {fault}")


def _scan(
    archive: zipfile.ZipFile, name: str, place: str, limits: Limits
) -> Iterator[tuple[tuple[int, int], str]]:
    """The (row, column), from 1, of each percentage, error and formula that has no value.

    Refuses a sheet past the limits: calamine would allocate the whole rectangle of its cells.
    """
    percent_styles = _percent_styles(archive)
    sheet = archive.read(_sheet_part(archive, name))
    if _is_plain(sheet, percent_styles, limits):
        return
    row = column = widest = 0
    with io.BytesIO(sheet) as part:
        for event, element in ElementTree.iterparse(part, events=("start", "end")):
            if event == "start":
                if element.tag.endswith("}row"):
                    row, column = int(element.get("r", row + 1)), 0
            elif element.tag.endswith("}row"):
                element.clear()
            elif element.tag.endswith("}c"):
                reference = element.get("r")
                row, column = _position(reference) if reference else (row, column + 1)
                if len(element) == 0:
                    continue
                widest = max(widest, column)
                if fault := size_fault(row, widest, limits):
                    raise InputError(f"{place}, row {row}: {fault}")
                kind = element.get("t")
                if kind == "e":
                    yield (row, column), element.findtext("{*}v") or "#ERROR"
                elif element[0].tag.endswith("}f") and kind != "str" and not _has_value(element):
                    yield (row, column), f"={element[0].text or ''} (never calculated)"
                elif element.get("s", "0") in percent_styles:
                    yield (row, column), _PERCENT


def _is_plain(sheet: bytes, percent_styles: set[str], limits: Limits) -> bool:
    """Whether a quick search shows that a sheet is within the limits and has nothing to scan for."""
    if b"<sheetData>" not in sheet or any(re.search(sign, sheet) for sign in _SIGNS_TO_SCAN):
        return False
    if any(style == "0" or f' s="{style}"'.encode() in sheet for style in percent_styles):
        return False
    rows = {int(digits) for digits in set(re.findall(rb'<c r="[A-Z]+(\d+)', sheet))}
    columns = {_position(f"{x.decode()}1")[1] for x in set(re.findall(rb'<c r="([A-Z]+)', sheet))}
    return size_fault(max(rows, default=0), max(columns, default=0), limits) is None


def _has_value(cell: ElementTree.Element) -> bool:
    return bool(cell.findtext("{*}v"))


def _position(reference: str) -> tuple[int, int]:
    letters = reference.rstrip("0123456789")
    column = 0
    for letter in letters.upper():
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(reference[len(letters) :]), column


def _sheet_part(archive: zipfile.ZipFile, name: str) -> str:
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    sheet = next(sheet for sheet in sheets if sheet.get("name") == name)
    link = next(value for key, value in sheet.items() if key.endswith("}id"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(entry.attrib["Target"] for entry in links if entry.get("Id") == link)
    return "xl/" + target.lstrip("/").removeprefix("xl/")


def _percent_styles(archive: zipfile.ZipFile) -> set[str]:
    """The cell styles that show a number multiplied by 100. A quoted percent sign does not."""
    if "xl/styles.xml" not in archive.namelist():
        return set()
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats = set(_BUILT_IN_PERCENT_FORMATS) | {
        entry.get("numFmtId")
        for entry in styles.iterfind("{*}numFmts/{*}numFmt")
        if "%" in re.sub(r'"[^"]*"|[\\_*].', "", entry.get("formatCode", ""))
    }
    cell_styles = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(number) for number, style in cell_styles if style.get("numFmtId") in formats}
