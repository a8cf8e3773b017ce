"""Underlying inflation beside the New York Fed's Multivariate Core Trend, on the MCT's own prices.

Both are smoothed, and nothing of ours is tuned to theirs. The files are monthly tables with the
months in their first column: the prices and the spending of 17 sectors, and the published trend.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from slowtrend.errors import InputError
from slowtrend.measure.findings import Findings
from slowtrend.report.style import BLUE, GREEN, VERMILION, draw_band, new_figure, styled

PRICES, SPENDING, PUBLISHED = (
    "pce17_price_m_202310.csv",
    "pce17_spending_m_202310.csv",
    "mct_202310.csv",
)
SURVEY = "meanLevel.xlsx"
_NOT_CORE = (
    "Food and beverages purchased for off-premises consumption",
    "Gasoline and other energy goods",
    "Gas and electric utilities",
)
_SPANS = (("1960", "1989"), ("1990", "2019"), ("2020", "2023"), ("1960", "2023"))
_RECENT = "2015"


def find(folder: Path, name: str) -> Path:
    """The file of that name, in the folder or in one below it."""
    for path in sorted(folder.rglob(name)):
        return path
    raise InputError(f"{folder}: has no {name}; docs/monthly-model.md says what it holds")


def read_table(path: Path) -> pd.DataFrame:
    """A table by month."""
    table = pd.read_csv(path, index_col=0)
    return table.set_axis(pd.PeriodIndex(table.index, freq="M"))


def tornqvist(prices: pd.DataFrame, spending: pd.DataFrame) -> pd.Series:
    """A chained index, in which a sector's weight is its mean share of spending in the two months."""
    shares = spending.div(spending.sum(axis=1), axis=0)
    changes = (np.log(prices).diff() * (shares + shares.shift()) / 2).sum(axis=1)
    return 100 * np.exp(changes.cumsum())


def headline_and_core(prices: pd.DataFrame, spending: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """The indexes of all the sectors, and of those but food and energy."""
    core = prices.columns.drop(list(_NOT_CORE))
    return tornqvist(prices, spending), tornqvist(prices[core], spending[core])


def smoothed_underlying(result: Findings) -> pd.DataFrame:
    """The `median`, `lower` and `upper` by month, in ordinary percent."""
    paths = result.paths
    rows = paths[(paths["measure"] == "underlying") & (paths["kind"] == "smoothed")]
    return rows[["median", "lower", "upper"]].set_axis(pd.PeriodIndex(rows["period"], freq="M"))


def distances(ours: Mapping[str, pd.Series], published: pd.DataFrame) -> pd.DataFrame:
    """For each series and span of years, how far it lies from the MCT, in points."""
    rows = []
    for name, series in ours.items():
        pairs = published.assign(ours=series).dropna(subset=["ours", "mct"])
        for first, last in _SPANS:
            part = pairs.loc[first:last]
            if part.empty:
                continue
            gaps = part["ours"] - part["mct"]
            rows.append(
                {
                    "series": name,
                    "first": str(part.index[0]),
                    "last": str(part.index[-1]),
                    "rms_gap": np.sqrt((gaps**2).mean()),
                    "mean_gap": gaps.mean(),
                    "correlation": part["ours"].corr(part["mct"]),
                    "within_its_band": part["ours"]
                    .between(part["mct_lower"], part["mct_upper"])
                    .mean(),
                }
            )
    return pd.DataFrame(rows)


@styled()
def chart(alone: pd.DataFrame, surveyed: pd.DataFrame, published: pd.DataFrame) -> Any:
    """The whole sample above, and the last years below, with the 68% bands."""
    figure, panels = new_figure(2, height=5.6)
    lines = (
        ("The New York Fed's MCT", published[["mct", "mct_lower", "mct_upper"]], VERMILION),
        ("Ours, from prices alone", alone, BLUE),
        ("Ours, with the survey", surveyed, GREEN),
    )
    for axes, first in zip(panels, (str(published.index[0]), _RECENT), strict=True):
        for label, table, colour in lines:
            shown = table.loc[first:]
            years = shown.index.year + (shown.index.month - 0.5) / 12
            median, lower, upper = shown.to_numpy().T
            if first == _RECENT:
                draw_band(axes, years.to_numpy(), lower, upper, colour)
            axes.plot(years, median, color=colour, linewidth=1.0, label=label)
        axes.set_ylabel("percent a year")
    panels[0].set_title("Underlying PCE inflation, smoothed, on the vintage of October 2023")
    panels[0].legend()
    return figure
