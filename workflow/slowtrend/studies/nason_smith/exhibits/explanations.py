"""Why the numbers differ: the filter that applies ρ twice, the MDDs, and the intervals' ends."""

from collections.abc import Iterator, Mapping

import pandas as pd

from slowtrend.report.exhibit import Heading, Row, Table
from slowtrend.report.labels import MOMENTS, PARAMETERS, run_name, unconverged
from slowtrend.report.text import TeX, number, to_latex
from slowtrend.studies.departures import no_verdict
from slowtrend.studies.nason_smith.exhibits.catalogue import CAPTIONS
from slowtrend.studies.nason_smith.results import PAPER_RUNS, Results
from slowtrend.studies.nason_smith.verdicts.cells import KEY
from slowtrend.studies.verdict_rule import NOT_JUDGED, VERDICTS

_RE_RUNS = (("cpi", "re"), ("pgdp", "re"))
_PARTS = {
    "verdict": "Medians, means and other values",
    "lower_verdict": "Lower ends of intervals",
    "upper_verdict": "Upper ends of intervals",
    "p_value_verdict": TeX("$p$-values of the Ljung-Box tests"),
}


def _warnings(results: Results) -> list[str]:
    health = {f"{run_name(*run)}, ρ twice": results.reconstruction(*run) for run in PAPER_RUNS}
    warnings = unconverged(health)
    if results.departures:
        warnings.insert(0, no_verdict(results.departures))
    return warnings


def _printed(cells: pd.DataFrame, key: tuple[str, ...], column: str) -> str:
    """A cell's `published` value or `ours`. Ours is bold if it does not reproduce theirs."""
    if key not in cells.index:
        return "–"
    cell = cells.loc[key]
    text = number(cell[column], 0 if key[-1] == "particles" else 3)
    if column == "ours" and cell["verdict"] in ("close", "differs"):
        return TeX(rf"\textbf{{{to_latex(text)}}}")
    return text


def moments_reproduced(cells: pd.DataFrame, sample: str, model: str) -> tuple[int, int]:
    """How many of one model's cells in Tables 4 and A.1-A.3 are reproduced, and of how many.

    Misprints are left out of both counts.
    """
    own = cells[(cells["sample"] == sample) & (cells["model"] == model)]
    moments = own[own["statistic"].isin(MOMENTS) & (own["verdict"] != "misprint")]
    return int((moments["verdict"] == "reproduced").sum()), len(moments)


def _under_rational_expectations(results: Results) -> Table:
    correct = results.verdicts.set_index(KEY).sort_index()
    twice = results.reconstruction_verdicts.set_index(KEY).sort_index()
    labels: dict[tuple[str, str], str] = {("3", name): x for name, x in PARAMETERS.items()}
    del labels["3", "lambda"]
    labels["text", "particles"] = "Particles"
    rows: list[Row] = []
    for (table, statistic), label in labels.items():
        row: list[str] = [label]
        for run in _RE_RUNS:
            key = (table, *run, statistic)
            row.append(_printed(correct, key, "published"))
            row += [_printed(cells, key, "ours") for cells in (correct, twice)]
        rows.append(row)
    if not results.departures:
        row = ["Moments reproduced"]
        for run in _RE_RUNS:
            row.append("")
            for cells in (results.verdicts, results.reconstruction_verdicts):
                reproduced, count = moments_reproduced(cells, *run)
                row.append(f"{reproduced} of {count}")
        rows.append(row)
    return Table(
        CAPTIONS["table_twice"],
        ["", *["Published", "Correct", TeX(r"$\rho$ twice")] * len(_RE_RUNS)],
        rows,
        [("", 1), *((run_name(*run), 3) for run in _RE_RUNS)],
        warnings=_warnings(results),
    )


def _every_cell(results: Results) -> Table:
    cells = results.reconstruction_verdicts.set_index(KEY).sort_index()
    panels: dict[str, Mapping[str, str]] = {"3": PARAMETERS}
    panels |= dict.fromkeys(("4", "A.1", "A.2", "A.3"), MOMENTS)
    panels["text"] = {"particles": "Particles"}
    rows: list[Row] = []
    for table, labels in panels.items():
        rows.append(Heading("In the text" if table == "text" else f"Table {table}"))
        for statistic, label in labels.items():
            row = [label]
            for run in PAPER_RUNS:
                key = (table, *run, statistic)
                row += [_printed(cells, key, "published"), _printed(cells, key, "ours")]
            rows.append(row)
    return Table(
        CAPTIONS["table_twice_cells"],
        ["", *["Published", TeX(r"$\rho$ twice")] * len(PAPER_RUNS)],
        rows,
        [("", 1), *((run_name(*run), 2) for run in PAPER_RUNS)],
        align="l" + "rr" * len(PAPER_RUNS),
        warnings=_warnings(results),
        long=True,
    )


def _walk(results: Results) -> Table:
    walks = results.findings.get("mdd_walk", [])

    def row(label: str, values: list[float]) -> Row:
        return [label, *(number(value, 1) for value in values)]

    rows: list[Row] = []
    if walks:
        rows = [
            Heading("From our side"),
            row("The log mass of the reported mode", [x["ours"] for x in walks]),
            row(TeX(r"Without the $2\pi$"), [x["without_two_pi"] for x in walks]),
            row(TeX(r"And with $\rho$ twice under RE"), [x["with_slip"] for x in walks]),
            Heading("From theirs"),
            row("As published", [x["published"] for x in walks]),
            row("Negated, and the deflator's two swapped", [x["reread"] for x in walks]),
            Heading("What is left"),
            row("Ours less theirs", [x["remainder"] for x in walks]),
        ]
    columns = ["", *(run_name(*run) for run in PAPER_RUNS)]
    return Table(CAPTIONS["table_walk"], columns, rows, align="lrrrr", warnings=_warnings(results))


def _intervals(results: Results) -> Table:
    shown = [NOT_JUDGED] if results.departures else list(VERDICTS)
    rows: list[Row] = []
    for column, label in _PARTS.items():
        verdicts = results.verdicts[column].tolist()
        rows.append([label, *(str(verdicts.count(verdict)) for verdict in shown)])
    columns = ["", *(verdict.capitalize() for verdict in shown)]
    return Table(CAPTIONS["table_intervals"], columns, rows, warnings=results.warnings())


def build(results: Results) -> Iterator[tuple[str, Table]]:
    yield "table_twice", _under_rational_expectations(results)
    yield "table_twice_cells", _every_cell(results)
    yield "table_walk", _walk(results)
    yield "table_intervals", _intervals(results)
