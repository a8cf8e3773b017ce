"""Equation (8) as written, beside the model that reproduces the published estimates."""

from collections import Counter
from collections.abc import Iterator

from slowtrend.report.exhibit import Row, Table
from slowtrend.report.labels import (
    MODELS,
    PARAMETERS,
    SAMPLES,
    STATES,
    band_label,
    unconverged,
)
from slowtrend.report.paths import draw_state
from slowtrend.report.plotting import Figure
from slowtrend.report.style import BLUE, VERMILION, new_figure, shade_recessions, styled
from slowtrend.report.text import TeX, interval, number, number_or_dash
from slowtrend.studies.nason_smith.exhibits.catalogue import CAPTIONS
from slowtrend.studies.nason_smith.exhibits.estimates import NO_ENTRY, Entry, mdd_labels, two_rows
from slowtrend.studies.nason_smith.results import Results

_RUNS = (
    ("cpi", "si", "hamiltonian"),
    ("cpi", "si_common", "hamiltonian"),
    ("cpi", "si_common", "random_walk"),
    ("pgdp", "si", "hamiltonian"),
    ("pgdp", "si_common", "hamiltonian"),
)


def _column(results: Results, sample: str, model: str, sampler: str) -> list[Entry]:
    """The parameters, the mass of their mode and, if the run has it, the MDD over all the modes."""
    parameters = results.chains(sample, model, sampler)["parameters"]
    entries = []
    for name in PARAMETERS:
        summary = parameters[name]
        entries.append((number(summary["value"]), interval(summary["lower"], summary["upper"])))
    mdds = results.mdd(sample, model)
    mass = mdds["bridge"] if sampler == "hamiltonian" else mdds["geweke"]
    entries.append((number(mass["value"], 2), f"({number(mass['error'], 2)})"))
    if results.sums_modes and sampler == "hamiltonian":
        whole = results.cell("3", sample, model, "ln_mdd")
        entries.append((number(whole["value"], 2), f"({number(whole['mcse'], 2)})"))
    elif results.sums_modes:
        entries.append(NO_ENTRY)
    return entries


def _heading(model: str, sampler: str) -> str:
    return f"{MODELS[model]}, PMH" if sampler == "random_walk" else MODELS[model]


def _table(results: Results) -> Table:
    """Chains that have not converged get no column, and a warning names them."""
    runs = [run for run in _RUNS if results.has_run(*run)]
    shown = [run for run in runs if results.chains(*run)["converged"]]
    columns = [_column(results, *run) for run in shown]
    rows: list[Row] = []
    for place, label in enumerate((PARAMETERS | mdd_labels(results)).values()):
        rows += two_rows(label, [column[place] for column in columns])
    chains = [results.chains(*run) for run in shown]
    rows.append([TeX(r"Largest $\hat R$"), *(number_or_dash(x["rhat"]) for x in chains)])
    rows.append(["Least ESS", *(number(x["ess"], 0) for x in chains)])
    widths = Counter(SAMPLES[sample] for sample, _, _ in shown)
    health = {}
    for sample, model, sampler in runs:
        name = f"{SAMPLES[sample]}, {_heading(model, sampler)}"
        health[name] = results.chains(sample, model, sampler)
    return Table(
        CAPTIONS["table_common"],
        ["", *(_heading(model, sampler) for _, model, sampler in shown)],
        rows,
        [("", 1), *widths.items()],
        warnings=unconverged(health),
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
    fullest = max(grid[0], key=lambda axes: len(axes.get_legend_handles_labels()[0]))
    handles, labels = fullest.get_legend_handles_labels()
    if handles:
        figure.legend(handles, labels, loc="outside lower center", ncols=4)
    return figure


def build(results: Results) -> Iterator[tuple[str, Table | Figure]]:
    yield "table_common", _table(results)
    yield "figure_common", _overlay(results)
