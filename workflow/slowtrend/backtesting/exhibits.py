"""A backtest's tables and charts. The monthly backtest shares most of them."""

from collections.abc import Iterable, Iterator, Mapping
from string import ascii_lowercase

import numpy as np
import pandas as pd

from slowtrend.backtesting.quarterly import WITHHELD
from slowtrend.backtesting.scores import LOSSES, SCORES
from slowtrend.backtesting.track_record import TrackRecord
from slowtrend.backtesting.wording import HORIZON_NAMES, label
from slowtrend.data.monthly import month_index
from slowtrend.data.quarters import decimal_years
from slowtrend.report.exhibit import Below, Caption, Heading, Row, Table
from slowtrend.report.plotting import Axes, Figure
from slowtrend.report.series_as_read import WIDTH
from slowtrend.report.style import (
    BLUE,
    GREEN,
    ORANGE,
    PURPLE,
    VERMILION,
    draw_band,
    new_figure,
    shade_recessions,
    styled,
)
from slowtrend.report.text import number_or_dash

# Each exhibit's title and note, by its key.
TABLES = {
    "scores": (
        "Accuracy and coverage",
        "RMSE is of the median, and CRPS scores the whole distribution; less is better. Standard "
        "errors, in parentheses, allow for overlap. Each p is from a Diebold-Mariano test against "
        "the first row, adjusted for the number of rivals. A dash means too few origins.",
    ),
    "trend_scores": (
        "The trend itself",
        "Root mean squares, in points. A revision runs from the real-time estimate to the one "
        "given all the data. No model saw the long-run forecast that it is compared with. A dash "
        "means no such forecast, or a fit to all the data that is not to be quoted.",
    ),
    "periods": ("The next year, before and after 2009", "As in the table of accuracy."),
}
FIGURES = {
    "forecasts": ("The next year's inflation, as forecast at each origin", "Bands are pointwise."),
    "trends": (
        "The trend in real time, and given all the data",
        "A published measure may be of another price index, and has the benefit of hindsight.",
    ),
}


def captions(name: str = "", prefix: str = "", number: str = "") -> dict[str, Caption]:
    """In a paper of several samples, each has its `name`, a `prefix` to its keys, and a `number`."""
    return lettered(TABLES, name, prefix, number) | lettered(FIGURES, name, prefix, number)


def lettered(
    texts: Mapping[str, tuple[str, str]], name: str, prefix: str, number: str
) -> dict[str, Caption]:
    """Captions from titles and notes. With the `number` 2 they are numbered 2a, 2b and so on."""
    found = {}
    for letter, (key, (title, note)) in zip(ascii_lowercase, texts.items(), strict=False):
        if name:
            title = f"{name}: {title[0].lower()}{title[1:]}"
        found[key] = Caption(prefix + key, number + letter if number else "", title, note)
    return found


def exhibits(
    record: TrackRecord, titled: dict[str, Caption]
) -> Iterator[tuple[str, Table | Figure]]:
    columns = ["", "Revision", "All origins", "To 2009", "From 2010"]
    groups = [("", 2), ("Gap from the long-run forecast", 3)]
    trend_table = Table(titled["trend_scores"], columns, trend_rows(record), groups)
    for table in [*score_tables(record, titled), trend_table]:
        yield table.caption.key, table
    yield titled["forecasts"].key, year_ahead_chart(record)
    yield titled["trends"].key, _trends(record)


def score_tables(record: TrackRecord, titled: dict[str, Caption]) -> list[Table]:
    """Every horizon's scores; and the next year's before and after 2009, if it has both."""
    by_horizon = record.scores.groupby("horizon", sort=False)
    panels = {f"Mean inflation over {HORIZON_NAMES[name]}": scores for name, scores in by_horizon}
    tables = [score_panels(titled["scores"], panels)]
    if record.straddles_2009:
        by_period = record.scores_by_period.query("horizon == 'year1'").groupby(
            "period", sort=False
        )
        panels = {str(period).capitalize(): scores for period, scores in by_period}
        tables.append(score_panels(titled["periods"], panels))
    return tables


