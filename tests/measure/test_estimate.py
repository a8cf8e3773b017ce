import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import slowtrend
import yardsticks as slow
from slowtrend.commands.cli import main
from slowtrend.data.build import build_sample
from slowtrend.measure.window import usable_window
from yardsticks import CALM, INITIAL, PARAMS

NAME = "R&D_50% <b>"
SAMPLE = slow.simulated("re", 100, seed=4)
pytestmark = pytest.mark.filterwarnings("ignore::slowtrend.errors.InputWarning")


@pytest.fixture(scope="module")
def result():
    return slowtrend.estimate(slow.as_frame(SAMPLE).drop(columns="h4"), "re", name=NAME)


def test_it_converges_and_recovers_what_the_data_pin_down(result):
    summary = result.summary()
    assert result.convergence["converged"] and not result.warnings
    for name in ("rho", "sigma_v"):
        assert abs(summary.loc[name, "median"] - PARAMS[name]) < 4 * result.draws[name].std()
    assert list(summary.columns) == [
        "median",
        "lower",
        "upper",
        "mcse",
        "rhat",
        "ess_bulk",
        "ess_tail",
    ]


def test_the_trend_is_that_of_a_kalman_filter_at_the_true_parameters(result):
    exact = slow.calm_kalman(SAMPLE, "re")
    for frame, gap in (
        (result.states, exact.filtered_state[0]),
        (result.smoothed, exact.smoothed_state[0]),
    ):
        trend = frame.query("state == 'trend'")
        inside = trend["lower"].le(SAMPLE.inflation[1:] - gap) & trend["upper"].ge(
            SAMPLE.inflation[1:] - gap
        )
        assert inside.all()
        assert (trend["lower"] < trend["pointwise_lower"]).all()


def test_the_headline_the_probability_and_the_fan_agree(result):
    now, trend = result.current, result.trend
    assert now["change"] == pytest.approx(trend["median"].iloc[-1] - trend["median"].iloc[-5])
    for level, chance in ((now["lower"], 0.84), (now["trend"], 0.5), (now["upper"], 0.16)):
        assert result.probability_above(level).iloc[-1] == pytest.approx(chance, abs=0.03)
    fan = result.forecast.set_index("quarter")
    assert (fan.index[0], len(fan)) == ("2005Q1", 12) and (
        fan.diff(axis=1).iloc[:, 1:] > 0
    ).all().all()
    assert fan["median"].iloc[-1] == pytest.approx(now["trend"], abs=0.05)


def test_the_export_to_arviz(result):
    tree = result.to_arviz()
    assert dict(tree.posterior["rho"].sizes) == {"chain": 4, "draw": 1000}
    np.testing.assert_allclose(tree.observed_data["inflation"], SAMPLE.inflation)


@pytest.mark.whole_run
def test_the_command_gives_the_same_result_and_keeps_the_name_as_text(result, tmp_path, capsys):
    slow.as_frame(SAMPLE).drop(columns="h4").to_csv(tmp_path / f"{NAME}.csv", index=False)
    with warnings.catch_warnings():
        main(
            [
                "estimate",
                str(tmp_path / f"{NAME}.csv"),
                "--model",
                "re",
                "--out",
                str(tmp_path / "out"),
            ]
        )
    assert repr(result) in capsys.readouterr().out
    written = pd.read_csv(tmp_path / "out/estimates.csv")
    assert list(written.columns) == [
        "table",
        "sample",
        "model",
        "statistic",
        "value",
        "lower",
        "upper",
        "p_value",
    ]
    assert set(written["sample"]) == {NAME}
    np.testing.assert_allclose(written["value"], result.estimates["value"], rtol=1e-5)
    assert (
        (tmp_path / "out/states.csv").read_text().startswith("quarter,state,median,lower,upper\n")
    )
    page = (tmp_path / "out/report.html").read_text()
    assert NAME not in page and "R&amp;D_50% &lt;b&gt;" in page and "://" not in page
    assert page.index(f"{result.current['trend']:.2f}%".replace("-", "−")) < page.index("<img")
    assert (
        r"R\&D\_50\% \textless{}b\textgreater{}"
        in (tmp_path / "out/tables/parameters.tex").read_text()
    )


