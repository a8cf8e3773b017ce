"""Published measures of trend inflation, to chart beside ours."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from slowtrend.data.price_files.read import read_series

# By the start of a file's name: its title, and its column.
KNOWN = {
    "chan_clark_koop": ("Chan, Clark and Koop (PCE, smoothed)", None),
    "mct-charts": ("New York Fed's core trend (PCE, smoothed)", "Median"),
}


def read_comparators(given: Sequence[str | Path] | Mapping[str, pd.Series]) -> dict[str, pd.Series]:
    """Quarterly series by title. Any file but the `KNOWN` ones must hold a single series."""
    if isinstance(given, Mapping):
        return {title: read_series(series.to_frame("trend")) for title, series in given.items()}
    found = {}
    for path in map(Path, given):
        title, column = path.stem, None
        for start, known in KNOWN.items():
            if path.name.startswith(start):
                title, column = known
        found[title] = read_series(path, column)
    return found
