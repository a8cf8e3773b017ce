"""The CSV files of a saved estimate, and `units.txt`, which says what each one holds."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from slowtrend.common.files import write_text
from slowtrend.measure.findings import Findings
from slowtrend.measure.units import unit_name
from slowtrend.posterior.estimates import COLUMNS
from slowtrend.report.csv_file import write_csv
from slowtrend.report.text import csv_text

_PERCENT = "ordinary percent a year"
_POINTS = "points of ordinary percent a year"
_SIMULTANEOUS = "the simultaneous band for the whole path, which errs wide"


class _Table(NamedTuple):
    name: str
    frame: pd.DataFrame
    about: str


def write_tables(result: Findings, folder: Path) -> None:
    lines = []
    for table in _tables(result):
        write_csv(folder / table.name, table.frame)
        lines.append(f"{table.name}: {table.about}\n")
    lines.append(f"report.html, summary.json and snapshot.json: rates are in {_PERCENT}.\n")
    write_text(folder / "units.txt", "".join(lines))


def _tables(result: Findings) -> Iterator[_Table]:
    units = unit_name(result.logged)
    band = f"{result.settings['coverage']:.0%}"
    yield _Table(
        "trend.csv",
        result.paths,
        f"the paths to quote, in {_PERCENT}. lower and upper are the {band} band for one period.",
    )
    yield _Table(
        "estimates.csv",
        result.estimates[COLUMNS].assign(sample=csv_text(result.sample.name)),
        f"the parameters, of a model whose rates are in {units}.",
    )
    yield _Table(
        "states.csv",
        result.states[[result.period, "state", "median", "lower", "upper"]],
        f"the filtered states, in {units}. lower and upper are {_SIMULTANEOUS}.",
    )
    both_kinds = [result.states.assign(kind="filtered"), result.smoothed.assign(kind="smoothed")]
    yield _Table(
        "all_states.csv",
        pd.concat(both_kinds),
        f"the filtered and smoothed states, in {units}. lower and upper are {_SIMULTANEOUS}.",
    )
    yield _Table("forecast.csv", result.forecast, f"quantiles of inflation, in {units}.")
    yield _Table(
        "probability.csv",
        result.probability_above().reset_index(),
        f"the probability of a trend above the target, {result.settings['target']:g} in {_PERCENT}.",
    )
    if result.since:
        yield _Table(
            "changes.csv",
            result.since.changes,
            f"the change since the result for {result.since.period}, in {_POINTS}.",
        )
    if result.contributions:
        frame = result.contributions.frame
        yield _Table(
            "contributions.csv",
            frame.assign(component=frame["component"].map(csv_text)),
            f"the change in smoothed underlying inflation since {result.contributions.base}, in "
            f"{_POINTS}.",
        )
    if result.what_if is not None:
        yield _Table(
            "what_if.csv",
            result.what_if,
            f"underlying inflation after the next release, in {_PERCENT}, for each seasonally "
            "adjusted percent change on the month.",
        )
