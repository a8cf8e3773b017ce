"""A flag that takes one value is never given two in silence."""

import pytest

from slowtrend.commands import cli


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("estimate s.csv --prices a.csv --prices b.csv", "--prices: given twice, as 'a.csv' and"),
        ("estimate s.csv --model re --mod=si", "--model: given twice, as 're' and as 'si'"),
        ("backtest s.csv --out backtest --out other", "--out: given twice"),
        ("news-noise s.csv --columns a b --columns c d", "as 'a b' and as 'c d'"),
    ],
)
def test_two_values_are_refused(words, message, capsys):
    with pytest.raises(SystemExit):
        cli.main(words.split())
    assert message in capsys.readouterr().err


def test_the_same_value_twice_and_flags_that_gather_are_accepted():
    words = ["backtest", "s.csv", "--seed", "2", "--seed", "2", "--model", "re", "--model", "si"]
    arguments = vars(cli._parser().parse_args(words))
    assert (arguments["seed"], arguments["models"]) == (2, ["re", "si"])
    assert not any(name.startswith("_") for name in arguments)
