"""Choosing the vintage of the study's data: the one asked for if it can be had, or else today's.

ALFRED's vintages of real consumption are reported not to reach back to 1959, so a run from
downloads falls back on FRED's current series.
"""

from pathlib import Path
from typing import NamedTuple

import pandas as pd

from slowtrend.data.downloads.publishers import read_fred
from slowtrend.data.downloads.supply import Supply
from slowtrend.studies.dsge.sources import CURRENT, CURRENT_SERIES, FIRST, SERIES, file_names

_SHORTEST = ("PCENDC96", "PCESC96", "PCEDGC96")  # the series that a vintage may lack in 1959


class Files(NamedTuple):
    """The files to build the observables from. Some may still have to be downloaded.

    Attributes:
        vintage: a date, or `CURRENT`.
        paths: the file of each of `SERIES`, or for today's vintage of each of `CURRENT_SERIES`.
        warnings: a line on why the vintage is not the one asked for, if it is not.
    """

    vintage: str
    paths: list[Path]
    warnings: list[str]


def choose_files(supply: Supply, vintage: str) -> Files:
    """Return the files of `vintage` if they reach back to the sample's start, and else today's."""
    current = [supply.path(f"{series}.csv") for series in CURRENT_SERIES]
    if vintage == CURRENT:
        return Files(CURRENT, current, [])
    obstacle = _obstacle(supply, vintage)
    if obstacle is None:
        return Files(vintage, [supply.path(*file_names(series, vintage)) for series in SERIES], [])
    warning = f"warning: dsge uses today's vintage for that of {vintage}: {obstacle}"
    return Files(CURRENT, current, [warning])


def files_for_revisions(supply: Supply, used: Files) -> list[Path]:
    """Return today's files, to compare with the vintage `used`. There are none unless both can be had."""
    if used.vintage == CURRENT or supply.obtain((f"{series}.csv",) for series in CURRENT_SERIES):
        return []
    return choose_files(supply, CURRENT).paths


def _obstacle(supply: Supply, vintage: str) -> str | None:
    """Say why a vintage cannot serve, if it cannot. No file is downloaded after one that fails."""
    needed = pd.Period(FIRST, "Q") - 1
    others = [series for series in SERIES if series not in _SHORTEST]
    for series in (*_SHORTEST, *others):
        names = file_names(series, vintage)
        if cause := supply.obtain([names]):
            return cause
        if series in _SHORTEST:
            file = supply.path(*names)
            start = read_fred(file, series).index[0]
            if start.start_time > needed.start_time:
                return f"{series} in {file} starts in {start}, and the sample needs {needed}"
    return None
