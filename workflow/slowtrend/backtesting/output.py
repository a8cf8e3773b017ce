"""Backtests on disk: one sample's files and page, and the paper on several."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from slowtrend.backtesting.exhibits import captions, exhibits
from slowtrend.backtesting.files import FILES
from slowtrend.backtesting.race import label
from slowtrend.backtesting.track_record import TrackRecord
from slowtrend.common.files import write_json, write_text
from slowtrend.models.joint.layout import DEGREES
from slowtrend.models.joint.priors import DEFAULTS
from slowtrend.report.csv_file import write_csv
from slowtrend.report.render import render, save_exhibits
from slowtrend.report.text import csv_text


def save(record: TrackRecord, folder: Path) -> None:
    frames = record.forecasts, record.scores, record.scores_by_period, record.trends
    for name, frame in zip(FILES, frames, strict=True):
        write_csv(folder / name, frame)
    write_json(folder / "findings.json", record.findings())
    save_exhibits(exhibits(record, captions()), folder, simulated=False)
    render(
        "backtest/report.html.j2",
        folder / "report.html",
        record=record,
        captions=captions(),
        model=label(record.model),
    )


def write_paper(records: Sequence[TrackRecord], folder: Path, refit_every: int, scale: str) -> None:
    titled = [captions(x.name, f"s{n}_", str(n)) for n, x in enumerate(records, 1)]
    for record, each in zip(records, titled, strict=True):
        save_exhibits(exhibits(record, each), folder, simulated=False)
    every = (x.scores.assign(period="all") for x in records), (x.scores_by_period for x in records)
    named = [
        frame.assign(sample=csv_text(x.name))
        for each in every
        for x, frame in zip(records, each, strict=True)
    ]
    write_csv(folder / "scores.csv", pd.concat(named).set_index(["sample", "period"]).reset_index())
    trends = pd.concat({csv_text(x.name): x.trend_scores for x in records}, names=["sample"])
    write_csv(folder / "trend_scores.csv", trends.reset_index())
    lines = (f"{x.name}: {' '.join(x.findings()[:2])}\n" for x in records)
    write_text(folder / "headlines.txt", "".join(lines))
    render(
        "backtest/paper.tex.j2",
        folder / "paper.tex",
        samples=list(zip(records, titled, strict=True)),
        priors=DEFAULTS,
        degrees=DEGREES,
        refit_every=refit_every,
        scale=scale,
    )
