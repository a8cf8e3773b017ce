"""Figures 1 and 3, the data; and the table of their sources."""

from collections.abc import Iterator

from slowtrend.data.quarters import decimal_years
from slowtrend.data.sample import Sample
from slowtrend.report.exhibit import Row, Table
from slowtrend.report.labels import SAMPLES
from slowtrend.report.plotting import Figure
from slowtrend.report.style import new_figure, shade_recessions, styled, zero_line
from slowtrend.studies.nason_smith.exhibits.catalogue import CAPTIONS
from slowtrend.studies.nason_smith.results import Results

_LINES = ("-", "--", ":")


@styled()
def _data_figure(sample: Sample, recessions: list[list[float]]) -> Figure:
    figure, ((realized, forecast), bottom) = new_figure(2, 2, height=3.5)
    for axes in bottom:
        axes.remove()
    spread = figure.add_subplot(realized.get_gridspec()[1, :])
    forecast.sharey(realized)
    years, inflation = decimal_years(sample.quarters[1:]), sample.inflation[1:]
    realized.plot(years, inflation, color="black", linewidth=0.9)
    for h, line in enumerate(_LINES):
        look = {"linestyle": line, "linewidth": 0.9, "label": f"$h = {h + 1}$"}
        forecast.plot(years, sample.forecasts[1:, h], **look)
        spread.plot(years, sample.forecasts[1:, h] - inflation, **look)
    forecast.legend(loc="best")
    realized.set_title(r"(a) Realized inflation, $\pi_t$")
    forecast.set_title("(b) Survey forecasts, $h$ quarters ahead")
    spread.set_title(r"(c) Forecast less current inflation, $\Pi_{t,h}$")
    for axes in (realized, forecast, spread):
        zero_line(axes)
        shade_recessions(axes, recessions)
    return figure


def _sources(results: Results) -> Table:
    rows: list[Row] = []
    for name, title in SAMPLES.items():
        sources, quarters = results.json(f"samples/{name}.sources"), results.sample(name).quarters
        origin = (
            f"prices of vintage {sources['spec']['vintage']}" if sources["files"] else "simulated"
        )
        rows.append(
            [f"{title} sample", f"{quarters[1]}–{quarters[-1]}, {origin}", sources["checksum"][:16]]
        )
        rows += [
            [file["file"], file["publisher"], file["sha256"][:16]] for file in sources["files"]
        ]
    return Table(
        CAPTIONS["table_sources"], ["", "Source", "Checksum"], rows, align="lpl", text_share=0.45
    )


def build(results: Results) -> Iterator[tuple[str, Table | Figure]]:
    yield "figure_1", _data_figure(results.sample("cpi"), results.recessions)
    yield "figure_3", _data_figure(results.sample("pgdp"), results.recessions)
    yield "table_sources", _sources(results)
