"""RE's backed-out σ_η on simulated data, against the true one and against the gain."""

from collections.abc import Iterator
from itertools import groupby

from slowtrend.report.exhibit import Below, Row, Table
from slowtrend.report.text import TeX, interval, number
from slowtrend.studies.nason_smith.exhibits.catalogue import CAPTIONS
from slowtrend.studies.nason_smith.results import Results


def build(results: Results) -> Iterator[tuple[str, Table]]:
    study = results.gain_study
    rows: list[Row] = []
    for truth, group in groupby(study["cells"], lambda cell: cell["truth"]):
        medians, intervals = [number(truth, 1)], [""]
        for cell in group:
            medians += [number(cell["value"], 2), number(cell["formula"], 2)]
            intervals += [interval(cell["lower"], cell["upper"], 2), ""]
        rows += [medians, Below(intervals)]
    gains = dict.fromkeys(cell["gain"] for cell in study["cells"])
    groups = []
    for gain in gains:
        remark = ", as published" if gain == study["gain"] else ""
        groups.append((f"Gain {number(gain)}{remark}", 2))
    columns = [TeX(r"True $\sigma_\eta$"), *["Simulated", "Formula"] * len(gains)]
    note = f"Each row has {study['data_sets']} data sets of {study['quarters']} quarters."
    yield (
        "table_gain",
        Table(CAPTIONS["table_gain"], columns, rows, [("", 1), *groups], notes=[note]),
    )
