import io
import sys
import warnings

import pytest

from slowtrend.commands.cli import main
from slowtrend.runner.jobs import plain_messages


@pytest.fixture
def redirect(monkeypatch):
    """Send standard output to a file in an encoding, strictly, as Windows does."""
    monkeypatch.setattr(warnings, "showwarning", warnings.showwarning)

    def to(encoding):
        stream = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
        monkeypatch.setattr(sys, "stdout", stream)
        return stream.buffer

    return to


@pytest.mark.parametrize(
    ("encoding", "expected"),
    [
        ("cp1252", "sigma_eta <= -2, lambda in São Paulo \\u6771"),
        ("ascii", "sigma_eta <= -2, lambda in Sao Paulo \\u6771"),
        ("utf-8", "σ_η ≤ −2, λ in São Paulo 東"),
    ],
)
def test_what_the_encoding_lacks_is_spelt_out(redirect, encoding, expected):
    file = redirect(encoding)
    with plain_messages():
        print("σ_η ≤ −2, λ in São Paulo 東", end="")
    assert file.getvalue().decode(encoding) == expected


@pytest.mark.parametrize("command", ["estimate", "backtest", "news-noise"])
def test_help_prints_in_any_encoding(redirect, command):
    file = redirect("ascii")
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    assert b"--out" in file.getvalue() and sys.stdout.errors != "strict"
