"""Tables that come inside something else: a gzip or zip file, or Stata's or Parquet's format."""

import gzip
import io
import warnings
import zipfile
import zlib

import pandas as pd

from slowtrend.data.tables.limits import MEGABYTE, Limits, size_fault
from slowtrend.errors import InputError

_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".dta", ".json", ".parquet")
_DOMINANT = 0.75  # the share of a zip's tables that one must be, for the rest to be its metadata


def unpacked(content: bytes, place: str, limits: Limits) -> bytes:
    """The table in a gzip file, or the main one in a zip file. Anything else is left as it is."""
    try:
        if content.startswith(b"\x1f\x8b"):
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(limits.file_bytes + 1)
        elif content.startswith(b"PK\x03\x04") and zipfile.is_zipfile(io.BytesIO(content)):
            content = _main_table(content, place, limits)
    except (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"{place}: damaged, incomplete or locked ({str(error)[:80]})") from None
    if len(content) > limits.file_bytes:
        raise InputError(f"{place}: unpacks past the limit of {limits.file_bytes // MEGABYTE} MB")
    return content


def _main_table(content: bytes, place: str, limits: Limits) -> bytes:
    archive = zipfile.ZipFile(io.BytesIO(content))
    parts = [part for part in archive.infolist() if part.filename.lower().endswith(_TABLES)]
    if not parts or "xl/workbook.xml" in archive.namelist():
        return content
    largest = max(parts, key=lambda part: part.file_size)
    # Python unpacks the other methods with no bound on the size.
    is_usual = largest.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
    if largest.file_size < _DOMINANT * sum(part.file_size for part in parts) or not is_usual:
        raise InputError(f"{place}: a zip archive with no one main table. Unpack it, and name one")
    with archive.open(largest) as file:
        return file.read(limits.file_bytes + 1)


def is_parquet(content: bytes) -> bool:
    return content.startswith(b"PAR1\x15")


def parquet_frame(content: bytes, place: str, limits: Limits) -> pd.DataFrame:
    from pyarrow import ArrowException, parquet  # slow to import

    try:
        about = parquet.read_metadata(io.BytesIO(content))
        if fault := size_fault(about.num_rows, about.num_columns, limits):
            raise InputError(f"{place}: {fault}")
        return _in_double_precision(pd.read_parquet(io.BytesIO(content)))
    except (ArrowException, OSError) as error:
        raise InputError(f"{place}: a Parquet file, but damaged ({str(error)[:80]})") from None


def _in_double_precision(frame: pd.DataFrame) -> pd.DataFrame:
    for name in frame.select_dtypes("float32"):  # by way of text, so that 6.1 is not 6.0999999
        frame[name] = frame[name].astype(str).astype(float)
    return frame


def is_stata(content: bytes) -> bool:
    """Formats before 117 open with their number, the byte order, and a one."""
    is_old = len(content) > 3 and 102 <= content[0] <= 115 and content[1:3] in (b"\1\1", b"\2\1")
    return is_old or content.startswith(b"<stata_dta>")


def stata_frame(content: bytes, place: str) -> pd.DataFrame:
    """A variable's label, which may give its units, follows its name in brackets."""
    try:
        # pandas warns of old encodings, which touch only labels.
        quietly = warnings.catch_warnings(action="ignore")
        with quietly, pd.read_stata(io.BytesIO(content), iterator=True) as reader:
            frame, labels = reader.read(), reader.variable_labels()
    except Exception as error:  # pandas raises many kinds
        raise InputError(f"{place}: a Stata file, but damaged ({str(error)[:80]})") from None
    frame = _in_double_precision(frame)
    return frame.rename(columns={name: f"{name} ({x})" for name, x in labels.items() if x})
