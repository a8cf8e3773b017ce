"""A verdict on each published number, by one rule, for the main paper and the studies alike.

A cell's distance is |ours − published| over its yardstick, and the verdict depends on that alone:

    cell                        yardstick                   reproduced   close
    has a published interval    half the interval's width   ≤ 0.35       ≤ 1
    has a standard error        1.645 of it, to match       ≤ 0.35       ≤ 1
    log marginal data density   2 log points                ≤ 0.35       ≤ 1
    prior quantile              0.03                        ≤ 0.35       ≤ 1
    any other                   25% of the published value  ≤ 0.35       ≤ 1

A run that does not estimate what the authors did is `not judged`: see `departures.py`.

A `misprint` is a number that the paper itself contradicts, whatever we find: a median outside its
own interval, or a prior quantile that is not even close to what its printed parameters imply.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypedDict

import numpy as np
import pandas as pd

if TYPE_CHECKING:
    from slowtrend.inference.calibration import StoredCalibration
    from slowtrend.studies.nason_smith.stages.draws import Thinning

KEY = ["table", "sample", "model", "statistic"]
VERDICTS = ("reproduced", "close", "differs", "misprint")
NOT_JUDGED = "not judged"
REPRODUCED, CLOSE = 0.35, 1.0
RELATIVE_YARDSTICK, MDD_YARDSTICK, QUANTILE_YARDSTICK = 0.25, 2.0, 0.03
ERRORS_IN_A_YARDSTICK = 1.645  # half of a normal 90% interval


def read_cells(path: Path) -> pd.DataFrame:
    """A CSV file with the columns of `KEY`, which stay text even where they are empty."""
    frame = pd.read_csv(path, dtype=dict.fromkeys(KEY, str))
    return frame.fillna(dict.fromkeys(frame.columns.intersection(KEY), ""))


def tuning_cells(
    calibrations: Mapping[tuple[str, str], StoredCalibration], thinning: Thinning
) -> pd.DataFrame:
    """Our particle counts and thinning factor, labelled as the published ones are.

    A count is left out if the search began past it or ended short of it.
    """
    rows = [
        ("text", sample, model, "particles", result["particles"], _count_error(result))
        for (sample, model), result in calibrations.items()
        if result["met"] and len(result["counts"]) > 1
    ]
    if thinning["sampler"] == "random_walk":
        rows.append(("text", "", "", "thinning", thinning["factor"], thinning["factor_error"]))
    return pd.DataFrame(rows, columns=[*KEY, "value", "mcse"])


def _count_error(calibration: StoredCalibration) -> float:
    """A count is proportional to the variance of the estimate, which the curve measures noisily."""
    counts, sds = np.array(calibration["counts"]), np.array(calibration["sds"])
    scatter = np.diff(np.log(counts * sds**2)[np.isfinite(sds)])
    return float(counts[-1] * scatter.std() / np.sqrt(2)) if scatter.size > 1 else np.nan


def grade(distance: pd.Series) -> np.ndarray:
    within = [distance <= REPRODUCED, distance <= CLOSE]
    return np.select(within, VERDICTS[:2], VERDICTS[2])


def apply_rule(cells: pd.DataFrame, *, judged: bool = True) -> pd.DataFrame:
    """Add `distance` (signed) and `verdict` to cells that have `published`, `ours` and `yardstick`.

    A missing yardstick becomes a share of the published value.
    """
    yardstick = cells["yardstick"].fillna(RELATIVE_YARDSTICK * cells["published"].abs())
    gap = cells["ours"] - cells["published"]
    distance = (gap / yardstick).mask(gap == 0, 0.0)
    verdict = np.where(judged, grade(distance.abs()), NOT_JUDGED)
    return cells.assign(yardstick=yardstick, distance=distance, verdict=verdict)


class Tally(TypedDict):
    """How many cells have each verdict. `all` counts those that have one."""

    reproduced: int
    close: int
    differs: int
    misprint: int
    all: int


def tally(cells: pd.DataFrame) -> Tally:
    reproduced, close, differs, misprint = counts = [
        int((cells["verdict"] == verdict).sum()) for verdict in VERDICTS
    ]
    return Tally(
        reproduced=reproduced, close=close, differs=differs, misprint=misprint, all=sum(counts)
    )


def describe(counts: Tally) -> str:
    """A tally as a sentence, with no mention of a verdict that no cell has."""
    if counts["reproduced"] == counts["all"]:
        return f"We reproduce all {counts['all']} published numbers."
    near = f" and come close to {counts['close']}" if counts["close"] else ""
    kinds = (
        (counts["differs"], "differs", "differ"),
        (counts["misprint"], "is a misprint", "are misprints"),
    )
    rest = " and ".join(f"{n} {one if n == 1 else several}" for n, one, several in kinds if n)
    return (
        f"Of the {counts['all']} published numbers, we reproduce {counts['reproduced'] or 'none'}"
        f"{near}{'; ' * bool(rest)}{rest}."
    )


def judge(
    published: pd.DataFrame, ours: pd.DataFrame, departures: Sequence[str] = ()
) -> pd.DataFrame:
    """`KEY`, `published, lower, upper, ours, mcse, yardstick, distance` (signed) and `verdict`.

    With any `departures` from the authors' settings, nothing is judged.
    """
    cells = published[[*KEY, "value", "lower", "upper"]].rename(columns={"value": "published"})
    cells = cells.merge(ours[[*KEY, "value", "mcse"]].rename(columns={"value": "ours"}), on=KEY)
    is_prior, has_interval = cells["table"] == "2", cells["lower"].notna()
    cells["yardstick"] = np.select(
        [has_interval, is_prior, cells["statistic"] == "ln_mdd"],
        [(cells["upper"] - cells["lower"]).abs() / 2, QUANTILE_YARDSTICK, MDD_YARDSTICK],
        np.nan,
    )
    cells = apply_rule(cells, judged=not departures)
    outside = has_interval & ~cells["published"].between(cells["lower"], cells["upper"])
    contradicted = outside | (is_prior & (cells["distance"].abs() > CLOSE))
    cells.loc[contradicted & (not departures), "verdict"] = "misprint"
    return cells
