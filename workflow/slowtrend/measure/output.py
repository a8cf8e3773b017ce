"""An estimate on disk."""

from collections.abc import Mapping
from pathlib import Path

from slowtrend.common.files import write_json
from slowtrend.measure import plots
from slowtrend.measure.briefing.files import write_exhibits
from slowtrend.measure.findings import Findings
from slowtrend.measure.page import CAPTIONS, write_report
from slowtrend.measure.saved.snapshot import SNAPSHOT, write_snapshot
from slowtrend.measure.saved.summary import summary_of
from slowtrend.measure.saved.tables import write_tables
from slowtrend.models.trend_models import FILES
from slowtrend.report.destination import result_folder

__all__ = ["CAPTIONS", "FILES", "save", "write_report"]


def save(
    result: Findings,
    folder: Path,
    recessions: plots.Spans = (),
    long_run_forecast: Mapping[str, float] | None = None,
    target_note: str = "",
    *,
    fork: bool = False,
) -> None:
    """Replace the run in `folder`, all at once.

    With `fork`, a second process draws some of the figures; see `report.forking`.
    """
    with result_folder(folder, "estimate") as scratch:
        write_tables(result, scratch)
        write_snapshot(result, scratch / SNAPSHOT)
        figures = write_exhibits(
            result, scratch, recessions, long_run_forecast, target_note, fork=fork
        )
        write_json(scratch / "summary.json", summary_of(result, figures, target_note))
        write_report([scratch], scratch / "report.html")
