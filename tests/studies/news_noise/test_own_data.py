import argparse

import numpy as np
import pandas as pd
import pytest

from slowtrend.commands import news_noise as command
from slowtrend.errors import InputError, InputWarning
from slowtrend.studies.news_noise.fit import estimate
from slowtrend.studies.news_noise.measures import read_measures
from slowtrend.studies.news_noise.model import Orders

NAME = "$R&D_50% <b>$"


@pytest.fixture
def levels(simulate):
    growth = simulate(61, seed=0)[0]
    index = pd.period_range("1999Q4", periods=61, freq="Q", name="quarter")
    return pd.DataFrame(900 * np.cumprod((1 + growth / 100) ** 0.25, 0), index, [NAME, "income"])


def run(path, *options):
    parser = argparse.ArgumentParser()
    command.add_arguments(parser)
    command.run(parser.parse_args([str(path), "--out", str(path.parent), *options]))


def test_levels_become_compounded_growth(levels, simulate):
    measures = read_measures(levels, ["INCOME", NAME], levels=True)
    assert measures.quarters[0] == "2000Q1"
    np.testing.assert_allclose(measures.growth, simulate(61, seed=0)[0][1:, ::-1])


def test_the_command_gives_what_python_does(levels, tmp_path, capsys):
    levels.iloc[30, 1] = np.nan
    levels.to_csv(tmp_path / "two.csv", sep=";", decimal=",")
    options = "--levels --break 2006Q1 --own 0 0 --chi 0.2 1 --exclude 2010Q1-2010Q2 --starts 1"
    (tmp_path / "weights.csv").write_text("the user's own")
    with pytest.warns(InputWarning, match="kept as weights.kept.csv"):
        run(tmp_path / "two.csv", *options.split())
    assert (tmp_path / "weights.kept.csv").read_text() == "the user's own"
    fit = estimate(
        read_measures(levels, levels=True),
        Orders((1, 0), (0, 0), (0, 0)),
        break_quarter="2006Q1",
        exclude=["2010Q1", "2010Q2"],
        starts=1,
    )
    written = pd.read_csv(tmp_path / "estimates.csv", index_col="parameter")
    pd.testing.assert_frame_equal(written, fit.parameters, rtol=1e-5)
    truth = pd.read_csv(tmp_path / "truth.csv", index_col=["model", "quarter"])
    np.testing.assert_allclose(truth.loc["mixed"], fit.truth((0.2, 1)), rtol=1e-5)
    page = (tmp_path / "report.html").read_text()
    assert "$R&amp;D_50% &lt;b&gt;$" in page and NAME not in page
    assert "income is missing in 2007Q2-2007Q3" in page
    assert "sigma2_post" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("change", "options", "cause"),
    [
        (lambda x: x, "", "looks like a level, .* --levels"),
        (lambda x: x.assign(third=1.0), "--levels", "expected two columns .* third"),
        (lambda x: x, "--columns income GDP", "no column called GDP"),
        (lambda x: x, "--columns income Income", "two different columns"),
        (lambda x: x - 1000, "--levels", "1999Q4: .* must be positive"),
        (lambda x: x, "--levels --first 1990Q1", "outside the sample"),
        (lambda x: x, "--levels --exclude 2010Q4-2010Q1", "comes after"),
        (lambda x: x, "--levels --common 9 0", "ARMA order"),
        (lambda x: x, "--levels --chi 0 nan", "chi"),
        (lambda x: x, "--levels --coverage 90", "between 0 and 1"),
    ],
)
def test_refusals_write_nothing(levels, tmp_path, change, options, cause):
    change(levels).to_csv(tmp_path / "two.csv")
    with pytest.raises(InputError, match=cause):
        run(tmp_path / "two.csv", *options.split())
    assert [path.name for path in tmp_path.iterdir()] == ["two.csv"]


def test_the_input_is_never_overwritten(levels, tmp_path):
    levels.to_csv(tmp_path / "truth.csv")
    with pytest.raises(InputError, match="would overwrite"):
        run(tmp_path / "truth.csv", "--levels")
