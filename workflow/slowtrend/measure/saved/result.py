"""Opening a saved estimate, whichever release wrote it."""

from pathlib import Path
from typing import NamedTuple, cast

import pandas as pd

from slowtrend.common.files import read_json
from slowtrend.errors import InputError
from slowtrend.measure.findings import Current
from slowtrend.measure.saved.snapshot import SNAPSHOT, Snapshot, read_snapshot
from slowtrend.measure.saved.summary import FORMAT_VERSION, Summary
from slowtrend.measure.units import in_percent
from slowtrend.models.interface import FAN

# What the summaries of the releases c1b8f4e and fef7af0 may lack.
_DEFAULTS: dict[str, object] = {
    "format_version": 0,
    **dict.fromkeys(("objections", "cautions", "questions"), ()),
    **dict.fromkeys(("headline", "method", "target_note"), ""),
    **dict.fromkeys(("last_prices", "last_survey", "previous", "news", "outliers")),
    "figures": ("trend", "forecast", "states"),
}
# Those releases did not record their units, but their notes tell how the prices were read.
_READ_AS, _READ_AS_GIVEN = "They were read as ", "They were read as annualised rates"


class Saved(NamedTuple):
    """A saved estimate, with every rate in ordinary percent a year.

    Attributes:
        trend: the rows of `trend.csv`: `period, measure, kind, median, lower, upper`.
        forecast: `quarter`, and the quantiles of inflation in it.
        lacks: a sentence on each thing that the folder's release did not keep.
    """

    folder: Path
    summary: Summary
    trend: pd.DataFrame
    forecast: pd.DataFrame
    lacks: tuple[str, ...] = ()


def open_result(folder: str | Path) -> Saved:
    """Open the folder that `estimate --out` or `Estimate.save` wrote, in this or an earlier release."""
    folder = Path(folder)
    try:
        return _open(folder)
    except FileNotFoundError as error:
        raise InputError(
            f"{folder}: is not a whole result of slowtrend estimate: it has no "
            f"{Path(error.filename).name}"
        ) from None
    except NotADirectoryError:
        raise InputError(f"{folder}: is a file, and must be a result's folder") from None
    except InputError:
        raise
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{folder}: is damaged, or is not slowtrend's ({error})") from None


def open_snapshot(folder: Path) -> Snapshot:
    """Return the folder's snapshot, or as much of one as an earlier release's files give."""
    if (folder / SNAPSHOT).is_file():
        return read_snapshot(folder / SNAPSHOT)
    summary = open_result(folder).summary
    period = pd.Period(summary["current"]["quarter"])
    ends = {
        "prices": pd.Period(summary["last_prices"] or period),
        "survey": pd.Period(summary["last_survey"] or period),
    }
    headline = {measure: now["trend"] for measure, now in summary["measures"].items()}
    return Snapshot(summary["model"], period, headline, list(summary["objections"]), ends=ends)


def _open(folder: Path) -> Saved:
    summary = cast(Summary, _DEFAULTS | read_json(folder / "summary.json"))
    if summary["format_version"] > FORMAT_VERSION:
        raise InputError(f"{folder}: written by a newer slowtrend; upgrade to read it")
    if summary["format_version"]:
        trend, lacks = pd.read_csv(folder / "trend.csv"), []
    else:
        lacks = _bring_up_to_date(summary)
        trend = _trend_from_states(folder, summary["logged"])
    forecast = pd.read_csv(folder / "forecast.csv")
    forecast[list(FAN)] = in_percent(forecast[list(FAN)], summary["logged"])
    return Saved(folder, summary, trend, forecast, tuple(lacks))


def _bring_up_to_date(summary: Summary) -> list[str]:
    """Put an earlier release's summary in today's terms, and return what it still lacks."""
    lacks = ["It was saved by a release that did not keep its data."]
    readings = [note for note in summary["notes"] if _READ_AS in note]
    logged = bool(readings) and _READ_AS_GIVEN not in readings[0]
    if not readings:
        lacks.append(
            "It does not say whether its rates are in logs, so they are taken as they stand."
        )
    now = summary["current"]
    year_ago = now["trend"] - now["change"]
    summary["logged"] = logged
    summary["cautions"] = summary["warnings"]
    summary["current"] = Current(
        quarter=now["quarter"],
        trend=in_percent(now["trend"], logged),
        lower=in_percent(now["lower"], logged),
        upper=in_percent(now["upper"], logged),
        change=in_percent(now["trend"], logged) - in_percent(year_ago, logged),
        probability_above=now["probability_above"],
    )
    summary["measures"] = {"trend": summary["current"]}
    if logged:
        target = summary["settings"]["target"]
        lacks.append(
            f"Its probability is of a trend above {in_percent(target, logged):.2f}%, not {target:g}%, "
            "because that release compared the target with a trend in logs."
        )
    return lacks


def _trend_from_states(folder: Path, logged: bool) -> pd.DataFrame:
    states = pd.read_csv(folder / "all_states.csv").query("state == 'trend'")
    columns = {
        "period": states["quarter"],
        "measure": "trend",
        "kind": states["kind"],
        "median": in_percent(states["median"], logged),
        "lower": in_percent(states["pointwise_lower"], logged),
        "upper": in_percent(states["pointwise_upper"], logged),
    }
    return pd.DataFrame(columns).reset_index(drop=True)
