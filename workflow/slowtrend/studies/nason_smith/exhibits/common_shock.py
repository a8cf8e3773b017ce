"""Equation (8) as written, beside the model that reproduces the published estimates."""

from collections.abc import Iterator

from slowtrend.report.exhibit import Below, Row, Table
from slowtrend.report.labels import (
    MODELS,
    PARAMETERS,
    SAMPLES,
    STATES,
    band_label,
    run_name,
    unconverged,
)
from slowtrend.report.paths import draw_state
from slowtrend.report.plotting import Figure
from slowtrend.report.style import BLUE, VERMILION, new_figure, shade_recessions, styled
from slowtrend.report.text import TeX, interval, number, number_or_dash
from slowtrend.studies.nason_smith.exhibits.catalogue import CAPTIONS
from slowtrend.studies.nason_smith.results import Results

_RUNS = (
    ("cpi", "si", "hamiltonian"),
    ("cpi", "si_common", "hamiltonian"),
    ("cpi", "si_common", "random_walk"),
    ("pgdp", "si", "hamiltonian"),
    ("pgdp", "si_common", "hamiltonian"),
)


def _column(results: Results, sample: str, model: str, sampler: str) -> list[tuple[str, str]]:
    chains = results.chains(sample, model, sampler)
    if not chains["converged"]:
        return [("–", "")] * (len(PARAMETERS) + 1)
    entries = (chains["parameters"][name] for name in PARAMETERS)
    mdds = results.mdd(sample, model)
    mdd = mdds["bridge"] if sampler == "hamiltonian" else mdds["geweke"]
    cells = [(number(x["value"]), interval(x["lower"], x["upper"])) for x in entries]
    return [*cells, (number(mdd["value"], 2), f"({number(mdd['error'], 2)})")]


def _table(results: Results) -> Table:
    rows: list[Row] = []
    columns = [_column(results, *run) for run in _RUNS]
    for label, *cells in zip([*PARAMETERS.values(), "ln MDD"], *columns, strict=True):
        rows += [[label, *(top for top, _ in cells)], Below(["", *(under for _, under in cells)])]
    marks = {"hamiltonian": "", "random_walk": ", PMH"}
    chains = {run_name(*run[:2]) + marks[run[2]]: results.chains(*run) for run in _RUNS}
    rows.append([TeX(r"Largest $\hat R$"), *(number_or_dash(x["rhat"]) for x in chains.values())])
    rows.append(["Least ESS", *(number(x["ess"], 0) for x in chains.values())])
    return Table(
        CAPTIONS["table_common"],
        ["", *(MODELS[model] + marks[sampler] for _, model, sampler in _RUNS)],
        rows,
        [("", 1), (SAMPLES["cpi"], 3), (SAMPLES["pgdp"], 2)],
        warnings=unconverged(chains),
    )


@styled()
def _overlay(results: Results) -> Figure:
    figure, grid = new_figure(3, 2, height=4.4, sharex="col")
    band = band_label(results.settings["states"]["coverage"], simultaneous=False)
    for column, sample in zip(grid.T, SAMPLES, strict=True):
        smoothed = results.smoothed(sample)
        for axes, state in zip(column, ("trend", "xi_eta", "xi_v"), strict=True):
            for model, colour in (("si", BLUE), ("si_common", VERMILION)):
                if results.chains(sample, model, "hamiltonian")["converged"]:
                    rows = smoothed[smoothed["model"] == model]
                    draw_state(
                        axes, rows, state, label=MODELS[model], colour=colour, pointwise=band
                    )
            axes.set_title(f"{SAMPLES[sample]}: {STATES[state]}")
            if axes.lines:
                shade_recessions(axes, results.recessions)
            else:
                axes.set_axis_off()
                axes.text(0.5, 0.5, "Not converged", ha="center", transform=axes.transAxes)
    handles, labels = max((x.get_legend_handles_labels() for x in grid[0]), key=lambda x: len(x[0]))
    if handles:
        figure.legend(handles, labels, loc="outside lower center", ncols=4)
    return figure


def build(results: Results) -> Iterator[tuple[str, Table | Figure]]:
    yield "table_common", _table(results)
    yield "figure_common", _overlay(results)
