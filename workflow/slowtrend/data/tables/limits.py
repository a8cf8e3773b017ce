"""The largest tables that the readers take. Each is checked before the work that it bounds."""

from typing import NamedTuple

MEGABYTE = 2**20
MAX_FILE_BYTES = 10 * MEGABYTE
MAX_UNPACKED_BYTES = 50 * MEGABYTE  # an xlsx file is a zip archive
MAX_ROWS = 5_000  # of a file or sheet, with titles and empty rows
MAX_COLUMNS = 500
MAX_QUARTERS = 2_000  # from a table's first quarter to its last
MAX_GAP = 40  # quarters skipped between two rows; more is taken for a mistyped year


class Limits(NamedTuple):
    """`cells` bounds a table's rectangle, which a workbook's reader allocates whole."""

    file_bytes: int = MAX_FILE_BYTES
    rows: int = MAX_ROWS
    columns: int = MAX_COLUMNS
    cells: int = MAX_ROWS * MAX_COLUMNS


USUAL = Limits()
# For prices of many countries, and for a survey's individual answers.
LARGE = Limits(file_bytes=100 * MEGABYTE, rows=500_000, columns=10_000, cells=12_000_000)


def size_fault(rows: int, columns: int, limits: Limits = USUAL) -> str | None:
    """Why a table of this size is refused, if it is."""
    if rows > limits.rows:
        return f"past the limit of {limits.rows:,} rows"
    if columns > limits.columns:
        return f"past the limit of {limits.columns:,} columns"
    if rows * columns > limits.cells:
        return f"past the limit of {limits.cells:,} cells"
    return None
