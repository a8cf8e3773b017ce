"""Tables 3, 4 and A.1-A.3: the paper's own tables, with our estimates."""

from collections.abc import Iterator, Mapping

import pandas as pd

from slowtrend.report.exhibit import Below, Row, Table
from slowtrend.report.labels import MODELS, MOMENTS, PARAMETERS, SAMPLES
from slowtrend.report.text import interval, number
from slowtrend.studies.nason_smith.exhibits.catalogue import CAPTIONS
from slowtrend.studies.nason_smith.results import PAPER_RUNS, Results


def _cell(cell: pd.Series, statistic: str) -> tuple[str, str]:
    if statistic == "ln_mdd":
        return number(cell["value"], 2), f"({number(cell['mcse'], 2)})"
    if statistic.startswith("q"):
        return number(cell["value"]), f"({number(cell['p_value'])})"
    return number(cell["value"]), interval(cell["lower"], cell["upper"])


def _table(results: Results, table: str, statistics: Mapping[str, str]) -> Table:
    rows: list[Row] = []
    for statistic, label in statistics.items():
        cells = [
            ("–", "")
            if (statistic, model) == ("lambda", "re")
            else _cell(results.cell(table, sample, model, statistic), statistic)
            for sample, model in PAPER_RUNS
        ]
        rows += [[label, *(top for top, _ in cells)], Below(["", *(under for _, under in cells)])]
    spans = {name: results.sample(name).quarters for name in SAMPLES}
    return Table(
        CAPTIONS[f"table_{table.replace('.', '').lower()}"],
        ["", *(MODELS[model] for _, model in PAPER_RUNS)],
        rows,
        [("", 1), *((f"{SAMPLES[name]}, {q[1]}–{q[-1]}", 2) for name, q in spans.items())],
        warnings=results.warnings(),
    )


def build(results: Results) -> Iterator[tuple[str, Table]]:
    tables = [_table(results, "3", {**PARAMETERS, "ln_mdd": "ln MDD"})]
    tables += [_table(results, table, MOMENTS) for table in ("4", "A.1", "A.2", "A.3")]
    return ((table.caption.key, table) for table in tables)
