"""`slowtrend read`, and the one message for all that is open."""

import shlex
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from slowtrend.commands.cli import main

MONTHS = pd.period_range("2015-01", periods=60, freq="M")


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rng = np.random.default_rng(0)
    index = 100 * np.exp(np.cumsum(rng.normal(3, 2, (60, 2)), axis=0) / 1200)
    pd.DataFrame(index.round(3), MONTHS.rename("date"), ["All items", "Food"]).to_csv("prices.csv")
    answers = pd.DataFrame(rng.normal(3, 0.4, (60, 2)).round(2), MONTHS.rename("date"))
    answers.iloc[0, 0], answers.iloc[-1, 0] = 2.71, 3.14
    answers.set_axis(["1 year out", "Mood"], axis=1).to_csv("clear.csv")
    table = answers.set_axis(["PX", "PX5"], axis=1).to_csv()
    (tmp_path / "coded.csv").write_text(f"Households,,\nA note,,\n{table}")


def refusal(*words):
    with pytest.raises(SystemExit) as stop:
        main(words)
    message = str(stop.value)
    return message, shlex.split(message.splitlines()[-1])[1:]


def test_it_shows_what_was_decided_the_ends_and_the_other_series(capsys):
    main(["read", "clear.csv", "--prices", "prices.csv", "--column", "#2"])
    survey, prices = capsys.readouterr().out.split("Prices: ")
    for part in ("(monthly)", "taken at its word, as y1", "2015-01 2.71", "2019-12 3.14", "'Mood'"):
        assert part in survey
    assert "'All items', read as a price index" in prices and "'Food' (#3)" in prices


def test_a_file_alone_is_a_survey_or_prices(capsys):
    main(["read", "clear.csv"])
    assert "add --prices FILE" in capsys.readouterr().out
    main(["read", "prices.csv", "--column", "Food", "--core-column", "All"])
    shown = capsys.readouterr().out
    assert "Survey" not in shown and "Core prices" in shown and "monthly inflation" in shown
    assert refusal("read", "prices.csv")[1] == ["read", "prices.csv", "--column", "NAME"]


@pytest.mark.parametrize("command", ["read", "estimate", "backtest"])
def test_one_message_lists_all_that_is_open_with_a_command_that_works(command, capsys):
    message, words = refusal(command, "coded.csv", "--prices", "prices.csv")
    assert "2 things are open" in message and "coded.csv, row 3:" in message
    assert "--first-quarter" not in message
    filled = {"PX=CODE": "PX=m12", "PX5=CODE": "PX5=y5", "NAME": "Food"}
    main(["read", *(filled.get(word, word) for word in words[1:])])
    assert "y5: a forecast of" in capsys.readouterr().out


def test_core_is_among_the_things_that_are_open():
    flags = ["--prices", "prices.csv", "--core", "prices.csv"]
    message, words = refusal("read", "coded.csv", *flags)
    assert "3 things are open" in message and words[-2:] == ["--core-column", "NAME"]


def test_a_name_that_fits_nothing_is_left_out_of_the_command():
    flags = ["--horizon=Moon=y2", "--prices", "prices.csv", "--column", "Fuel"]
    message, words = refusal("read", "clear.csv", *flags)
    assert "'Moon', but there is no such column" in message and "called 'Fuel'" in message
    assert words[2:] == ["--prices", "prices.csv", "--horizon", "NAME=y2", "--column", "NAME"]


@pytest.mark.parametrize("command", ["read", "estimate", "backtest"])
def test_the_help_lists_the_horizon_codes(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    shown = capsys.readouterr().out
    assert all(code in shown for code in ("h0", "y6-10", "avg10", "m12", "cal0", "dec0", "mom0"))


def test_it_loads_nothing_slow():
    script = (
        "import sys; from slowtrend.commands.cli import main;"
        "main('read clear.csv --prices prices.csv --column Food --seasonal adjust'.split());"
        "assert not {'numba', 'matplotlib', 'statsmodels'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)
