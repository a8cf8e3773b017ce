"""The ECB's Survey of Professional Forecasters: a file for each round, in a folder or a zip.

A round's file is named for its quarter. It stacks blocks, each a title, a header and a row for
each forecaster and target.
"""

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import numpy as np

from slowtrend.data.quarters import quarter_index, quarter_label
from slowtrend.data.surveys.answers import Answer, Reading
from slowtrend.data.surveys.dated_targets import target_in
from slowtrend.data.surveys.grouping import group_answers
from slowtrend.data.surveys.horizons import OwnHeadings
from slowtrend.data.tables.grid import Grid, read_bytes, text_grid
from slowtrend.data.tables.limits import (
    LARGE,
    MAX_FILE_BYTES,
    MAX_QUARTERS,
    MAX_UNPACKED_BYTES,
    MEGABYTE,
)
from slowtrend.data.tables.values import number
from slowtrend.errors import InputError

_BLOCKS = {"HICP": "INFLATION EXPECTATIONS", "CORE": "CORE INFLATION EXPECTATIONS"}
_ROUND_NAME = re.compile(r"(?!\.)(?:.*\D)?(\d{4})[-_ ]?(Q[1-4])(?:\D.*)?\.csv", re.IGNORECASE)
_ROLLING_MEAN = re.compile(r"SPF\.M\.U2\.(?:HICP|CORE)\.POINT\.P(12|24)M\.Q\.AVG")
_HEADER = ["TARGET_PERIOD", "FCT_SOURCE", "POINT"]
_PROBABILITIES = re.compile(rb'^((?:[^,;"\r\n]*,){2}[^,;"\r\n]*),[^"\r\n]*', re.MULTILINE)
_LATER_BLOCKS = re.compile(rb'^"?GROWTH EXPECTATIONS', re.MULTILINE)


def months_to_target(series_id: str) -> int:
    """For the ECB's own means of its rolling forecasts, which are dated by their target; else 0."""
    match = _ROLLING_MEAN.fullmatch(series_id)
    return int(match[1]) - 1 if match else 0


class RoundFile(NamedTuple):
    """`read` gives the content, so that only one round is in memory at a time."""

    name: str
    place: str
    read: Callable[[], bytes]


def round_files(path: Path) -> list[RoundFile]:
    """Every file of a folder or zip of rounds, or one round's own. Empty if `path` is neither."""
    path = path.expanduser()
    if path.is_dir():
        for pattern in ("*", "*/*"):  # unpacking a zip often adds a folder
            files = [_on_disk(file) for file in sorted(path.glob(pattern)) if file.is_file()]
            if any(_ROUND_NAME.fullmatch(file.name) for file in files):
                return files
        raise InputError(
            f"{path}: a folder, but without the ECB's round files, such as 2026Q2.csv. "
            "Name the survey's file"
        )
    content = read_bytes(path, LARGE)
    is_zip = content.startswith(b"PK")  # one that is not compressed shows its first round's heading
    if _BLOCKS["HICP"].encode() + b"; YEAR-ON-YEAR" in content[:100] and not is_zip:
        if not _ROUND_NAME.fullmatch(path.name):
            raise InputError(f"{path}: a round's file must be named for it, like 2026Q2.csv")
        return [_on_disk(path)]
    return _in_zip(content, path)


def read_rounds(
    files: Sequence[RoundFile], place: str, block: str | None, own: OwnHeadings
) -> Reading:
    """The point forecasts of HICP inflation, or with `block="core"` of core inflation."""
    block = (block or "HICP").strip().upper()
    if block not in _BLOCKS:
        raise InputError(f"{place}: the ECB's rounds have no sheet {block!r}; name HICP or CORE")
    reading = Reading(place)
    rounds: dict[int, RoundFile] = {}
    strays = []
    for file in files:
        if match := _ROUND_NAME.fullmatch(file.name):
            quarter = quarter_index(match[1] + match[2])
            if rounds.setdefault(quarter, file) is not file:
                raise InputError(
                    f"{file.place}: a second file for {quarter_label(quarter)}, after "
                    f"{rounds[quarter].place}. Keep one"
                )
        elif not file.name.startswith("."):
            strays.append(repr(file.name))
    if max(rounds) - min(rounds) >= MAX_QUARTERS:
        raise InputError(f"{place}: the rounds run past the limit of {MAX_QUARTERS:,} quarters")
    answers = [
        answer
        for quarter, file in sorted(rounds.items())
        for answer in _answers(_grid(file), _BLOCKS[block], quarter)
    ]
    reading.notes.append(
        f"The point forecasts of {'core' if block == 'CORE' else 'HICP'} inflation were read from "
        f"{len(rounds)} rounds of the ECB's survey, each dated by its quarter's first month."
    )
    if strays:
        reading.notes.append(f"Files not named for a round were left out: {', '.join(strays[:8])}.")
    group_answers(answers, own, reading)
    return reading


