"""All that a briefing shows, and its file, from which `compare` and `latest` show it again.

Rates are in ordinary percent a year. A period is a month ("2026-04") or a quarter ("2026Q1").
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypedDict

import pandas as pd

from slowtrend.common.files import read_json, write_json
from slowtrend.errors import InputError

FILE = "briefing.json"
FORMAT_VERSION = 1


class Source(TypedDict):
    """A series that was read. Its `role` is "prices", "core" or "survey"."""

    role: str
    file: str
    heading: str
    meaning: str
    first: str
    last: str


class Earlier(TypedDict):
    """The result that this one is set against: its period, and each measure's value then."""

    period: str
    before: Mapping[str, float]
    notes: Sequence[str]


class Split(TypedDict):
    """Contributions count from the period `base`. The lines named in `others` are no components."""

    base: str
    others: Sequence[str]
    notes: Sequence[str]


@dataclass(frozen=True, eq=False)
class Briefing:
    """One result. A table is empty if the model or the user's options give none.

    Attributes:
        probabilities: by measure, the leading one first, that it is now above the target; None if
            that is not known.
        paths: `period, measure, kind, median, lower, upper`, as in `trend.csv`.
        forecast: `quarter` and the quantiles of its inflation at an annual rate, `q05` to `q95`.
        inflation: `period, series, rate`, the change on a year earlier in "prices" and in "core".
        answers: `period, heading, answer, offset` of the surveys. Only a biased one has an offset.
        changes: `measure, source, points`, since the result that `earlier` describes.
        contributions: `period, component, points`, since the base period of `split`.
        what_if: `period, monthly_change, annualised, median, lower, upper, change`.
        news: the leading measure's change over the newest period, as (source, points).
        outliers: (period, points put down to noise, probability); None if the model finds none.
        objections: reasons not to quote the result, as clauses that follow "because".
        cautions: the warnings that bear on the current number. `warnings` are the others.
        recessions: (start, end) in decimal years.
    """

    name: str
    model: str
    target: float
    coverage: float
    probabilities: Mapping[str, float | None]
    paths: pd.DataFrame
    forecast: pd.DataFrame
    inflation: pd.DataFrame = field(default_factory=pd.DataFrame)
    answers: pd.DataFrame = field(default_factory=pd.DataFrame)
    changes: pd.DataFrame = field(default_factory=pd.DataFrame)
    contributions: pd.DataFrame = field(default_factory=pd.DataFrame)
    what_if: pd.DataFrame = field(default_factory=pd.DataFrame)
    earlier: Earlier | None = None
    split: Split | None = None
    news: Sequence[tuple[str, float]] = ()
    outliers: Sequence[tuple[str, float, float]] | None = None
    sources: Sequence[Source] = ()
    objections: Sequence[str] = ()
    cautions: Sequence[str] = ()
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()
    method: str = ""
    target_note: str = ""
    simulated: bool = False
    recessions: Sequence[Sequence[float]] = ()


def write_briefing(briefing: Briefing, folder: Path) -> None:
    facts, tables = {}, {}
    for name, value in vars(briefing).items():
        if isinstance(value, pd.DataFrame):
            tables[name] = value.astype(object).where(value.notna(), None).to_dict("list")
        else:
            facts[name] = value
    write_json(folder / FILE, {"format_version": FORMAT_VERSION, "facts": facts, "tables": tables})


def read_briefing(folder: Path) -> Briefing:
    path = folder / FILE
    try:
        stored = read_json(path)
        if stored["format_version"] <= FORMAT_VERSION:
            tables = {name: pd.DataFrame(columns) for name, columns in stored["tables"].items()}
            return Briefing(**stored["facts"], **tables)
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path}: is damaged ({error}); run `slowtrend estimate` again") from None
    raise InputError(f"{path}: was written by a later slowtrend; upgrade to open it")
