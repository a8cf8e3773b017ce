"""Drawing a state's path and its bands."""

import pandas as pd

from slowtrend.report.periods import middles
from slowtrend.report.plotting import Axes
from slowtrend.report.style import BLUE, draw_band


def draw_state(
    axes: Axes,
    states: pd.DataFrame,
    state: str,
    *,
    label: str | None = None,
    colour: str = BLUE,
    joint: str | None = None,
    pointwise: str | None = None,
) -> None:
    """Draw a state's median from a frame shaped like `all_states.csv`, and some of its bands.

    `joint` and `pointwise` are the legend's labels for the simultaneous and the pointwise band. A
    band is left out if its label is None, and is drawn with no entry in the legend if it is "".
    """
    rows = states[states["state"] == state]
    years = middles(rows["month" if "month" in rows else "quarter"])
    axes.plot(years, rows["median"], color=colour, label=label, zorder=3)
    if pointwise is not None:
        bounds = rows["pointwise_lower"], rows["pointwise_upper"]
        draw_band(
            axes, years, *bounds, colour, label=pointwise, alpha=0.25 if joint is None else 0.4
        )
    if joint is not None:
        draw_band(axes, years, rows["lower"], rows["upper"], colour, label=joint)
