"""A verdict on each of Nason and Smith's published numbers, by `studies.verdict_rule`.

A cell is one number, named by its table, sample, model and statistic.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from slowtrend.studies.verdict_rule import CLOSE, MDD_YARDSTICK, QUANTILE_YARDSTICK, apply_rule

if TYPE_CHECKING:
    from slowtrend.inference.calibration import StoredCalibration
    from slowtrend.studies.nason_smith.stages.draws import Thinning

KEY = ["table", "sample", "model", "statistic"]


def read_cells(path: Path) -> pd.DataFrame:
    """Read a CSV file with the columns of `KEY`, which stay text even where they are empty."""
    frame = pd.read_csv(path, dtype=dict.fromkeys(KEY, str))
    return frame.fillna(dict.fromkeys(frame.columns.intersection(KEY), ""))


def tuning_cells(
    calibrations: Mapping[tuple[str, str], StoredCalibration], thinning: Thinning
) -> pd.DataFrame:
    """Our particle counts and thinning factor, labelled as the published ones are.

    A count is left out if the search began past it or ended short of it.
    """
    rows = []
    for (sample, model), search in calibrations.items():
        if search["met"] and len(search["counts"]) > 1:
            error = _count_error(search)
            rows.append(("text", sample, model, "particles", search["particles"], error))
    if thinning["sampler"] == "random_walk":
        rows.append(("text", "", "", "thinning", thinning["factor"], thinning["factor_error"]))
    return pd.DataFrame(rows, columns=[*KEY, "value", "mcse"])


def _count_error(calibration: StoredCalibration) -> float:
    """The Monte Carlo standard error of a calibrated number of particles.

    Particles times variance would be the same at every step of the search but for noise, so its
    scatter from step to step measures that noise.
    """
    counts, sds = np.array(calibration["counts"]), np.array(calibration["sds"])
    changes = np.diff(np.log(counts * sds**2)[np.isfinite(sds)])
    if changes.size < 2:
        return np.nan
    return float(counts[-1] * changes.std() / np.sqrt(2))


def judge(
    published: pd.DataFrame, ours: pd.DataFrame, departures: Sequence[str] = ()
) -> pd.DataFrame:
    """Judge each published cell that we also have, unless there are `departures`.

    A misprint is a median outside its own interval, or a quantile of a prior that is not even
    close to what its printed parameters imply.

    Returns:
        `KEY`, `published, lower, upper, ours, mcse, yardstick, distance` (signed) and `verdict`.
    """
    cells = published[[*KEY, "value", "lower", "upper"]].rename(columns={"value": "published"})
    cells = cells.merge(ours[[*KEY, "value", "mcse"]].rename(columns={"value": "ours"}), on=KEY)
    is_prior = cells["table"] == "2"
    has_interval = cells["lower"].notna()
    cells["yardstick"] = np.select(
        [has_interval, is_prior, cells["statistic"] == "ln_mdd"],
        [(cells["upper"] - cells["lower"]).abs() / 2, QUANTILE_YARDSTICK, MDD_YARDSTICK],
        np.nan,
    )
    cells = apply_rule(cells, judged=not departures)
    if not departures:
        outside = has_interval & ~cells["published"].between(cells["lower"], cells["upper"])
        not_implied = is_prior & (cells["distance"].abs() > CLOSE)
        cells.loc[outside | not_implied, "verdict"] = "misprint"
    return cells
