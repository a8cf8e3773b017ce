"""Splitting the change from an earlier result into its sources.

The new fit's filter is run on the earlier data, then on those data as revised, then with the new
prices, and then with the new surveys. Each step's change is that source's part. Re-estimation is
the rest: what new draws of the parameters, volatilities and seasons make of the same data.
"""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from slowtrend.errors import InputError
from slowtrend.measure.attribution.refilter import Refilter
from slowtrend.measure.findings import Findings, Since
from slowtrend.measure.observed import Observed
from slowtrend.measure.saved.result import open_snapshot
from slowtrend.measure.saved.snapshot import Snapshot
from slowtrend.measure.units import in_model_units
from slowtrend.report.text import listing

NEW_PRICES, NEW_SURVEYS = "new prices", "new surveys"
REVISED, REESTIMATION = "revised data", "re-estimation"
_UNSPLIT = f"{REVISED} and {REESTIMATION}"

_SAME = 1e-7  # points: a smaller difference is rounding, and no revision
_LARGE_REVISION = 0.5  # points; if most rates differ by more, the series is probably another


def earlier_result(
    since: str | Path | Sequence[Snapshot], observed: Sequence[Observed], logged: bool
) -> Snapshot | None:
    """Return the result to compare with, or refuse a folder that cannot serve.

    Of several snapshots, newest first, it is the first that can serve and had other data.
    """
    last = observed[0].values.index[-1]
    if not isinstance(since, str | Path):
        usable = (each for each in since if not _obstacle(each, last))
        return next((each for each in usable if _had_other_data(each, observed, logged)), None)
    snapshot = open_snapshot(Path(since))
    obstacle = _obstacle(snapshot, last)
    if obstacle:
        raise InputError(f"{since}: --since cannot use this result, because {obstacle}")
    if snapshot.period <= observed[0].values.index[0]:
        raise InputError(f"{since}: its result is for {snapshot.period}, before these data start")
    return snapshot


def _obstacle(earlier: Snapshot, last: pd.Period) -> str:
    if earlier.period.freqstr != last.freqstr:
        return f"only one of the two models is monthly (that one is {earlier.model})"
    if earlier.period > last:
        return f"it is for {earlier.period}, and these data end in {last}"
    return ""


def _had_other_data(earlier: Snapshot, observed: Sequence[Observed], logged: bool) -> bool:
    as_it_was = _as_it_was(earlier, observed, logged)
    return earlier.period <= observed[0].values.index[0] or _differ(as_it_was, observed)


def changes_since(earlier: Snapshot, result: Findings, refilter: Refilter) -> Since:
    """Split each measure's change into parts that add up, in points of ordinary percent."""
    observed = result.observed
    old = _as_it_was(earlier, observed, result.logged)
    revised = [_until(new, _end_then(earlier, new)) for new in observed]
    with_prices = [
        then if now.role == "survey" else now for then, now in zip(revised, observed, strict=True)
    ]

    # Until a step brings a later period, the estimate is still that of the earlier result's period.
    level = refilter.medians(old, earlier.period)
    parts = {}
    steps = ((REVISED, revised), (NEW_PRICES, with_prices), (NEW_SURVEYS, observed))
    for source, data in steps:
        after = level
        if _differ(old, data):
            after = refilter.medians(data, max(earlier.period, _last_period(data)))
        parts[source] = {measure: after[measure] - level[measure] for measure in level}
        old, level = list(data), after

    rows = []
    before = {name: earlier.headline[name] for name in result.measures if name in earlier.headline}
    for measure, then in before.items():
        points = {source: parts[source][measure] for source in (NEW_PRICES, NEW_SURVEYS, REVISED)}
        rest = result.currents[measure]["trend"] - then - sum(points.values())
        if earlier.series:
            points[REESTIMATION] = rest
        else:
            del points[REVISED]
            points[_UNSPLIT] = rest
        rows += [(measure, source, value) for source, value in points.items()]
    changes = pd.DataFrame(rows, columns=["measure", "source", "points"])
    return Since(str(earlier.period), before, changes, tuple(_notes(earlier, result)))


def _counterpart(earlier: Snapshot, series: Observed) -> Observed | None:
    """Return the same series in the earlier result. A renamed question is known by its meaning."""
    same_role = [each for each in earlier.series if each.role == series.role]
    same_heading = [each for each in same_role if each.heading == series.heading]
    if same_heading:
        return same_heading[0]
    for each in same_role:
        shared = each.values.dropna().index.intersection(series.values.dropna().index)
        if each.meaning != series.meaning or shared.empty:
            continue
        # The units may differ by a logarithm, so this only asks for nearly the same first answers.
        if np.allclose(each.values[shared][:8], series.as_read[shared][:8], rtol=0.05):
            return each
    return None


def _end_then(earlier: Snapshot, series: Observed) -> pd.Period | None:
    """Return the last period in which the earlier result had this series, if it had it."""
    if not earlier.series:
        return earlier.ends.get(series.role)
    then = _counterpart(earlier, series)
    return then.values.last_valid_index() if then else None


def _as_it_was(earlier: Snapshot, observed: Sequence[Observed], logged: bool) -> list[Observed]:
    """Return today's series with the earlier values, less today's seasonal pattern."""
    if not earlier.series:  # the best guess is that nothing was revised
        return [_until(series, _end_then(earlier, series)) for series in observed]
    old = []
    for series in observed:
        then = _counterpart(earlier, series)
        if then is None:
            old.append(_until(series, None))
            continue
        as_read = in_model_units(then.values, logged).reindex(series.values.index)
        season = (series.as_read - series.values).fillna(0.0)
        old.append(series._replace(values=as_read - season))
    return old


def _until(series: Observed, end: pd.Period | None) -> Observed:
    if end is None:
        return series._replace(values=series.values * np.nan)
    return series._replace(values=series.values.where(series.values.index <= end))


def _differ(first: Sequence[Observed], second: Sequence[Observed]) -> bool:
    return not all(
        np.allclose(one.values, other.values, rtol=0, atol=_SAME, equal_nan=True)
        for one, other in zip(first, second, strict=True)
    )


def _last_period(observed: Sequence[Observed]) -> pd.Period:
    ends = [series.values.last_valid_index() for series in observed]
    return max(end for end in ends if end is not None)


def _notes(earlier: Snapshot, result: Findings) -> list[str]:
    notes = []
    if earlier.model != result.model:
        notes.append(f"The earlier result is of the model {earlier.model}; re-estimation has that.")
    if earlier.objections:
        notes.append(f"The earlier result was not to be quoted: {listing(earlier.objections)}.")
    if not earlier.series:
        notes.append(
            "The earlier result was saved by a release that did not keep its data, so revised data "
            "cannot be told from re-estimation."
        )
        return notes
    pairs = [(series, _counterpart(earlier, series)) for series in result.observed]
    added = [series.heading for series, then in pairs if then is None]
    if added:
        notes.append(f"The earlier result lacked {listing(added)}, so all of that counts as new.")
    kept = {then.key for _, then in pairs if then}
    dropped = [each.heading for each in earlier.series if each.key not in kept]
    if dropped:
        notes.append(f"Leaving out {listing(dropped)} counts as re-estimation.")
    revisions = result.in_percent(result.observed[0].as_read) - earlier.series[0].values
    if revisions.abs().median() > _LARGE_REVISION:
        notes.append("Most past prices differ from the earlier result's. Are they the same series?")
    return notes