@pytest.mark.parametrize("sampler", ["hamiltonian", "random_walk"])
def test_gaps_anywhere_and_any_number_of_threads(sampler):
    sample = slow.with_gaps(slow.simulated("si"))
    sample.forecasts[:, 0] = np.nan
    one, two = (
        slowtrend.estimate(sample, "si", sampler=sampler, draws=50, threads=n) for n in (1, 2)
    )
    assert one.estimates.equals(two.estimates) and one.states.equals(two.states)
    assert np.isfinite(one.states.drop(columns=["quarter", "state"])).all().all()
    assert "DO NOT QUOTE, because the chains have not converged" in repr(one)


def test_ragged_ends_are_cut_and_said():
    sample = replace(SAMPLE, forecasts=SAMPLE.forecasts.copy(), inflation=SAMPLE.inflation.copy())
    sample.forecasts[:20] = sample.inflation[-1] = np.nan
    window = usable_window(sample)
    assert (window.quarters[1], window.quarters[-1]) == (sample.quarters[20], sample.quarters[-2])
    assert np.array_equal(window.presample, sample.inflation[:19])
    assert "priors" in window.notes[0] and "(2004Q4) are not in the estimate" in window.notes[1]
    assert usable_window(SAMPLE, "1990Q1", "1999Q4").observations == 40


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--model", "si"], "column h4: si needs the four-quarter forecast"),
        (["--first", "2004Q1"], "only 4 quarters"),
        (["--coverage", "68"], "coverage is 68.0, and must be between 0 and 1"),
        (["--out", "."], "the results would overwrite it"),
    ],
)
def test_the_command_refuses_in_one_line(words, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    slow.as_frame(SAMPLE).drop(columns="h4").to_csv("states.csv", index=False)
    with pytest.raises(SystemExit) as stop, warnings.catch_warnings():
        main(["estimate", "states.csv", *words])
    assert message in stop.value.code


def test_the_public_log_likelihood(tmp_path):
    slow.as_frame(SAMPLE).to_csv(tmp_path / "x.csv", index=False)
    sample, options = (
        slowtrend.read_sample(tmp_path / "x.csv"),
        {"initial_log_variance": INITIAL, "particles": 10},
    )
    calm = slowtrend.log_likelihood(
        sample, "si", CALM, seed=1, initial_log_variance_sd=0, **options
    )
    assert calm == pytest.approx(slow.calm_kalman(SAMPLE, "si").llf, abs=1e-8)
    first, again, other = (
        slowtrend.log_likelihood(sample, "re", PARAMS, seed=s, **options) for s in (1, 1, 2)
    )
    assert first == again != other
    for params, message in (
        ({"rho": 0.1}, "'sigma_v' is missing"),
        (PARAMS | {"rho": 1.0}, "rho is 1.0"),
    ):
        with pytest.raises(slowtrend.InputError, match=message):
            slowtrend.log_likelihood(sample, "re", params, seed=1, **options)


def test_todays_cpi(real_data):
    files = {path.name: path for path in real_data.iterdir()}
    result = slowtrend.estimate(
        build_sample("CPI", {"series": "cpi", "vintage": "current"}, files), "re"
    )
    assert result.convergence["converged"] and result.current["quarter"] >= "2025Q4"
    assert any("October 2025" in note for note in result.notes)
    assert "paper's rule" in result.notes[-1]
    swings = result.trend["median"]["2020Q1":"2023Q4"]
    assert 1 < swings.min() < swings.max() < 5  # inflation itself ran from under −3 to over 9


def test_a_result_shows_itself_in_a_notebook(result):
    cell = result._repr_html_()
    assert f"about {result.current['trend']:.1f}%".replace("-", "−") in cell and "<svg" in cell
    assert NAME not in cell and "<body" not in cell
