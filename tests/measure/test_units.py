"""A target is in ordinary percent, and a model of a price index works in logs."""

import json

import numpy as np
import pandas as pd
import pytest

import slowtrend
from slowtrend.measure import units

pytestmark = pytest.mark.filterwarnings("ignore::slowtrend.errors.InputWarning")
LEVEL = 12.0
LOGGED = 100 * np.log1p(LEVEL / 100)


@pytest.fixture(scope="module")
def table():
    """Prices rise by 12% a year, and forecasters say so."""
    generator = np.random.default_rng(1)
    rates = LOGGED + generator.normal(0, 0.3, 40)
    forecasts = {f"h{h}": LEVEL + generator.normal(0, 0.03, 40) for h in (1, 2, 3)}
    quarters = pd.period_range("2010Q1", periods=40, freq="Q")
    index = 100 * np.exp(np.cumsum(rates) / 400)
    return pd.DataFrame({"quarter": quarters, "inflation": index, **forecasts})


@pytest.fixture(scope="module")
def result(table):
    return slowtrend.estimate(table, "re", values="index", target=LEVEL, draws=100)


def test_a_trend_on_target_is_quoted_on_target(result):
    now = result.current
    assert now["trend"] == pytest.approx(LEVEL, abs=0.15) and f"{now['trend']:.2f}%" in repr(result)
    assert 0.2 < result.probability_above().mean() < 0.8
    assert result.probability_above(now["upper"]).iloc[-1] == pytest.approx(0.16, abs=1e-6)
    assert result.forecast_in_percent["median"].iloc[-1] == pytest.approx(LEVEL, abs=0.2)


def test_trend_csv_is_in_percent_and_the_other_files_say_that_they_are_not(result, tmp_path):
    result.save(tmp_path)
    paths = pd.read_csv(tmp_path / "trend.csv")
    assert list(paths) == ["period", "measure", "kind", "median", "lower", "upper"]
    assert set(paths["kind"]) == {"filtered", "smoothed"} and set(paths["measure"]) == {"trend"}
    states = pd.read_csv(tmp_path / "all_states.csv").query("state == 'trend'")
    assert states["median"].iloc[-1] == pytest.approx(LOGGED, abs=0.15)
    expected = 100 * np.expm1(states[["median", "pointwise_lower", "pointwise_upper"]] / 100)
    np.testing.assert_allclose(paths[["median", "lower", "upper"]], expected, rtol=2e-5)
    about = dict(x.split(": ", 1) for x in (tmp_path / "units.txt").read_text().splitlines())
    assert {path.name for path in tmp_path.glob("*.csv")} <= about.keys()
    assert "log units" in about["states.csv"] and "log units" not in about["trend.csv"]
    assert json.loads((tmp_path / "summary.json").read_text())["current"] == result.current


def test_a_sample_remembers_that_it_is_in_logs(table, result):
    sample = slowtrend.read_sample(table, values="index")
    again = slowtrend.estimate(sample, "re", target=LEVEL, draws=100)
    assert again.current == pytest.approx(result.current)


@pytest.mark.parametrize("after", [3.0, 3.0 + 1e-12, 40.0])
def test_converted_parts_of_a_change_still_add_up(after):
    change = units.in_percent(after, True) - units.in_percent(3.0, True)
    assert units.points_per_unit(3.0, after, True) * (after - 3.0) == pytest.approx(
        change, abs=1e-9
    )
    assert units.points_per_unit(3.0, after, False) == 1
