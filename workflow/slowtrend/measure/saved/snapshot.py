"""`snapshot.json`: a run's headline, and its data as they were read, for a later run's --since."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from slowtrend.common.files import read_json, write_json
from slowtrend.errors import InputError
from slowtrend.measure.findings import Findings
from slowtrend.measure.observed import Observed

SNAPSHOT = "snapshot.json"
FORMAT_VERSION = 1


class Snapshot(NamedTuple):
    """What one run knew and said. Every rate is in ordinary percent a year.

    Attributes:
        period: the last one that it explained.
        headline: each measure's median then.
        objections: the reasons not to quote it, if any.
        series: its data, before seasonal adjustment. The first releases kept none.
        ends: for those releases, the last period of the "prices" and of the "survey".
    """

    model: str
    period: pd.Period
    headline: Mapping[str, float]
    objections: list[str]
    series: tuple[Observed, ...] = ()
    ends: Mapping[str, pd.Period] = {}


def write_snapshot(result: Findings, path: Path) -> None:
    series = []
    for each in result.observed:
        values = result.in_percent(each.as_read)
        series.append(
            {
                "role": each.role,
                "heading": each.heading,
                "meaning": each.meaning,
                "first": str(values.index[0]),
                "values": [None if np.isnan(value) else value for value in values],
            }
        )
    content = {
        "format_version": FORMAT_VERSION,
        "model": result.model,
        "period": result.current["quarter"],
        "headline": {measure: now["trend"] for measure, now in result.currents.items()},
        "objections": result.objections,
        "series": series,
    }
    write_json(path, content)


def read_snapshot(path: Path) -> Snapshot:
    try:
        stored = read_json(path)
        if stored["format_version"] > FORMAT_VERSION:
            raise InputError(f"{path}: written by a newer slowtrend; upgrade to read it")
        series = []
        for each in stored["series"]:
            periods = pd.period_range(pd.Period(each["first"]), periods=len(each["values"]))
            values = pd.Series(each["values"], periods, dtype=float)
            series.append(Observed(each["role"], each["heading"], values, each["meaning"]))
        period = pd.Period(stored["period"])
        return Snapshot(
            stored["model"], period, stored["headline"], stored["objections"], tuple(series)
        )
    except InputError:
        raise
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path}: is damaged, or is not slowtrend's ({error})") from None
