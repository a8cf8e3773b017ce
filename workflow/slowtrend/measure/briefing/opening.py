"""The briefing of a saved result, whichever release saved it."""

from pathlib import Path

from slowtrend.measure.briefing.record import FILE, Briefing, read_briefing
from slowtrend.measure.saved.result import open_result


def open_briefing(folder: Path) -> Briefing:
    """A folder from before there were briefings gives its trend and its forecast alone."""
    if (folder / FILE).is_file():
        return read_briefing(folder)
    saved = open_result(folder)
    summary = saved.summary
    return Briefing(
        name=summary["name"],
        model=summary["model"],
        target=summary["settings"]["target"],
        coverage=summary["settings"]["coverage"],
        # Those releases set a trend in logs against the target, so their probabilities are not used.
        probabilities=dict.fromkeys(summary["measures"]),
        paths=saved.trend,
        forecast=saved.forecast,
        objections=summary["objections"],
        cautions=summary["cautions"],
        warnings=saved.lacks,
        notes=summary["notes"],
        method=summary["method"],
        target_note=summary["target_note"],
        simulated=summary["simulated"],
    )
