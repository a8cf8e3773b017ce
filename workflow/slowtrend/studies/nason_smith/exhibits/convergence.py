"""Convergence: its table, the samplers compared, and trace, rank and prior-posterior plots."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Literal

import numpy as np

from slowtrend.models.nason_smith.priors import build_prior
from slowtrend.posterior.monte_carlo import largest_gap
from slowtrend.report.exhibit import Heading, Row, Table
from slowtrend.report.labels import MODELS, PARAMETERS, run_name
from slowtrend.report.plotting import Axes, Figure
from slowtrend.report.style import BLUE, VERMILION, new_figure, styled
from slowtrend.report.text import TeX, number, number_or_dash, percent
from slowtrend.studies.nason_smith.exhibits.catalogue import CAPTIONS
from slowtrend.studies.nason_smith.results import PAPER_RUNS, SAMPLES, Results

if TYPE_CHECKING:
    from slowtrend.studies.nason_smith.stages.diagnostics import (
        ChainsDescription,
        ParameterDescription,
    )

_RHAT = TeX(r"$\hat R$")
_DIAGNOSTICS: tuple[tuple[Literal["rhat", "ess_bulk", "ess_tail"], str, int], ...] = (
    ("rhat", _RHAT, 3),
    ("ess_bulk", "Bulk ESS", 0),
    ("ess_tail", "Tail ESS", 0),
)


def _diagnostics(results: Results) -> Table:
    runs = [results.chains(*run) for run in PAPER_RUNS]
    rows: list[Row] = []
    for key, title, digits in _DIAGNOSTICS:
        rows.append(Heading(title))
        for name, label in PARAMETERS.items():
            entries = (run["parameters"].get(name) for run in runs)
            values = (entry[key] if entry else None for entry in entries)
            rows.append([label, *(number_or_dash(value, digits) for value in values)])
    rows += [
        Heading("Chains"),
        ["Draws kept", *(number(run["draws"], 0) for run in runs)],
        ["Acceptance", *(percent(run["acceptance"], 1) for run in runs)],
        ["Longest run of rejections", *(number(run["longest_rejection_run"], 0) for run in runs)],
    ]
    columns = ["", *(run_name(*run) for run in PAPER_RUNS)]
    return Table(
        CAPTIONS["table_convergence"], columns, rows, align="lrrrr", warnings=results.warnings()
    )


def _samplers(results: Results) -> Table:
    def cells(run: ChainsDescription | None) -> list[str]:
        if run is None:
            return ["–"] * 3
        return [number_or_dash(run["rhat"]), number(run["ess"], 0), percent(run["acceptance"])]

    rows = []
    for run in ((sample, model) for sample in SAMPLES for model in MODELS):
        fast = results.chains(*run, "hamiltonian")
        walk = results.chains(*run, "random_walk") if results.has_run(*run, "random_walk") else None
        gap = number(largest_gap(walk["parameters"], fast["parameters"]), 1) if walk else "–"
        diverged = number_or_dash(fast.get("divergences"), 0)
        rows.append([run_name(*run), *cells(walk), *cells(fast), diverged, gap])
    columns = ["", *[_RHAT, "Least ESS", "Accepted"] * 2, "Divergent", "Gap"]
    groups = [("", 1), ("Particle random walk", 3), ("Hamiltonian", 4), ("", 1)]
    return Table(CAPTIONS["table_samplers"], columns, rows, groups, align="l" + "r" * 8)


@styled()
def _panels(
    results: Results, draw: Callable[[Axes, ParameterDescription, str, str], None]
) -> Figure:
    """A row for each parameter and a column for each model."""
    figure, grid = new_figure(len(PARAMETERS), len(PAPER_RUNS), height=7.0)
    for column, run in zip(grid.T, PAPER_RUNS, strict=True):
        column[0].set_title(run_name(*run))
        parameters = results.chains(*run)["parameters"]
        for axes, name in zip(column, PARAMETERS, strict=True):
            axes.tick_params(labelsize=7.5, length=2, pad=1.5)
            if name in parameters:
                draw(axes, parameters[name], name, run[0])
                axes.set_ylabel(PARAMETERS[name], labelpad=1)
            else:
                axes.set_axis_off()
    figure.set_layout_engine(None)  # solving the layout of 28 panels is slow
    figure.subplots_adjust(0.075, 0.03, 0.99, 0.97, wspace=0.5, hspace=0.38)
    return figure


def _trace(axes: Axes, entry: ParameterDescription, *_: str) -> None:
    axes.plot(np.transpose(entry["trace"]), linewidth=0.35)
    axes.set_xticks([])
    axes.locator_params(axis="y", nbins=3)


def _ranks(axes: Axes, entry: ParameterDescription, *_: str) -> None:
    counts = np.array(entry["ranks"])
    for chain in counts / counts.mean():
        axes.stairs(chain, baseline=None, linewidth=0.8)
    axes.set(xticks=[], ylim=(0.5, 1.5), yticks=[0.5, 1, 1.5])


def build(results: Results) -> Iterator[tuple[str, Table | Figure]]:
    def prior_and_posterior(
        axes: Axes, entry: ParameterDescription, name: str, sample: str
    ) -> None:
        prior = build_prior(name, results.settings["priors"], results.sample(sample).observations)
        levels = np.linspace(0.002, 0.98, 300)
        points = prior.quantile(levels)
        axes.stairs(entry["density"], entry["edges"], fill=True, color=BLUE, alpha=0.75)
        axes.plot(points, np.gradient(levels, points), color=VERMILION, linewidth=0.9)
        axes.set_yticks([])
        axes.locator_params(axis="x", nbins=3)

    yield "table_convergence", _diagnostics(results)
    yield "table_samplers", _samplers(results)
    yield "figure_traces", _panels(results, _trace)
    yield "figure_ranks", _panels(results, _ranks)
    yield "figure_priors", _panels(results, prior_and_posterior)
