"""The stretches of time that Tables 6.1 and 6.2 compare, and their moments."""

from collections.abc import Sequence
from itertools import product

import numpy as np

# A quarter belongs to whoever chaired the Federal Reserve for most of it.
TENURES = {
    "burns_miller": ("1970Q1", "1979Q2"),
    "volcker": ("1979Q3", "1987Q2"),
    "greenspan": ("1987Q3", "2005Q4"),
}
# The paper does not date the rows of Table 6.1. Over these quarters, which overlap at their ends,
# the funds rate has the means and standard deviations that it prints.
WINDOWS = {
    "burns_miller": ("1970Q2", "1978Q4"),
    "volcker": ("1978Q4", "1987Q4"),
    "greenspan": ("1987Q4", "2006Q3"),
}
# (guest, host), in the order of Table 6.1.
SWAPS = (
    ("greenspan", "burns_miller"),
    ("volcker", "burns_miller"),
    ("burns_miller", "volcker"),
    ("greenspan", "volcker"),
    ("burns_miller", "greenspan"),
    ("volcker", "greenspan"),
)
ERAS = {"all": ("0000Q1", "9999Q4"), "before": ("0000Q1", "1983Q4"), "after": ("1984Q1", "9999Q4")}

REPORTED = ("inflation", "output_growth", "funds_rate")
MOMENTS = tuple(f"{moment}.{series}" for moment, series in product(("mean", "sd"), REPORTED))


def annualised(observables: np.ndarray, columns: Sequence[str]) -> np.ndarray:
    """(..., 3) the `REPORTED` series in percent a year."""
    return 400 * observables[..., [columns.index(name) for name in REPORTED]]


def within(quarters: Sequence[str], span: tuple[str, str]) -> np.ndarray:
    return np.array([span[0] <= quarter <= span[1] for quarter in quarters])


def moments(paths: np.ndarray, chosen: np.ndarray) -> np.ndarray:
    """(..., 6) the `MOMENTS` of (..., T, 3) paths over the `chosen` quarters."""
    part = paths[..., chosen, :]
    return np.concatenate([part.mean(axis=-2), part.std(axis=-2, ddof=1)], axis=-1)


def era_moments(paths: np.ndarray, quarters: Sequence[str]) -> dict[str, np.ndarray]:
    return {era: moments(paths, within(quarters, span)) for era, span in ERAS.items()}
