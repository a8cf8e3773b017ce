"""A monthly backtest's tables and charts."""

from collections.abc import Iterator

import pandas as pd

from slowtrend.backtesting import exhibits as shared
from slowtrend.backtesting.monthly.track_record import MonthlyTrackRecord
from slowtrend.backtesting.wording import label
from slowtrend.report.exhibit import Caption, Heading, Row, Table
from slowtrend.report.plotting import Figure
from slowtrend.report.series_as_read import WIDTH
from slowtrend.report.style import BLUE, VERMILION, new_figure, styled
from slowtrend.report.text import number_or_dash

_TABLES = {
    "scores": (
        shared.TABLES["scores"][0],
        shared.TABLES["scores"][1] + " The current quarter is scored after its first two months.",
    ),
    "periods": shared.TABLES["periods"],
    "nowcasts": (
        "The current quarter, as its months come out",
        "As in the table of accuracy. The survey was taken before the quarter's first prices came out.",
    ),
    "measures": (
        "Underlying inflation as a forecast of the next twelve months",
        "The ratio is underlying inflation's RMSE over the row's, at the origins that both have, and "
        "p is from a Diebold-Mariano test. The last column is the standard deviation of the changes "
        "from month to month.",
    ),
    "trend_scores": (
        "Revisions",
        "Root mean squares, in points, from the real-time estimate to the one given all the data.",
    ),
}
_FIGURES = {
    "trends": (
        "Underlying inflation in real time, and given all the data",
        shared.FIGURES["trends"][1],
    ),
    "forecasts": shared.FIGURES["forecasts"],
}


def captions(name: str = "", prefix: str = "", number: str = "") -> dict[str, Caption]:
    """As `backtesting.exhibits.captions`."""
    return shared.lettered(_TABLES, name, prefix, number) | shared.lettered(
        _FIGURES, name, prefix, number
    )


def exhibits(
    record: MonthlyTrackRecord, titled: dict[str, Caption]
) -> Iterator[tuple[str, Table | Figure]]:
    tables = shared.score_tables(record, titled)
    nowcasts = record.nowcast_scores.query("period == 'all'")
    months = {1: "After its first month", 2: "After its second month"}
    panels = {months[month]: scores for month, scores in nowcasts.groupby("month")}
    tables.append(shared.score_panels(titled["nowcasts"], panels))
    tables.append(_measures(titled["measures"], record.measure_scores, record.straddles_2009))
    columns = ["", "All origins", "To 2009", "From 2010"]
    tables.append(Table(titled["trend_scores"], columns, shared.trend_rows(record)))
    for table in tables:
        yield table.caption.key, table
    yield titled["forecasts"].key, shared.year_ahead_chart(record)
    yield titled["trends"].key, _trends(record)


def _measures(caption: Caption, scores: pd.DataFrame, by_period: bool) -> Table:
    rows: list[Row] = []
    for period, part in scores.groupby("period", sort=False):
        if by_period:
            rows.append(Heading("All origins" if period == "all" else str(period).capitalize()))
        elif period != "all":
            continue
        for row in part.itertuples():
            numbers = row.rmse, row.rmse_ratio, row.rmse_p, row.change_sd
            cells = [number_or_dash(value, 2) for value in numbers]
            rows.append([label(row.measure), str(row.origins), *cells])
    return Table(caption, ["", "Origins", "RMSE", "Ratio", "p", "Changes"], rows, align="lrrrrr")


@styled()
def _trends(record: MonthlyTrackRecord) -> Figure:
    figure, axes = new_figure(height=3.4, width=WIDTH)
    underlying = record.trends.query("measure == 'underlying'")
    anchor = record.trends.query("measure == 'anchor'")
    years = shared.years_of(underlying["origin"])
    axes.plot(years, underlying["real_time"], color=BLUE, label="In real time")
    axes.plot(years, underlying["final"], color="black", linewidth=0.8, label="Given all the data")
    if len(anchor):
        anchor_years = shared.years_of(anchor["origin"])
        axes.plot(anchor_years, anchor["real_time"], color=VERMILION, label="Anchor, in real time")
    if "core12" in record.measures:
        core = record.measures["core12"]
        axes.plot(years, core, color="0.6", linewidth=0.8, label=label("core12"), zorder=1)
    shared.finish_trend_chart(figure, axes, record)
    return figure
