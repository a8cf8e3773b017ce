"""Text files as rows of cells, whatever their encoding and separator."""

import codecs
import csv
import io
import re
from collections.abc import Iterator

from slowtrend.data.tables.limits import USUAL, Limits, size_fault
from slowtrend.data.tables.values import interpretations
from slowtrend.errors import InputError

SPACES = " "  # as a separator: any run of blanks
_SEPARATORS = ("\t", ";", "|", ",")  # a comma comes last, since it may be a decimal mark
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_COMMENT = re.compile(r"^[ \t]*#(?=[ #\n]|[^\n,;\t|]*$).*", re.MULTILINE)
_LINES_TO_SNIFF, _CHARACTERS_TO_SNIFF = 200, 400
_LEGACY_ENCODINGS = [
    *("cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("cp932", "cp949", "cp950", "gb18030", "euc_jp"),
]
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7fàáâãäåæçèéêëìíîïñòóôõöøùúûüß\xa0°©®€£§ºª«»–—‘’“”…•·´]|[^\x00-\x7f\xa0]{4}"
)


def read_delimited(
    content: bytes, place: str, limits: Limits = USUAL
) -> tuple[list[tuple[int, list[str]]], str]:
    """Each row's line number and cells, and the separator."""
    text = decode(content, place).replace("\0", "").rstrip("\x1a")
    if re.search(r"[\x01-\x08]", text[:100_000]) or text.startswith("%PDF"):
        raise InputError(f"{place}: not a table. Save it as CSV, xlsx or xls")
    if re.match(r"\s*(<[!?a-zA-Z][^\n]*>|\{\s*\\)", text):
        raise InputError(f"{place}: holds HTML, XML or RTF. Save the table as CSV, xlsx or xls")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # Spreadsheets may save a million empty rows below the table.
    end = text.find("\n", len(text.rstrip(" \n" + "".join(_SEPARATORS))))
    text = text if end < 0 else text[:end]
    if fault := size_fault(lines := text.count("\n") + 1, 0, limits):
        raise InputError(f"{place}: has {lines:,} rows, which is {fault}")
    if re.search(r"\n[ \t]*#", "\n" + text):
        text = _COMMENT.sub("", text)
    if all(re.fullmatch(r'("[^"]*")?', line) for line in text.split("\n")):
        text = text.replace('"', "")  # a spreadsheet held each whole line in one cell
    separator = _separator(text, place)
    rows, widest = [], 0
    for number, cells in _split(text, separator, place):
        rows.append((number, cells))
        widest = max(widest, len(cells))
        if fault := size_fault(len(rows), widest, limits):
            raise InputError(f"{place}, row {number}: {fault}")
        if _swallows_rows(cells, separator):
            raise InputError(f"{place}, row {number}: a quotation mark is opened and not closed")
    return _with_heading_for_row_names(rows), separator


def _with_heading_for_row_names(rows: list[tuple[int, list[str]]]) -> list[tuple[int, list[str]]]:
    """R writes a name before each row, and no heading over the names."""
    filled = [row for row in rows if row[1]]
    if len(filled) < 3 or any(map(_is_number, filled[0][1])):
        return rows
    (number, header), names = filled[0], [cells[0] for _, cells in filled[1:]]
    if any(len(cells) != len(header) + 1 or not cells[-1] for _, cells in filled[1:]):
        return rows
    # A decimal comma also adds a cell to each row; but then the first heading is over the dates.
    counts = all(map(str.isdigit, names)) and int(names[0]) < 1000
    is_dated = re.search("date|quarter|month|period|time|year", header[0], re.IGNORECASE)
    return [(number, ["", *header]), *filled[1:]] if counts or not is_dated else rows


def is_json(content: bytes) -> bool:
    start = content[:200].removeprefix(codecs.BOM_UTF8)
    return bool(re.match(rb'\s*(\[\s*[\[{]|\{\s*")', start))


def decode(content: bytes, place: str) -> str:
    """The text of a file, in Unicode or in the legacy encoding that makes most sense of it."""
    marked = (name for mark, name in _BYTE_ORDER_MARKS.items() if content.startswith(mark))
    encoding = next(marked, None)
    start = content[:400]
    if encoding is None and 3 * start.count(0) > len(start):
        encoding = "utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"
    try:
        return content.decode(encoding or "utf-8").replace("\ufeff", "")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"{place}: damaged, or not a table. Save it again as CSV") from None
    # Digits are the same in every code page, so a wrong guess can only garble titles.
    return content.decode(_legacy_encoding(content), errors="replace")


def _legacy_encoding(content: bytes) -> str:
    """A few accents are too little for a detector, so plain Western text is taken as such."""
    cells = re.findall(rb'[^\r\n,;\t"]+', content[:300_000])
    words = b" ".join(dict.fromkeys(cell for cell in cells if not cell.isascii()))
    if not _NOT_WESTERN.search(words.decode("cp1252", errors="replace").lower()):
        return "cp1252"
    from charset_normalizer import from_bytes  # slow to import

    best = from_bytes(words, cp_isolation=_LEGACY_ENCODINGS, threshold=0.5).best()
    return best.encoding if best else "cp1252"


def _separator(text: str, place: str) -> str:
    """The separator that lays bare the most numbers."""
    lines = []
    for line in text.split("\n", _LINES_TO_SNIFF)[:_LINES_TO_SNIFF]:
        start = line[:_CHARACTERS_TO_SNIFF]
        cuts_a_quote = start.count('"') % 2 != line.count('"') % 2
        lines.append(start + '"' if cuts_a_quote else start)

    def numbers(separator: str) -> int:
        rows = _split("\n".join(lines), separator, place)
        cells = (cell for _, row in rows if len(row) > 1 for cell in row)
        return sum(_is_number(cell) for cell in cells)

    found = {separator: numbers(separator) for separator in _SEPARATORS}
    best = max(found, key=found.__getitem__)
    if not found[best]:
        best = max(_SEPARATORS, key=text.count)
    # Blanks also split "Q4 1981" and prose, so they must win by a distance.
    plain = text.count(best) < text.count("\n") / 2 or best == ","
    return SPACES if plain and numbers(SPACES) > 2 * found[best] else best


def _split(text: str, separator: str, place: str) -> Iterator[tuple[int, list[str]]]:
    if separator == SPACES:
        text = "\n".join(" ".join(line.split()) for line in text.split("\n"))
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"{place}, row {number}: a cell is far too long, or a quotation mark is not closed"
        ) from None


def _swallows_rows(cells: list[str], separator: str) -> bool:
    """Whether a quoted cell runs on over lines that look like rows of the table."""
    if "\n" not in "".join(cells):
        return False
    later_lines = (line.split(separator) for cell in cells for line in cell.split("\n")[1:])
    return separator != SPACES and any(
        len(line) >= max(len(cells), 2) and any(map(_is_number, line)) for line in later_lines
    )


def _is_number(cell: str) -> bool:
    return bool(interpretations(" ".join(cell.split())))
