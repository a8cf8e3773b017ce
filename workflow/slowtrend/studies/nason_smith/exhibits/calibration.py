"""The calibration of the number of particles, and the thinning."""

from collections.abc import Iterator

from slowtrend.report.exhibit import Table
from slowtrend.report.labels import run_name
from slowtrend.report.plotting import Figure
from slowtrend.report.style import COLOURS, new_figure, styled, zero_line
from slowtrend.report.text import number, number_or_dash
from slowtrend.studies.nason_smith.exhibits.catalogue import CAPTIONS
from slowtrend.studies.nason_smith.results import PAPER_RUNS, Results


@styled()
def _curves(results: Results) -> Figure:
    figure, axes = new_figure(height=2.8)
    for run, colour in zip(PAPER_RUNS, COLOURS, strict=False):
        curve = results.calibration(*run)
        label = f"{run_name(*run)}: {curve['particles']}"
        axes.plot(curve["counts"], curve["sds"], color=colour, label=label, linewidth=0.9)
        axes.plot(curve["particles"], curve["sds"][-1], "o", color=colour, markersize=4)
    zero_line(axes, results.settings["calibration"]["target_sd"])
    axes.set(xlabel="Particles", ylabel="Standard deviation", xmargin=0.02)
    axes.legend(loc="upper right")
    return figure


def _sizes(results: Results) -> Table:
    thinning, curves = results.thinning, [results.calibration(*run) for run in PAPER_RUNS]
    persistence = [thinning["autocorrelations"]["_".join(run)] for run in PAPER_RUNS]
    rows = [
        ["Particles", *(number(curve["particles"], 0) for curve in curves)],
        ["Sd of the log likelihood", *(number_or_dash(curve["sds"][-1], 2) for curve in curves)],
        ["Largest autocorrelation of a chain", *map(number, persistence)],
    ]
    note = (
        f"At an autocorrelation of {number(thinning['autocorrelation'])} and a cost ratio of "
        f"{number(thinning['cost_ratio'], 2)}, Owen's rule keeps one draw in {thinning['factor']}. "
        f"With the ratio inverted it would keep one in {thinning['factor_at_inverse_ratio']}."
    )
    missed = [
        run_name(*run) for run, curve in zip(PAPER_RUNS, curves, strict=True) if not curve["met"]
    ]
    warnings = [f"The search ended above its target for {'; '.join(missed)}."] if missed else []
    columns = ["", *(run_name(*run) for run in PAPER_RUNS)]
    return Table(CAPTIONS["table_sizes"], columns, rows, notes=[note], warnings=warnings)


def build(results: Results) -> Iterator[tuple[str, Table | Figure]]:
    yield "figure_calibration", _curves(results)
    yield "table_sizes", _sizes(results)
