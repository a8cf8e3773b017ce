"""The verdicts: on the claims, on every cell, and all the cells in one picture."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from slowtrend.report.exhibit import Heading, Row, Table
from slowtrend.report.labels import MODELS, MOMENTS, PARAMETERS, PRIORS, SAMPLES
from slowtrend.report.plotting import Axes, Figure, Patch, Rectangle
from slowtrend.report.style import PALE, VERMILION, new_figure, styled
from slowtrend.report.text import TeX, join, number, number_or_dash
from slowtrend.studies.departures import no_verdict
from slowtrend.studies.nason_smith.exhibits.catalogue import CAPTIONS
from slowtrend.studies.nason_smith.results import PAPER_RUNS, Results
from slowtrend.studies.verdict_rule import NOT_JUDGED, VERDICTS

_STATISTICS = {**PARAMETERS, "ln_mdd": "ln MDD", **MOMENTS, "particles": "Particles"}
_STATISTICS["thinning"] = "Thinning"
_QUANTILES = {"q05": "5%", "q50": "50%", "q95": "95%"}
_FILLS = dict(zip(VERDICTS, ("#B5DDF2", "#F9DF8C", VERMILION, "#555555"), strict=True))
_FILLS[NOT_JUDGED] = PALE


def _title(table: str) -> str:
    return "In the text" if table == "text" else f"Table {table}"


def _warnings(results: Results) -> list[str]:
    if results.departures:
        return [no_verdict(results.departures), *results.warnings()]
    return results.warnings()


def _claims(results: Results) -> Table:
    rows: list[Row] = []
    for claim in results.findings["claims"]:
        verdict = TeX(rf"\textbf{{{claim['verdict']}}}")
        rows += [Heading(claim["claim"]), [claim["test"], claim["evidence"], verdict]]
    columns = ["Test", "What we find", "Verdict"]
    return Table(
        CAPTIONS["table_claims"],
        columns,
        rows,
        align="ppl",
        warnings=_warnings(results),
        text_share=0.82,
    )


def _label(cell: Any) -> str:
    if cell.table != "2":
        return _STATISTICS[cell.statistic]
    name, quantile = cell.statistic.rsplit("_", 1)
    return join(PRIORS[name], _QUANTILES[quantile])


def _cells(results: Results) -> Table:
    rows: list[Row] = []
    for table, cells in results.verdicts.groupby("table", sort=False):
        rows.append(Heading(_title(str(table))))
        digits = {"2": 2, "text": 0}.get(str(table), 3)
        for cell in cells.itertuples():
            if table == "2":
                ours, error = number(cell.ours, digits + 1), "exact"
            else:
                ours, error = number(cell.ours, digits), number_or_dash(cell.mcse, digits + 1)
            values = number(cell.published, digits), ours
            notable = cell.verdict not in ("reproduced", NOT_JUDGED)
            verdict = TeX(rf"\textbf{{{cell.verdict}}}") if notable else cell.verdict
            where = SAMPLES.get(cell.sample, ""), MODELS.get(cell.model, "")
            rows.append([_label(cell), *where, *values, error, number(cell.distance, 2), verdict])
    columns = ["", "Sample", "Model", "Published", "Ours", "Error", "Distance", "Verdict"]
    return Table(
        CAPTIONS["table_cells"],
        columns,
        rows,
        align="lllrrrrl",
        warnings=_warnings(results),
        long=True,
    )


def _place(cell: Any) -> tuple[str, float, float]:
    """A tile's row label, its left edge and its width."""
    if cell.table == "2":
        name, quantile = cell.statistic.rsplit("_", 1)
        label = f"{SAMPLES.get(cell.sample, '')[:4]} {PRIORS[name]}".replace("Defl", "Defl.")
        return label.strip(), list(_QUANTILES).index(quantile), 1
    if not cell.sample:
        return _label(cell), 0, len(PAPER_RUNS)
    return _label(cell), PAPER_RUNS.index((cell.sample, cell.model)), 1


def _tiles(axes: Axes, table: str, cells: pd.DataFrame) -> None:
    labels: list[str] = []
    for cell in cells.itertuples():
        label, left, width = _place(cell)
        if label not in labels:
            labels.append(label)
        row, size = labels.index(label), abs(cell.distance)
        axes.add_artist(Rectangle((left, row), width, 1, fc=_FILLS[cell.verdict], ec="white", lw=1))
        ink = "white" if cell.verdict in ("differs", "misprint") else "black"
        text = f"{size:.0f}" if size >= 10 else f"{size:.1f}"
        axes.text(
            left + width / 2,
            row + 0.55,
            text,
            ha="center",
            va="center",
            size=7.5,
            color=ink,
            in_layout=False,
        )
    runs = [f"{SAMPLES[s].replace('Deflator', 'Defl.')}\n{MODELS[m]}" for s, m in PAPER_RUNS]
    columns = list(_QUANTILES.values()) if table == "2" else runs
    axes.set(xlim=(0, len(columns)), ylim=(max(len(labels), 8), 0), frame_on=False)
    axes.set_xticks([place + 0.5 for place in range(len(columns))], columns)
    axes.set_yticks([place + 0.5 for place in range(len(labels))], labels)
    axes.xaxis.tick_top()
    axes.tick_params(length=0, labelsize=7.5, pad=2)
    axes.set_title(_title(table), weight="bold", size=9, pad=4)


@styled()
def _glance(results: Results) -> Figure:
    figure, grid = new_figure(2, 4, height=4.6)
    by_table = dict(list(results.verdicts.groupby("table")))
    for axes, table in zip(grid.flat, ("2", "3", "4", "text", "A.1", "A.2", "A.3"), strict=False):
        if table in by_table:
            _tiles(axes, table, by_table[table])
        else:
            axes.set_axis_off()
    counts = results.verdicts["verdict"].value_counts()
    shown = [NOT_JUDGED] if results.departures else VERDICTS
    keys = [Patch(color=_FILLS[v], label=f"{counts.get(v, 0)} {v}") for v in shown]
    grid[1, 3].set_axis_off()
    grid[1, 3].legend(handles=keys, loc="center", fontsize=10, handlelength=1.1).set_in_layout(
        False
    )
    return figure


def build(results: Results) -> Iterator[tuple[str, Table | Figure]]:
    yield "table_claims", _claims(results)
    yield "table_cells", _cells(results)
    yield "figure_verdicts", _glance(results)
