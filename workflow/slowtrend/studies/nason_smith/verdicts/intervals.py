"""Verdicts on what is printed beside each number: the ends of its interval, or its p-value."""

import pandas as pd

from slowtrend.studies.nason_smith.verdicts.cells import KEY
from slowtrend.studies.verdict_rule import NOT_JUDGED, grade

P_VALUE_YARDSTICK = 0.1
PARTS = ("lower", "upper", "p_value")


def judge_intervals(
    cells: pd.DataFrame, published: pd.DataFrame, ours: pd.DataFrame
) -> pd.DataFrame:
    """Add `p_value` to the result of `cells.judge`, then `ours_<part>` and `<part>_verdict`.

    The parts are `PARTS`. An end has the yardstick of its median, half the published interval's
    width. A verdict is empty where the paper prints no such part.
    """
    cells = cells.merge(published[[*KEY, "p_value"]], on=KEY, how="left")
    our_parts = ours[[*KEY, *PARTS]].rename(columns={part: f"ours_{part}" for part in PARTS})
    cells = cells.merge(our_parts, on=KEY, how="left")
    for part in PARTS:
        yardstick = P_VALUE_YARDSTICK if part == "p_value" else cells["yardstick"]
        distance = (cells[f"ours_{part}"] - cells[part]).abs() / yardstick
        verdict = pd.Series(grade(distance), cells.index)
        verdict[cells["verdict"] == NOT_JUDGED] = NOT_JUDGED
        cells[f"{part}_verdict"] = verdict.where(distance.notna(), "")
    return cells