def score_panels(caption: Caption, panels: Mapping[str, pd.DataFrame]) -> Table:
    """A panel of `score_table`'s rows under each title. Its first row has standard errors."""
    rows: list[Row] = []
    for title, scores in panels.items():
        first = scores.iloc[0]
        rows.append(Heading(f"{title}, {first['forecasts']} origins"))
        rows += [[label(first["model"]), *_score_cells(first)], Below(["", *_error_cells(first)])]
        for _, rival in scores.iloc[1:].iterrows():
            name = label(rival["model"])
            if rival["forecasts"] != first["forecasts"]:
                name += f" ({rival['forecasts']} origins)"
            rows.append([name, *_score_cells(rival)])
    groups = [("", 5), ("Band held, %", 2)]
    return Table(caption, ["", "RMSE", "p", "CRPS", "p", "68%", "90%"], rows, groups, "lrrrrrr")


def trend_rows(record: TrackRecord) -> list[Row]:
    rows: list[Row] = []
    for name, scores in record.trend_scores.iterrows():
        rows.append([label(str(name)), *(number_or_dash(score, 2) for score in scores)])
    return rows


def years_of(origins: Iterable[str]) -> np.ndarray:
    """The middle of each quarter or month, on an axis of years."""
    labels = list(origins)
    if "Q" in labels[0]:
        return decimal_years(labels)
    return (np.array([month_index(month) for month in labels]) + 0.5) / 12


@styled()
def year_ahead_chart(record: TrackRecord) -> Figure:
    figure, axes = new_figure(height=2.9, width=WIDTH)
    rows = record.scored.query("horizon == 'year1' and model == @record.model").sort_values(
        "origin"
    )
    years = years_of(rows["origin"])
    axes.plot(years, rows["median"], color=BLUE, label=f"{label(record.model)}, median")
    draw_band(axes, years, rows["q16"], rows["q84"], alpha=0.3, label="68% band")
    draw_band(axes, years, rows["q05"], rows["q95"], alpha=0.14, label="90% band")
    axes.plot(years, rows["actual"], color="black", linewidth=0.8, label="Outcome")
    axes.set(xlabel="Origin", ylabel="Percent a year")
    shade_recessions(axes, ())
    figure.legend(loc="outside lower center", ncols=4, columnspacing=1.0)
    return figure


def finish_trend_chart(figure: Figure, axes: Axes, record: TrackRecord) -> None:
    """Add the published trends over the origins' years, and the legend."""
    origins = years_of(record.trends["origin"])
    axes.set_prop_cycle(color=(GREEN, ORANGE, PURPLE))
    for title, series in record.comparators.items():
        years = decimal_years(series.index.astype(str))
        shown = (years >= origins.min()) & (years <= origins.max())
        # The space keeps a title that starts with "_" in the legend, and "$" would start a formula.
        text = " " + title.replace("$", r"\$")
        axes.plot(years[shown], series[shown].to_numpy(), linewidth=0.8, label=text, zorder=1)
    axes.set_ylabel("Percent a year")
    shade_recessions(axes, ())
    figure.legend(loc="outside lower center", ncols=2, columnspacing=1.0, fontsize=8)


def _score_cells(scores: pd.Series) -> list[str]:
    cells = []
    for score in SCORES:
        cells.append(_cell(score, scores[score]))
        if score in LOSSES:
            cells.append(number_or_dash(scores[f"{score}_p"], 2))
    return cells


def _error_cells(scores: pd.Series) -> list[str]:
    cells = []
    for score in SCORES:
        cells.append(f"({_cell(score, scores[f'{score}_se'])})")
        if score in LOSSES:
            cells.append("")
    return cells


def _cell(score: str, value: float) -> str:
    """A loss in points, or a coverage in percent."""
    return number_or_dash(value, 2) if score in LOSSES else number_or_dash(100 * value, 0)


@styled()
def _trends(record: TrackRecord) -> Figure:
    figure, axes = new_figure(height=3.4, width=WIDTH)
    ordered = record.trends.sort_values("origin")
    own = ordered[ordered["model"] == record.model]
    withheld = ordered[ordered["model"] == record.model + WITHHELD]
    years = years_of(own["origin"])
    axes.plot(years, own["real_time"], color=BLUE, label="In real time")
    axes.plot(years, own["final"], color="black", linewidth=0.8, label="Given all the data")
    if len(withheld):
        axes.plot(years, withheld["real_time"], ":", color=BLUE, label="Long run withheld")
    if record.long_run:
        axes.plot(
            years, own["long_run_forecast"], ".", color=VERMILION, ms=2.5, label="Long-run forecast"
        )
    finish_trend_chart(figure, axes, record)
    return figure
