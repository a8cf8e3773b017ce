import shlex

import numpy as np
import pandas as pd
import pytest

import slowtrend
from slowtrend.commands.cli import main
from slowtrend.data.example import simulate_country, write_example
from slowtrend.measure.briefing.record import read_briefing


def test_the_files_read_back_as_what_was_simulated(tmp_path):
    write_example(tmp_path)
    country = simulate_country()
    rates = slowtrend.read_prices(tmp_path / "prices.csv", frequency="monthly")
    np.testing.assert_allclose(rates, country.headline[1:], atol=0.15)  # the index has two decimals
    survey = slowtrend.read_survey(tmp_path / "survey.csv")
    np.testing.assert_allclose(survey[["y1", "y2", "y5"]], country.survey, atol=0.005)


@pytest.mark.whole_run
def test_it_prints_its_command_and_gives_a_stamped_briefing_with_every_part(tmp_path, capsys):
    out = tmp_path / "my example"
    main(["example", "--out", str(out)])
    lines = capsys.readouterr().out.splitlines()
    (command,) = [shlex.split(line) for line in lines if line.startswith("slowtrend estimate ")]
    assert command[2] == str(out / "data/survey.csv") and command[-1] == str(out)
    page = (out / "report.html").read_text(encoding="utf-8")
    assert "SIMULATED DATA" in page and len(page.encode()) < 1_500_000
    assert "Before the next release" in page and "What is behind it" in page
    for name in ("briefing", "history", "surveys", "components", "trend", "forecast"):
        assert b"SIMULATED DATA" in (out / f"figures/{name}.png").read_bytes()

    briefing = read_briefing(out)
    assert not briefing.objections and not briefing.cautions
    index = pd.read_csv(out / "data/prices.csv", skiprows=3).dropna().iloc[:, 1]
    inflation = briefing.inflation.query("series == 'prices'")["rate"]
    assert inflation.iloc[-1] == pytest.approx(100 * (index.iloc[-1] / index.iloc[-13] - 1))
    peaks = briefing.contributions.pivot(index="period", columns="component").idxmax()["points"]
    assert peaks["Goods"] < "2022-07" < peaks["Housing"]
