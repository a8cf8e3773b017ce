"""The paper on several samples' backtests, and the tables of all their scores."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from slowtrend.backtesting import exhibits
from slowtrend.backtesting.monthly import exhibits as monthly_exhibits
from slowtrend.backtesting.monthly.track_record import MonthlyTrackRecord
from slowtrend.backtesting.output import with_safe_names
from slowtrend.backtesting.track_record import TrackRecord
from slowtrend.common.files import write_text
from slowtrend.models.joint.priors import DEFAULTS
from slowtrend.models.state_space.description import DEGREES
from slowtrend.report.csv_file import write_csv
from slowtrend.report.render import render, save_exhibits
from slowtrend.report.text import csv_text


def write_paper(
    records: Sequence[TrackRecord],
    folder: Path,
    refit_every: int,
    scale: str,
    monthly: Sequence[MonthlyTrackRecord] = (),
) -> None:
    """`records` are the quarterly models' backtests, whose parameters were drawn `refit_every`."""
    samples, monthly_samples = [], []
    for n, record in enumerate(records, 1):
        titled = exhibits.captions(record.name, f"s{n}_", str(n))
        save_exhibits(exhibits.exhibits(record, titled), folder, simulated=False)
        samples.append((record, titled))
    for n, by_month in enumerate(monthly, len(records) + 1):
        titled = monthly_exhibits.captions(by_month.name, f"s{n}_", str(n))
        save_exhibits(monthly_exhibits.exhibits(by_month, titled), folder, simulated=False)
        monthly_samples.append((by_month, titled))

    # The two kinds have rivals of the same names, so their scores are kept apart.
    _write_scores(records, folder / "scores.csv", folder / "trend_scores.csv")
    _write_scores(monthly, folder / "monthly_scores.csv", folder / "monthly_revisions.csv")
    lines = [f"{each.name}: {' '.join(each.findings()[:2])}\n" for each in (*records, *monthly)]
    write_text(folder / "headlines.txt", "".join(lines))
    render(
        "backtest/paper.tex.j2",
        folder / "paper.tex",
        samples=samples,
        monthly_samples=monthly_samples,
        priors=DEFAULTS,
        degrees=DEGREES,
        refit_every=refit_every,
        scale=scale,
    )


def _write_scores(records: Sequence[TrackRecord], scores_file: Path, trends_file: Path) -> None:
    if not records:
        write_text(scores_file, "")
        write_text(trends_file, "")
        return
    parts = [each.scores.assign(sample=csv_text(each.name), period="all") for each in records]
    parts += [each.scores_by_period.assign(sample=csv_text(each.name)) for each in records]
    scores = pd.concat(parts).set_index(["sample", "period"]).reset_index()
    write_csv(scores_file, with_safe_names(scores))
    trends = {csv_text(each.name): each.trend_scores for each in records}
    write_csv(trends_file, pd.concat(trends, names=["sample"]).reset_index())
