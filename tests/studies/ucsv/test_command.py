import numpy as np
import pandas as pd
import pytest

from slowtrend.commands import cli
from slowtrend.errors import InputError
from slowtrend.released import ucsv_command as command

TREND = np.repeat([2.0, 6.0], 30)


def write(path, values):
    quarters = pd.period_range("2000Q1", periods=len(values), freq="Q")
    pd.DataFrame({"quarter": quarters, "inflation": values}).to_csv(path, index=False)
    return path


@pytest.fixture
def inflation():
    return TREND + np.random.default_rng(0).normal(0, 0.7, 60)


@pytest.mark.whole_run
def test_a_file_of_quarters_and_inflation_is_enough(tmp_path, inflation, capsys):
    inflation[12] = np.nan
    file, out = write(tmp_path / "in.csv", inflation), tmp_path / "out"
    cli.main(["estimate", str(file), "--model", "ucsv", "--out", str(out), "--name", "<R&D>"])
    assert "the trend in 2014Q4 is" in capsys.readouterr().out
    states = pd.read_csv(tmp_path / "out/states.csv")
    assert list(states) == ["quarter", "state", "median", "lower", "upper"]
    assert np.all((states.lower < states["median"]) & (states["median"] < states.upper))
    trend = states[states.state == "trend"]
    assert list(trend.quarter.iloc[[0, -1]]) == ["2000Q1", "2014Q4"]
    assert np.mean(np.abs(trend["median"] - TREND)) < 0.4
    assert set(pd.read_csv(tmp_path / "out/estimates.csv").model) == {"ucsv"}
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert "&lt;R&amp;D&gt;" in page and "<R&D>" not in page and "†" not in page


@pytest.mark.whole_run
def test_the_released_function_reads_a_bare_column(tmp_path, inflation):
    np.savetxt(tmp_path / "bare.txt", inflation)
    sentence = command.estimate_file(tmp_path / "bare.txt", tmp_path, first_quarter="1990Q3")
    assert "2005Q2" in sentence and pd.read_csv(tmp_path / "states.csv").quarter[0] == "1990Q3"


@pytest.mark.parametrize(
    ("values", "message"),
    [(np.full(50, 2.0), "does not vary"), (np.arange(5.0), "too few rows")],
)
def test_a_series_that_cannot_be_fitted_is_refused(tmp_path, values, message):
    with pytest.raises(InputError, match=f"in.*{message}"):
        command.estimate_file(write(tmp_path / "in.csv", values), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_an_option_of_the_survey_models_is_not_ignored():
    with pytest.raises(SystemExit, match=r"--missing-h4 .* is for the models re, si"):
        cli.main(["estimate", "in.csv", "--model", "ucsv", "--missing-h4", "forecast"])


def test_the_input_is_never_overwritten(tmp_path, inflation):
    with pytest.raises(InputError, match="would overwrite it"):
        command.estimate_file(write(tmp_path / "states.csv", inflation), tmp_path)
