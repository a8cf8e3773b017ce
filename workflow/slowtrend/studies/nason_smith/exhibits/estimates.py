"""Tables 3, 4 and A.1-A.3: the paper's own tables, with our estimates."""

from collections.abc import Iterator, Sequence

import pandas as pd

from slowtrend.common.project import root
from slowtrend.report.exhibit import Below, Row, Table
from slowtrend.report.labels import MODELS, MOMENTS, PARAMETERS, SAMPLES, run_name
from slowtrend.report.text import interval, number
from slowtrend.studies.nason_smith.exhibits.catalogue import CAPTIONS
from slowtrend.studies.nason_smith.results import PAPER_RUNS, Results
from slowtrend.studies.nason_smith.verdicts.cells import KEY, read_cells

Entry = tuple[str, str]  # a number, and the interval, error or p-value that goes under it
NO_ENTRY = ("–", "")


def two_rows(label: str, entries: Sequence[Entry]) -> list[Row]:
    numbers = [entry[0] for entry in entries]
    beneath = [entry[1] for entry in entries]
    return [[label, *numbers], Below(["", *beneath])]


def mdd_labels(results: Results) -> dict[str, str]:
    """The row labels of the marginal data densities that a run has, by statistic."""
    if results.sums_modes:
        return {"ln_mdd_mode": "ln mass", "ln_mdd": "ln MDD"}
    return {"ln_mdd": "ln mass"}


def _entry(cells: pd.DataFrame, table: str, sample: str, model: str, statistic: str) -> Entry:
    """One cell of a frame that is indexed by `KEY`, as it is printed."""
    if (table, sample, model, statistic) not in cells.index:
        return NO_ENTRY
    cell = cells.loc[table, sample, model, statistic]
    if statistic.startswith("ln_mdd"):  # the published ones have no standard error
        error = f"({number(cell['mcse'], 2)})" if "mcse" in cell else ""
        return number(cell["value"], 2), error
    if statistic.startswith("q"):
        return number(cell["value"]), f"({number(cell['p_value'])})"
    return number(cell["value"]), interval(cell["lower"], cell["upper"])


def _parameters(results: Results) -> Table:
    ours = results.estimates.set_index(KEY).sort_index()
    published = read_cells(root() / "paper/published.csv").set_index(KEY).sort_index()
    rows: list[Row] = []
    for statistic, label in (PARAMETERS | mdd_labels(results)).items():
        entries = []
        for run in PAPER_RUNS:
            entries += [_entry(cells, "3", *run, statistic) for cells in (ours, published)]
        rows += two_rows(label, entries)
    return Table(
        CAPTIONS["table_3"],
        ["", *["Ours", "Published"] * len(PAPER_RUNS)],
        rows,
        [("", 1), *((run_name(*run), 2) for run in PAPER_RUNS)],
        warnings=results.warnings(),
    )


def _moments(results: Results, table: str, key: str) -> Table:
    ours = results.estimates.set_index(KEY).sort_index()
    rows: list[Row] = []
    for statistic, label in MOMENTS.items():
        rows += two_rows(label, [_entry(ours, table, *run, statistic) for run in PAPER_RUNS])
    groups = [("", 1)]
    for name, title in SAMPLES.items():
        quarters = results.sample(name).quarters
        groups.append((f"{title}, {quarters[1]}–{quarters[-1]}", 2))
    columns = ["", *(MODELS[model] for _, model in PAPER_RUNS)]
    return Table(CAPTIONS[key], columns, rows, groups, warnings=results.warnings())


def build(results: Results) -> Iterator[tuple[str, Table]]:
    yield "table_3", _parameters(results)
    moments = {"table_4": "4", "table_a1": "A.1", "table_a2": "A.2", "table_a3": "A.3"}
    for key, table in moments.items():
        yield key, _moments(results, table, key)
