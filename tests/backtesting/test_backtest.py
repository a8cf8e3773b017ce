import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import slowtrend
from slowtrend.backtesting.origins import RealTimeData
from slowtrend.commands.cli import main
from slowtrend.common.files import read_json, write_json
from slowtrend.data.inputs import read_inputs
from slowtrend.data.quarters import quarter_index
from slowtrend.measure.latest_inputs import vintage_rates
from slowtrend.models.interface import Options
from slowtrend.models.joint.simulate import questions, typical

pytestmark = pytest.mark.filterwarnings("ignore::slowtrend.errors.InputWarning")
CODES = ["h1", "h2", "h3", "h4", "avg10"]
SIZES = {"first_origin": "1988Q1", "last": "1989Q2", "refit_every": 3, "draws": 50}


@pytest.fixture(scope="module")
def table():
    """Seasonal prices, so that the factors could leak the future too."""
    simulation, _ = typical(asked := questions(CODES, 48), np.random.default_rng(1))
    inflation = simulation.history.inflation + np.tile([3.0, -2.0, 1.0, -2.0], 12)
    answers = pd.DataFrame(simulation.history.survey.values, columns=CODES)
    return answers.assign(quarter=asked.quarters, inflation=inflation)


@pytest.fixture(scope="module")
def result(table):
    return slowtrend.backtest(table, **SIZES)


@pytest.mark.whole_run
def test_later_data_change_no_earlier_forecast(table, result):
    changed = table.copy()
    changed.loc[changed.quarter >= "1989Q1", "inflation"] *= -3  # the origin's own prices too
    changed.loc[changed.quarter > "1989Q1", CODES] += 2
    before, after = (
        x.forecasts.drop(columns="actual").set_index("origin")
        for x in (result, slowtrend.backtest(changed, threads=1, **SIZES))
    )
    assert set(before.model) == {"joint", "re", "si", "ucsv", "survey", "past_year"}
    assert before.drop("1989Q2").equals(after.drop("1989Q2"))
    assert (before["median"]["1989Q2"] != after["median"]["1989Q2"]).all()


def test_outcomes_and_the_rivals_without_a_model(table, result):
    x = result.forecasts.set_index(["origin", "model", "horizon"]).sort_index()
    row = table.index[table.quarter == "1988Q2"][0]
    assert x.actual["1988Q2", "re", "year1"] == pytest.approx(
        table.inflation[row + 1 : row + 5].mean()
    )
    assert x.actual["1988Q2", "re", "year2"] == pytest.approx(
        table.inflation[row + 5 : row + 9].mean()
    )
    assert np.isnan(x.actual["1988Q2", "re", "years1to5"])
    assert x["median"]["1988Q2", "survey", "year1"] == pytest.approx(
        table.loc[row, CODES[:4]].mean(), abs=0.05
    )
    assert x["median"]["1988Q2", "past_year", "year2"] == pytest.approx(
        table.inflation[row - 4 : row].mean(), abs=0.1
    )
    assert (np.diff(x[["q05", "q16", "median", "q84", "q95"]]) > 0).all()
    trend = result.trend_scores.loc["joint"]
    assert trend["revision"] > 0 and trend["long_run"] == trend["long_run_to_2009"] > 0
    assert np.isnan(trend["long_run_from_2010"]) and not result.straddles_2009
    assert "today's vintage" in result.notes[0]


@pytest.mark.whole_run
def test_the_command_writes_its_files(table, tmp_path, capsys):
    table.drop(columns=CODES[:3]).to_csv(tmp_path / "<b>.csv", index=False)
    table[["quarter", "avg10"]].to_csv(tmp_path / "theirs $1.csv", index=False)
    words = [
        "--first-origin",
        "1989Q3",
        "--draws",
        "50",
        "--comparator",
        str(tmp_path / "theirs $1.csv"),
    ]
    with warnings.catch_warnings():
        main(["backtest", str(tmp_path / "<b>.csv"), *words, "--out", str(tmp_path)])
    assert "too few origins to test" in capsys.readouterr().out
    text = (tmp_path / "forecasts.csv").read_text()
    assert text.startswith(
        "origin,model,horizon,median,q05,q16,q84,q95,actual\n1989Q3,joint,year1,"
    )
    assert set(pd.read_csv(tmp_path / "scores.csv").model) == {
        "joint",
        "ucsv",
        "survey",
        "past_year",
    }
    assert "&lt;b&gt;" in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize("origin", ["1981Q1", "1991Q3"])
def test_an_origin_out_of_reach_is_refused(table, origin):
    with pytest.raises(
        slowtrend.InputError, match=f"first origin is {origin}, and must be from 1984Q1"
    ):
        slowtrend.backtest(table, first_origin=origin)


def test_an_origin_sees_the_prices_published_then(real_data):
    inputs = read_inputs(real_data / "meanGrowth.xlsx", "survey", prices=real_data / "GDPCTPI.csv")
    today, origin = RealTimeData(inputs), quarter_index("2005Q1")
    then = replace(today, vintages=vintage_rates({"series": "pgdp"}, real_data / "pQvQd.xlsx"))
    seen, revised = (x.known(origin).sample for x in (then, today))
    assert seen.quarters[-1] == "2005Q1" and np.isnan(seen.inflation[-1])
    assert 0.1 < np.abs(seen.inflation - revised.inflation)[-9:-1].mean() < 1.5


def test_the_tasks_of_release_fef7af0_give_the_same_forecasts(table, result, tmp_path):
    """As its workflow runs them, with their results stored as JSON in between."""
    from slowtrend.backtesting.race import CHAINS, tasks

    from slowtrend.backtesting.origins import Record
    from slowtrend.backtesting.run import run_tasks

    record = Record(read_inputs(table, "survey"), last=SIZES["last"])
    work = tasks(record, ["ucsv"], record.origins(SIZES["first_origin"]), SIZES["refit_every"])
    chosen = [task for task in work if task.origins and task.entrant != "past_year"]
    write_json(tmp_path / "part.json", run_tasks(record, chosen, Options(50, CHAINS, 1)))
    legs = read_json(tmp_path / "part.json")
    assert legs[0]["said"][0]["dated"] == "1987Q4"
    today = result.forecasts.query("model in ('ucsv', 'survey')").reset_index(drop=True)
    pd.testing.assert_frame_equal(slowtrend.Backtest.of(record, legs, {}).forecasts, today)
