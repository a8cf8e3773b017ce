"""The one rule by which every study judges a published number.

A cell's distance is |ours − published| over its yardstick, and the verdict depends on that alone:

    cell                        yardstick                   reproduced   close
    has a published interval    half the interval's width   ≤ 0.35       ≤ 1
    has a standard error        1.645 of it, to match       ≤ 0.35       ≤ 1
    log marginal data density   2 log points                ≤ 0.35       ≤ 1
    prior quantile              0.03                        ≤ 0.35       ≤ 1
    any other                   25% of the published value  ≤ 0.35       ≤ 1

A `misprint` is a number that the paper itself contradicts, whatever we find. A run that does not
estimate what the authors did is `not judged`: see `studies.departures`.
"""

from typing import TypedDict

import numpy as np
import pandas as pd

VERDICTS = ("reproduced", "close", "differs", "misprint")
NOT_JUDGED = "not judged"
REPRODUCED = 0.35
CLOSE = 1.0
RELATIVE_YARDSTICK = 0.25
MDD_YARDSTICK = 2.0
QUANTILE_YARDSTICK = 0.03
ERRORS_IN_A_YARDSTICK = 1.645  # half of a normal 90% interval


def grade(distance: pd.Series) -> np.ndarray:
    """The verdict on each absolute distance."""
    within = [distance <= REPRODUCED, distance <= CLOSE]
    return np.select(within, ["reproduced", "close"], "differs")


def apply_rule(cells: pd.DataFrame, *, judged: bool = True) -> pd.DataFrame:
    """Add `distance` (signed) and `verdict` to cells that have `published`, `ours` and `yardstick`.

    A missing yardstick becomes a share of the published value.
    """
    yardstick = cells["yardstick"].fillna(RELATIVE_YARDSTICK * cells["published"].abs())
    gap = cells["ours"] - cells["published"]
    distance = (gap / yardstick).mask(gap == 0, 0.0)  # a published zero has no yardstick
    verdict = grade(distance.abs()) if judged else NOT_JUDGED
    return cells.assign(yardstick=yardstick, distance=distance, verdict=verdict)


class Tally(TypedDict):
    """How many cells have each verdict. `all` counts those that have one."""

    reproduced: int
    close: int
    differs: int
    misprint: int
    all: int


def tally(cells: pd.DataFrame) -> Tally:
    verdicts = cells["verdict"].tolist()
    return Tally(
        reproduced=verdicts.count("reproduced"),
        close=verdicts.count("close"),
        differs=verdicts.count("differs"),
        misprint=verdicts.count("misprint"),
        all=sum(verdict in VERDICTS for verdict in verdicts),
    )


def describe(counts: Tally) -> str:
    """Put a tally in a sentence, which mentions no verdict that no cell has."""
    if counts["reproduced"] == counts["all"]:
        return f"We reproduce all {counts['all']} published numbers."
    reproduced = counts["reproduced"] or "none"
    sentence = f"Of the {counts['all']} published numbers, we reproduce {reproduced}"
    if counts["close"]:
        sentence += f" and come close to {counts['close']}"
    rest = []
    if counts["differs"]:
        rest.append(counted(counts["differs"], "differs", "differ"))
    if counts["misprint"]:
        rest.append(counted(counts["misprint"], "is a misprint", "are misprints"))
    if rest:
        sentence += "; " + " and ".join(rest)
    return sentence + "."


def counted(count: int, singular: str, plural: str) -> str:
    return f"{count} {singular if count == 1 else plural}"
