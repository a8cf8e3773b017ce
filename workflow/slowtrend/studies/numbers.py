"""A study's numbers by (table, model, statistic): the published ones in, and ours out beside them.

Published numbers are for comparison. No estimate starts from them.
"""

import csv
import math
from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from slowtrend.report.csv_file import write_csv
from slowtrend.studies.verdict_rule import ERRORS_IN_A_YARDSTICK, apply_rule

KEY = ["table", "model", "statistic"]

Key = tuple[str, str, str]
Numbers = Mapping[Key, float]


def read_published(path: Path) -> dict[Key, float]:
    with path.open(encoding="utf-8", newline="") as file:
        rows = csv.DictReader(file)
        return {(row["table"], row["model"], row["statistic"]): float(row["value"]) for row in rows}


def judge_numbers(
    ours: Numbers,
    published: Numbers,
    *,
    errors: Numbers | None = None,
    yardsticks: Numbers | None = None,
    departures: Sequence[str] = (),
) -> pd.DataFrame:
    """A verdict by the rule of `studies.verdict_rule` on each published number that we also have.

    Args:
        errors: the published standard error, or posterior sd, of the numbers that have one.
        yardsticks: for numbers with a scale of their own, such as `MDD_YARDSTICK` for a log density.
        departures: from `studies.departures`. If there are any, nothing is judged.

    Returns:
        `KEY`, then `published, ours, yardstick, distance` and `verdict`.
    """
    scales = {key: ERRORS_IN_A_YARDSTICK * x for key, x in (errors or {}).items() if x > 0}
    scales |= yardsticks or {}
    rows = [
        (*key, value, float(ours[key]), scales.get(key, math.nan))
        for key, value in published.items()
        if not math.isnan(ours.get(key, math.nan))
    ]
    cells = pd.DataFrame(rows, columns=[*KEY, "published", "ours", "yardstick"])
    return apply_rule(cells, judged=not departures)


def write_numbers(path: Path, ours: Numbers, published: Numbers) -> None:
    rows = [(*key, float(value), published.get(key)) for key, value in ours.items()]
    write_csv(path, pd.DataFrame(rows, columns=[*KEY, "value", "published"]))
