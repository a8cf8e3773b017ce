"""The web page of one saved estimate, or of several. `briefing/` makes it."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from urllib.parse import quote

import pandas as pd

from slowtrend.common.project import root
from slowtrend.data.quarters import quarter_index
from slowtrend.measure.briefing import page
from slowtrend.measure.briefing.comparison import Entry, write_comparison
from slowtrend.measure.briefing.opening import open_briefing
from slowtrend.measure.briefing.record import FILE
from slowtrend.measure.saved.record import read_record
from slowtrend.measure.saved.result import open_result
from slowtrend.measure.saved.summary import Summary
from slowtrend.models.trend_models import TREND_MODELS
from slowtrend.report.exhibit import Caption
from slowtrend.report.labels import SAMPLERS
from slowtrend.report.render import render
from slowtrend.report.text import csv_text

_RELEASED_TEMPLATE = "estimate.html.j2"
_RUNS_SHOWN = 12
_STALE = 4  # quarters behind the newest estimate on the page

# Every estimate has these figures.
CAPTIONS = {
    "trend": Caption(
        "trend",
        "",
        "Trend inflation",
        "A pointwise band covers the trend in any one quarter; the wider band covers the whole "
        "path at once, and errs wide. Inflation may be cut off at the edge of the chart.",
    ),
    "forecast": Caption(
        "forecast",
        "",
        "Inflation over the next twelve quarters",
        "The fan allows for future shocks and for uncertainty about parameters, states and volatilities.",
    ),
    "states": Caption(
        "states",
        "",
        "The target, the gap and the volatilities",
        "The probability uses the data to each date, and the other panels all the data. "
        "They are in the model's own units.",
    ),
}
_OTHER_CAPTIONS = {
    "term_structure": Caption(
        "term_structure",
        "",
        "Expected inflation in each quarter ahead",
        "The bands are the model's doubt about what forecasters expect, not about inflation itself. "
        "Each answer is drawn over the quarters that it covers, and its fit is the model's mean there.",
    ),
    "as_read": Caption("as_read", "", "The series as it was read, and the rates made from it"),
    "seasons": Caption("seasons", "", "The seasonal pattern that was taken out"),
}


def _read(folder: Path, base: Path) -> Summary:
    summary = open_result(folder).summary
    summary["folder"] = str(folder.relative_to(base))
    return summary


def leading(entries: Sequence[Summary]) -> list[Summary]:
    """Each sample's first estimate that may be quoted; samples that have none come last."""
    leads: dict[str, Summary] = {}
    for entry in sorted(entries, key=lambda entry: bool(entry["objections"])):
        leads.setdefault(entry["name"], entry)
    names = [entry["name"] for entry in entries]
    return sorted(leads.values(), key=lambda x: (bool(x["objections"]), names.index(x["name"])))


def write_report(
    folders: Sequence[Path],
    out: Path,
    left_out: Sequence[str] = (),
    track_records: Mapping[str, Sequence[str]] | None = None,
) -> list[Summary]:
    """One page for the saved estimates in `folders`, which lie at or under `out`'s own folder.

    Args:
        left_out: a sentence on each sample that could not be estimated.
        track_records: by sample, the findings of its backtest.

    Returns:
        The estimates that lead the page.
    """
    entries = [_read(folder, out.parent) for folder in folders]
    leads = leading(entries)
    if (root() / "paper" / _RELEASED_TEMPLATE).exists():
        _write_released_page(entries, out, left_out, track_records or {})
    elif list(folders) == [out.parent] and (out.parent / FILE).exists():
        captions = CAPTIONS | _OTHER_CAPTIONS
        # The briefing has charts of its own for the trend and the forecast.
        keys = [key for key in entries[0]["figures"] if key not in ("trend", "forecast")]
        figures = [captions[key] for key in keys]
        page.write_page(open_briefing(out.parent), figures, out)
    else:
        samples = {}
        for lead in leads:
            track_record = (track_records or {}).get(lead["name"], ())
            samples[lead["name"]] = _entry(lead, entries, out.parent, track_record)
        write_comparison(samples, out, left_out)
    return leads


def _entry(
    lead: Summary, summaries: Sequence[Summary], base: Path, track_record: Sequence[str]
) -> Entry:
    """A sample's leading estimate, with the same sample's estimates under other models."""
    others = [x for x in summaries if x["name"] == lead["name"] and x is not lead]
    return Entry(
        briefing=open_briefing(base / lead["folder"]),
        others=[open_briefing(base / other["folder"]) for other in others],
        links={
            x["model"]: quote(Path(x["folder"], "report.html").as_posix()) for x in (lead, *others)
        },
        track_record=track_record,
        earlier_runs=_earlier_runs(lead, base),
    )


def _earlier_runs(lead: Summary, base: Path) -> pd.DataFrame | None:
    """What the last run on each recent period said, newest first; None until there are two."""
    record = read_record(base)
    is_own = (record["sample"] == csv_text(lead["name"])) & (record["model"] == lead["model"])
    is_leading = record["measure"] == next(iter(lead["measures"]))
    runs = record[is_own & is_leading].drop_duplicates("period", keep="last")
    return runs.iloc[::-1].head(_RUNS_SHOWN) if len(runs) > 1 else None


def _write_released_page(
    entries: Sequence[Summary],
    out: Path,
    left_out: Sequence[str],
    track_records: Mapping[str, Sequence[str]],
) -> None:
    """A folder that an earlier release's `init` wrote has its own template, perhaps edited."""
    leads = leading(entries)
    newest = max(quarter_index(entry["current"]["quarter"]) for entry in entries)
    render(
        _RELEASED_TEMPLATE,
        out,
        entries=[*leads, *(entry for entry in entries if entry not in leads)],
        leads=leads,
        stale=[x for x in leads if quarter_index(x["current"]["quarter"]) <= newest - _STALE],
        left_out=left_out,
        track_records=track_records,
        simulated=any(entry["simulated"] for entry in entries),
        captions=CAPTIONS,
        figures=CAPTIONS | _OTHER_CAPTIONS,
        models={name: listing.label for name, listing in TREND_MODELS.items()},
        about={name: listing.about for name, listing in TREND_MODELS.items()},
        samplers=SAMPLERS,
    )
