"""A made-up monthly result with every part, so that pages are tested without a fit."""

import numpy as np
import pandas as pd
import pytest

from slowtrend.measure.briefing.record import Briefing, Source

MONTHS = pd.period_range("1992-01", "2025-10", freq="M").astype(str)
HEADINGS = ["=1+1", "<i>Households</i>", *(f"{n} years ahead" for n in range(2, 7))]
SOURCES = ["new prices", "new surveys", "revised data", "re-estimation"]


def paths(measure, median, width):
    bands = {"median": median, "lower": median - width, "upper": median + width}
    frame = pd.DataFrame({"period": MONTHS, "measure": measure, **bands})
    return pd.concat([frame.assign(kind=kind) for kind in ("filtered", "smoothed")])


def contributions():
    months = MONTHS[-70:]
    names = [f"Component number {n} of core prices" for n in range(17)] + ["Surveys", "Left over"]
    steps = np.random.default_rng(2).normal(0.001, 0.015, (len(months), len(names)))
    table = pd.DataFrame(steps.cumsum(axis=0), months, names).rename_axis("period").reset_index()
    return table.melt("period", var_name="component", value_name="points")


def source(role, heading, meaning):
    return Source(
        role=role, file="in.csv", heading=heading, meaning=meaning, first="1992-01", last="2025-10"
    )


def made_up():
    noise = np.random.default_rng(1).normal(size=(len(HEADINGS) + 1, len(MONTHS)))
    underlying = 3.14 + np.sin(np.arange(1 - len(MONTHS), 1) / 12)
    fan = {"q05": -2, "q16": -1.2, "q25": -0.8, "median": 0, "q75": 0.8, "q84": 1.2, "q95": 2}
    quarters = pd.period_range("2025Q4", periods=12, freq="Q").astype(str)
    answers = [
        pd.DataFrame({"period": MONTHS, "heading": heading, "answer": 2.5 + errors / 10})[::3]
        for heading, errors in zip(HEADINGS, noise[1:], strict=True)
    ]
    answers[1] = answers[1].assign(answer=answers[1]["answer"] + 1, offset=0.9)
    changes = {"underlying": [0.2, -0.01, 0.0, -0.05], "anchor": [0.0, 0.02, 0.0, 0.0]}
    steps = np.linspace(-0.2, 1, 7)
    return Briefing(
        name="R&D <b>land</b> $5 or $6",
        model="joint",
        target=2.0,
        coverage=0.68,
        probabilities={"underlying": 0.99, "anchor": 0.7},
        paths=pd.concat(
            [paths("underlying", underlying, 0.4), paths("anchor", np.full(len(MONTHS), 2.06), 0.1)]
        ),
        forecast=pd.DataFrame({"quarter": quarters, **{q: 3 + x for q, x in fan.items()}}),
        inflation=pd.DataFrame(
            {"period": MONTHS, "series": "prices", "rate": underlying + noise[0] / 5}
        ),
        answers=pd.concat(answers),
        changes=pd.DataFrame(changes, pd.Index(SOURCES, name="source"))
        .reset_index()
        .melt("source", var_name="measure", value_name="points"),
        earlier={"period": "2025-09", "before": {"underlying": 3.0, "anchor": 2.04}, "notes": []},
        contributions=contributions(),
        split={"base": "2019-12", "others": ["Surveys", "Left over"], "notes": []},
        what_if=pd.DataFrame(
            {"period": "2025-11", "monthly_change": steps, "annualised": 12 * steps}
            | {"median": 3 + steps, "lower": 2.6 + steps, "upper": 3.4 + steps, "change": steps}
        ),
        news=[("Prices", -0.01), ("Revised volatilities", 0.002)],
        sources=[
            source("prices", "CPI", "Read as a price index"),
            *(source("survey", x, "Mean inflation from 5 to 8 quarters ahead") for x in HEADINGS),
        ],
        cautions=["Forecasts have run 1.1 points above prices for the last four years."],
        warnings=["A column was hard to read."],
        notes=["A note on reading."],
    )


@pytest.fixture(scope="session")
def briefing():
    return made_up()
