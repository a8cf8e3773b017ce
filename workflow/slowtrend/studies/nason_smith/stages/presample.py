"""The variance of inflation's changes before each sample, on the windows of Table 2's note."""

from collections.abc import Mapping
from pathlib import Path
from typing import TypedDict

import numpy as np

from slowtrend.data.build import build_sample
from slowtrend.data.series import SampleSpec

WINDOWS = {"cpi": ("1961Q1", "1980Q4"), "pgdp": ("1958Q1", "1967Q4")}


class Presample(TypedDict):
    first: str
    last: str
    variance: float


def presample_on_their_window(name: str, spec: SampleSpec, files: Mapping[str, Path]) -> Presample:
    """Measure the variance of the quarterly changes in inflation within the authors' window."""
    first, last = WINDOWS[name]
    sample = build_sample(name, {**spec, "first": first, "last": "2018Q4"}, files)
    inflation = sample.inflation[1 : sample.quarters.index(last) + 1]  # row 0 is only a lag
    return Presample(first=first, last=last, variance=float(np.diff(inflation).var(ddof=1)))
