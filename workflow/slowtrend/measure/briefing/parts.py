"""The briefing's small tables: what moved the estimate, what is behind it, and the surveys."""

from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

from slowtrend.measure.briefing.measures import Measure, measures_of
from slowtrend.measure.briefing.record import Briefing

_LARGEST = 6  # components that get a line of their own
_FULL_BAR = 0.5  # points: a smaller move never gets a full-length bar
_PLAIN = {
    "Revised volatilities": "Reweighting of earlier data",
    "Expected fading": "Earlier shocks fading",
}


class Part(NamedTuple):
    """A line of a `Breakdown`. Its bar is `length` long, from 0 to 1."""

    label: str
    points: float
    length: float


class Breakdown(NamedTuple):
    """A change in one measure, as parts that add up to `total`."""

    measure: Measure
    parts: list[Part]
    total: float

    def points_from(self, label: str) -> float:
        return sum(part.points for part in self.parts if part.label == label)


class SurveyRow(NamedTuple):
    """A question's newest answer, how far above the anchor of that date it is, and any offset."""

    heading: str
    meaning: str
    period: str
    answer: float
    above_anchor: float | None
    offset: float | None


def _breakdown(measure: Measure, lines: Iterable[tuple[str, float]]) -> Breakdown:
    lines = list(lines)
    longest = max(_FULL_BAR, *(abs(points) for _, points in lines))
    parts = [Part(label, points, abs(points) / longest) for label, points in lines]
    return Breakdown(measure, parts, sum(part.points for part in parts))


def since_last_time(briefing: Briefing) -> list[Breakdown]:
    """For each measure that the earlier result had too."""
    if briefing.changes.empty:
        return []
    found = []
    for measure in measures_of(briefing):
        rows = briefing.changes[briefing.changes["measure"] == measure.key]
        if len(rows):
            sources = rows["source"].str.capitalize()
            found.append(_breakdown(measure, zip(sources, rows["points"], strict=True)))
    return found


def newest_period(briefing: Briefing) -> Breakdown | None:
    """The leading measure's change over its newest period, by the source of the news."""
    if not briefing.news:
        return None
    lines = [(_PLAIN.get(source, source), points) for source, points in briefing.news]
    return _breakdown(measures_of(briefing)[0], lines)


def _contributions(briefing: Briefing) -> tuple[pd.DataFrame, pd.DataFrame]:
    """By period, the components' contributions and then the other lines."""
    assert briefing.split is not None
    table = briefing.contributions.pivot(index="period", columns="component", values="points")
    others = [name for name in briefing.split["others"] if name in table]
    return table.drop(columns=others), table[others]


def components_shown(briefing: Briefing) -> int:
    return min(_LARGEST, _contributions(briefing)[0].shape[1])


def largest_contributions(briefing: Briefing) -> pd.DataFrame:
    """By period: the largest components, the rest as one, and the other lines. They add up.

    Half are the largest today. The others were the largest at any date, so one that led and then
    faded is kept.
    """
    components, others = _contributions(briefing)
    today = components.iloc[-1]
    largest_today = today.abs().nlargest(_LARGEST // 2).index
    peaks = components.drop(columns=largest_today).abs().max()
    largest = largest_today.union(peaks.nlargest(_LARGEST - len(largest_today)).index)
    largest = today[largest].sort_values(ascending=False).index
    table = components[largest].copy()
    rest = components.drop(columns=largest)
    if not rest.empty:
        table[f"All other components ({rest.shape[1]})"] = rest.sum(axis=1)
    return pd.concat([table, others], axis=1)


def behind_it(briefing: Briefing) -> Breakdown | None:
    if briefing.split is None:
        return None
    return _breakdown(measures_of(briefing)[0], largest_contributions(briefing).iloc[-1].items())


def survey_rows(briefing: Briefing) -> list[SurveyRow]:
    anchors = [measure for measure in measures_of(briefing) if measure.role == "anchor"]
    rows = []
    for source in briefing.sources:
        if source["role"] != "survey":
            continue
        newest = briefing.answers[briefing.answers["heading"] == source["heading"]].iloc[-1]
        period, answer = newest["period"], newest["answer"]
        gap = None
        if anchors and period in anchors[0].filtered.index:
            gap = answer - anchors[0].filtered.loc[period, "median"]
        offset = newest["offset"] if pd.notna(newest["offset"]) else None
        rows.append(SurveyRow(source["heading"], source["meaning"], period, answer, gap, offset))
    return rows
