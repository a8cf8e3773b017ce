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
        cells = list(group)
        tops = (number(value, 2) for x in cells for value in (x["value"], x["formula"]))
        spreads = (text for x in cells for text in (interval(x["lower"], x["upper"], 2), ""))
        rows += [[number(truth, 1), *tops], Below(["", *spreads])]
    gains = dict.fromkeys(cell["gain"] for cell in study["cells"])
    groups = [
        (f"Gain {number(gain)}{', as published' * (gain == study['gain'])}", 2) for gain in gains
    ]
    columns = [TeX(r"True $\sigma_\eta$"), *["Simulated", "Formula"] * len(gains)]
    note = f"Each row has {study['data_sets']} data sets of {study['quarters']} quarters."
    yield (
        "table_gain",
        Table(CAPTIONS["table_gain"], columns, rows, [("", 1), *groups], notes=[note]),
    )