def _on_disk(path: Path) -> RoundFile:
    return RoundFile(path.name, str(path), partial(read_bytes, path))


def _in_zip(content: bytes, path: Path) -> list[RoundFile]:
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        if path.suffix.lower() == ".zip":
            raise InputError(f"{path}: damaged or incomplete, or not a zip archive") from None
        return []
    parts = [(PurePosixPath(p.filename.replace("\\", "/")).name, p) for p in archive.infolist()]
    if not any(_ROUND_NAME.fullmatch(name) for name, _ in parts):
        return []
    if sum(part.file_size for _, part in parts) > MAX_UNPACKED_BYTES:
        raise InputError(f"{path}: unpacks past the limit of {MAX_UNPACKED_BYTES // MEGABYTE} MB")
    places = {part.filename: f"{path}, {part.filename!r}" for _, part in parts}
    return [
        RoundFile(
            name, places[part.filename], partial(_unpack, archive, part, places[part.filename])
        )
        for name, part in parts
        if not part.is_dir()
    ]


def _unpack(archive: zipfile.ZipFile, part: zipfile.ZipInfo, place: str) -> bytes:
    if part.file_size > MAX_FILE_BYTES:
        raise InputError(f"{place}: larger than the limit of {MAX_FILE_BYTES // MEGABYTE} MB")
    # Python unpacks the other methods with no bound on the size.
    if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(f"{place}: packed in an unusual way. Unpack the zip, and name the folder")
    try:
        with archive.open(part) as file:
            return file.read(part.file_size + 1)
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, ValueError) as error:
        raise InputError(f"{place}: damaged, or locked by a password ({str(error)[:80]})") from None


def _grid(file: RoundFile) -> Grid:
    """Nine tenths of a file are probabilities and other variables: cut them before parsing."""
    content = _LATER_BLOCKS.split(file.read(), maxsplit=1)[0]
    if ",".join(_HEADER).encode() in content:
        content = _PROBABILITIES.sub(rb"\1", content)
    return text_grid(content, file.place)


def _answers(grid: Grid, title: str, quarter: int) -> Iterator[Answer]:
    starts = [i for i, row in enumerate(grid.rows) if row.text(0).upper().startswith(title)]
    if not starts:
        raise InputError(f"{grid.place}: no block headed {title}, so this is not the ECB's file")
    rows = grid.rows[starts[0] + 1 :]
    if not rows or "EXPECTATIONS" in rows[0].text(0).upper():
        return  # core inflation was not asked at first
    if [rows[0].text(position).upper() for position in range(3)] != _HEADER:
        raise grid.error(rows[0], f"expected the ECB's header, {','.join(_HEADER)}")
    years = set()
    for row in rows[1:]:
        if "EXPECTATIONS" in row.text(0).upper():
            break
        target = target_in(grid, row, 0, 3 * quarter)
        years.add(target.start // 12)
        try:
            value = number(row.cell(2), None, is_rate=True)
        except ValueError as cause:
            raise grid.error(row, f"{row.quoted(2)} in column POINT {cause}") from None
        if not np.isnan(value):
            yield Answer(3 * quarter, target, value, f"{grid.place}, row {row.number}")
    if years and min(years) < quarter // 4:
        raise InputError(
            f"{grid.place}: asks about {min(years)}, so it is not the round of "
            f"{quarter_label(quarter)}. Give it back its own name"
        )
