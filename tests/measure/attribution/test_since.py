"""The change since an earlier result, split into sources."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest

import slowtrend
from slowtrend.common.files import write_json
from slowtrend.measure.attribution.since import earlier_result
from slowtrend.measure.saved.record import add_to_record, earlier_snapshots, read_record
from slowtrend.measure.saved.result import open_result
from slowtrend.measure.saved.snapshot import SNAPSHOT, write_snapshot
from slowtrend.measure.saved.summary import summary_of
from slowtrend.measure.saved.tables import write_tables

pytestmark = pytest.mark.filterwarnings("ignore::slowtrend.errors.InputWarning")
FORECASTS = ["h1", "h2", "h3", "h4"]


def country():
    generator = np.random.default_rng(2)
    trend = 6 + np.cumsum(generator.normal(0, 0.25, 33))
    index = 100 * np.exp(np.cumsum(trend + generator.normal(0, 0.4, 33)) / 400)
    forecasts = {name: trend + generator.normal(0, 0.05, 33) for name in FORECASTS}
    quarters = pd.period_range("2016Q1", periods=33, freq="Q")
    return pd.DataFrame({"quarter": quarters, "inflation": index, **forecasts})


def fit(table, model="ucsv", **options):
    column = "inflation" if model == "ucsv" else None
    return slowtrend.estimate(
        table, model, column=column, values="index", draws=500, chains=1, **options
    )


def save_numbers(result, folder):
    """All that --since reads, without the time that figures take."""
    write_tables(result, folder)
    write_snapshot(result, folder / SNAPSHOT)
    write_json(folder / "summary.json", summary_of(result))
    return folder


def parts_of(result, earlier):
    points = result.since.changes.set_index("source")["points"]
    change = result.current["trend"] - earlier.current["trend"]
    assert points.sum() == pytest.approx(change, abs=1e-9)
    return points


@pytest.fixture(scope="module")
def earlier():
    return fit(country()[:-1])


@pytest.fixture(scope="module")
def folder(earlier, tmp_path_factory):
    return save_numbers(earlier, tmp_path_factory.mktemp("earlier"))


@pytest.fixture(scope="module")
def later(folder):
    table = country()
    table.loc[32, "inflation"] *= 1.003
    return fit(table, since=folder)


def test_a_new_price_is_only_that(earlier, later, tmp_path):
    points = parts_of(later, earlier)
    # Over seeds the parts are 0.17 and 0.03, each with a Monte Carlo error of 0.01.
    # The second is not zero, since the new price also changes the estimates of the volatilities.
    assert points["new prices"] > 0.1 > abs(points["re-estimation"])
    assert points["revised data"] == points["new surveys"] == 0
    written = pd.read_csv(save_numbers(later, tmp_path) / "changes.csv")
    assert list(written) == ["measure", "source", "points"] and len(written) == 4


def test_a_revision_is_only_that(earlier, folder):
    table = country()[:-1]
    table.loc[31, "inflation"] /= 1.003
    points = parts_of(fit(table, since=folder), earlier)
    # Over seeds the parts are -0.51 and -0.05, each with a Monte Carlo error of 0.025.
    assert -points["revised data"] > 2 * abs(points["re-estimation"])
    assert points["new prices"] == points["new surveys"] == 0


@pytest.mark.whole_run
@pytest.mark.parametrize("model", ["re", "si", "joint"])
def test_a_new_survey_is_told_from_the_prices_that_came_with_it(model, tmp_path):
    table = country()
    table.loc[32, FORECASTS] = table.loc[31, FORECASTS] + 0.5
    before = fit(table[:-1], model)
    points = parts_of(fit(table, model, since=save_numbers(before, tmp_path)), before)
    assert points["new surveys"] > 0.25 > 2 * points.drop("new surveys").abs().max()
    assert points["revised data"] == 0
    if model != "joint":  # RE and SI learn next to nothing from prices without a survey
        assert points["new prices"] == pytest.approx(0, abs=0.03)


@pytest.fixture
def released_folder(earlier, folder, tmp_path):
    """As fef7af0 wrote it: no snapshot, no trend.csv, and a summary in log units."""
    old = shutil.copytree(
        folder, tmp_path / "old", ignore=shutil.ignore_patterns(SNAPSHOT, "trend*")
    )
    summary = json.loads((old / "summary.json").read_text())
    for key in ("format_version", "logged", "measures", "cautions"):
        del summary[key]
    path = earlier.trend
    summary["current"] |= {
        "trend": path["median"].iloc[-1],
        "lower": path["pointwise_lower"].iloc[-1],
        "upper": path["pointwise_upper"].iloc[-1],
        "change": path["median"].iloc[-1] - path["median"].iloc[-5],
    }
    write_json(old / "summary.json", summary)
    return old


def test_every_releases_folder_opens_in_ordinary_percent(earlier, folder, released_folder):
    for saved in (open_result(folder), open_result(released_folder)):
        assert saved.summary["current"] == pytest.approx(earlier.current)
        pd.testing.assert_frame_equal(saved.trend, earlier.paths, rtol=2e-5)
        pd.testing.assert_frame_equal(saved.forecast, earlier.forecast_in_percent, rtol=2e-5)
    assert open_result(released_folder).lacks and not open_result(folder).lacks


def test_a_released_folder_gives_what_it_can_and_says_what_it_lacks(
    earlier, later, released_folder
):
    table = country()
    table.loc[32, "inflation"] *= 1.003
    result = fit(table, since=released_folder)
    points = parts_of(result, earlier)
    assert points["new prices"] == pytest.approx(parts_of(later, earlier)["new prices"])
    assert "revised data and re-estimation" in points and "did not keep" in result.since.notes[-1]


def test_a_folder_that_cannot_serve_is_refused(folder, tmp_path):
    with pytest.raises(slowtrend.InputError, match=r"it has no summary\.json"):
        fit(country(), since=tmp_path)
    with pytest.raises(slowtrend.InputError, match="is for 2023Q4, and these data end in 2022Q4"):
        fit(country(), since=folder, last="2022Q4")
    for text, cause in (('{"format_version": 99}', "newer slowtrend"), ("{", "damaged")):
        (tmp_path / SNAPSHOT).write_text(text)
        with pytest.raises(slowtrend.InputError, match=cause):
            fit(country(), since=tmp_path)


def test_the_workflow_records_each_run_and_compares_with_the_last_other_data(
    earlier, later, tmp_path
):
    home = tmp_path / "sample" / "ucsv"

    def compared_with(result):
        found = earlier_result(earlier_snapshots(home), result.observed, result.logged)
        add_to_record(result, home)
        return found and str(found.period)

    runs = (earlier, earlier, later, later, later)
    assert [compared_with(run) for run in runs] == [None, None, "2023Q4", "2023Q4", "2023Q4"]
    record = read_record(tmp_path)
    assert list(record["period"]) == [run.current["quarter"] for run in runs]
    assert list(record["median"]) == pytest.approx([run.current["trend"] for run in runs], rel=1e-5)
