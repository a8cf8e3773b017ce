"""Simulation-based calibration: rank histograms and their tests."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import bdtrik

from slowtrend.models.nason_smith.catalogue import MODELS as CATALOGUE
from slowtrend.report.exhibit import Table
from slowtrend.report.labels import MODELS, PARAMETERS
from slowtrend.report.plotting import Figure
from slowtrend.report.style import BLUE, PALE, VERMILION, new_figure, styled
from slowtrend.report.text import number, number_or_dash
from slowtrend.studies.nason_smith.exhibits.catalogue import CAPTIONS
from slowtrend.studies.nason_smith.results import Results

if TYPE_CHECKING:
    from slowtrend.studies.nason_smith.stages.sbc import Uniformity

_SAMPLERS = {"random_walk": "particle", "hamiltonian": "Hamiltonian", "broken": "broken"}


def _runs(results: Results) -> Iterator[tuple[str, dict[str, int], Uniformity]]:
    """Each run's name, the column of each of its parameters, and its result."""
    for sampler, title in _SAMPLERS.items():
        for model in ("re", "si"):
            if run := results.sbc(model).get(sampler):
                columns = {name: place for place, name in enumerate(CATALOGUE[model].parameters)}
                yield f"{MODELS[model]}, {title}", columns, run


@styled()
def _histograms(results: Results) -> Figure:
    runs = list(_runs(results))
    figure, grid = new_figure(len(runs), len(PARAMETERS), height=3.6, sharey=True)
    for row, (title, columns, run) in zip(grid, runs, strict=True):
        expected = np.array(run["expected"])
        count = round(expected.sum())
        low, high = (np.ceil(bdtrik(p, count, expected / count)) for p in (0.005, 0.995))
        row[0].set_ylabel(title.replace(", ", ",\n"))
        for axes, name in zip(row, PARAMETERS, strict=True):
            axes.set(xticks=[], yticks=[])
            axes.spines["left"].set_visible(False)
            if name not in columns:
                axes.set_axis_off()
                continue
            axes.stairs(high, baseline=low, fill=True, color=PALE)
            colour = BLUE if run["passed"] else VERMILION
            axes.stairs(run["counts"][columns[name]], color=colour, linewidth=1.1)
    for axes, label in zip(grid[0], PARAMETERS.values(), strict=True):
        axes.set_title(label, loc="center")
    return figure


def _tests(results: Results) -> Table:
    rows = []
    for title, columns, run in _runs(results):
        p_values = {name: run["p_values"][column] for name, column in columns.items()}
        cells = [number_or_dash(p_values.get(name)) for name in PARAMETERS]
        outcome = "passes" if run["passed"] else "fails"
        rows.append([title, *cells, number(run["joint_p_value"]), outcome])
    sizes = results.settings["sbc"]
    note = f"{sizes['data_sets']} data sets of {sizes['quarters']} quarters, drawn from the prior."
    return Table(CAPTIONS["table_sbc"], ["", *PARAMETERS.values(), "Joint", ""], rows, notes=[note])


def build(results: Results) -> Iterator[tuple[str, Table | Figure]]:
    yield "figure_sbc", _histograms(results)
    yield "table_sbc", _tests(results)
