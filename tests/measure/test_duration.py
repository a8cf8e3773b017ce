"""The notice of a long fit. A gradient's time is given, and never measured."""

import numpy as np
import pandas as pd
import pytest

import slowtrend
from slowtrend.measure import duration
from slowtrend.models.interface import Options
from slowtrend.models.trend_models import TREND_MODELS
from slowtrend.models.workload import Workload

WORK = Workload(lambda: 0.0, 160, each_chain=30_000, if_slow=120_000, alone=0, columns=41)


def said(monkeypatch, a_gradient, work=WORK, cores=4, **options):
    lines = []
    monkeypatch.setattr(duration, "seconds_of", lambda gradient: a_gradient)
    monkeypatch.setattr(duration, "_SUSTAINED", 1.0)
    monkeypatch.setattr(duration, "_usable_cores", lambda: cores)
    duration.announce(work, Options(**{"threads": 4, **options}, progress=lines.append))
    return lines


def test_only_a_fit_of_over_a_minute_is_announced(monkeypatch):
    assert said(monkeypatch, 0.0016) == []
    assert said(monkeypatch, 0.004) == [
        "this fit will take about 2 minutes, or up to 10 minutes if the chains are slow to "
        "converge. To shorten it, use fewer than these 41 survey columns (--horizon NAME=skip) or "
        "fewer draws for a first look (--draws 200)."
    ]


@pytest.mark.parametrize(
    ("threads", "cores", "wait"),
    [(1, 4, "8 minutes"), (4, 1, "8 minutes"), (3, 3, "4 minutes"), (64, 64, "2 minutes")],
)
def test_chains_wait_for_a_core(monkeypatch, threads, cores, wait):
    (line,) = said(monkeypatch, 0.004, cores=cores, threads=threads)
    assert f"about {wait}," in line


def test_it_advises_only_what_would_help(monkeypatch):
    short = WORK._replace(if_slow=0, columns=4)
    assert said(monkeypatch, 0.25, short, draws=200) == [
        "this fit will take about 2 hours. To shorten it, use a later start (--first)."
    ]
    (line,) = said(monkeypatch, 0.002, short, draws=200, sampler="random_walk")
    assert line.endswith("about a minute. To shorten it, use the default sampler.")


class Started(Exception):
    """The fit was reached."""


@pytest.mark.parametrize("model", TREND_MODELS)
def test_every_model_speaks_before_it_fits(model, monkeypatch, capsys):
    normal = np.random.default_rng(1).standard_normal
    months = pd.period_range("2005-01", periods=180, freq="M")
    prices = pd.Series(100 * np.exp(np.cumsum(2 + normal(180)) / 1200), months, name="price index")
    survey = pd.DataFrame(2 + normal((60, 4)) / 5, columns=["h1", "h2", "h3", "h4"])
    survey.insert(0, "quarter", months[::3].asfreq("Q").astype(str))

    def fit(*arguments):
        raise Started

    def a_second(gradient):
        assert np.isfinite(gradient())  # a density that gave up early would be timed as too quick
        return 1.0

    monkeypatch.setattr(TREND_MODELS[model].load(), "fit", fit)
    monkeypatch.setattr(duration, "seconds_of", a_second)
    with pytest.raises(Started):
        slowtrend.estimate(survey, model, prices=prices, draws=200)
    (line,) = capsys.readouterr().err.splitlines()
    assert f", {TREND_MODELS[model].label}: this fit will take about " in line
    assert " hours. " in line
