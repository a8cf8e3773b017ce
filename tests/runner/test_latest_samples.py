"""Which models and files each sample of the config's `latest` section gets."""

from pathlib import Path
from types import SimpleNamespace

import pytest

from slowtrend.errors import InputError
from slowtrend.runner.latest_samples import Files, models_of, monthly_entry, monthly_files_of_entry

ALL = ["monthly", "joint", "re"]
QUARTERLY = Files([Path("survey.xlsx"), Path("PCECTPI.csv")], [Path("ten.xlsx")])


@pytest.mark.parametrize(
    ("entry", "models"),
    [
        ({"series": "cpi"}, ALL),
        ({"series": "pce"}, ALL),
        ({"series": "hicp"}, ["monthly", "joint"]),
        ({"series": "pgdp"}, ["joint", "re"]),
        ({"file": "sample.csv"}, ["joint", "re"]),
        ({"file": "survey.csv", "prices": "cpi.csv", "core": "core.csv"}, ["monthly", "joint"]),
        ({"file": "cpi.csv", "models": ["monthly"]}, ["monthly"]),
    ],
)
def test_the_monthly_model_leads_where_prices_are_sure_to_be_monthly(entry, models):
    assert models_of(entry, ALL) == models


def having(*names):
    """A plan whose data folder holds these files."""
    return SimpleNamespace(
        optional=lambda *wanted, without: [Path(x) for x in wanted if x in names]
    )


def test_it_needs_monthly_prices_and_can_do_without_core():
    def files(*names):
        return monthly_files_of_entry("PCE", {"series": "pce"}, having(*names), QUARTERLY)

    main = [Path("survey.xlsx"), Path("PCEPI.csv")]
    assert files("PCEPI.csv", "PCEPILFE.csv") == (main, QUARTERLY.ten_year, [Path("PCEPILFE.csv")])
    assert files("PCEPI.csv") == (main, QUARTERLY.ten_year, [])
    assert files("PCEPILFE.csv") is None
    with pytest.raises(InputError, match="not for pgdp"):
        monthly_files_of_entry("Deflator", {"series": "pgdp"}, having(), QUARTERLY)


def test_a_scales_first_quarter_never_overrides_a_samples_own_window():
    assert monthly_entry({"series": "cpi"}, "2015Q1")["first"] == "2015Q1"
    for entry in ({"series": "cpi", "last": "1999Q4"}, {"file": "cpi.csv"}):
        assert monthly_entry(entry, "2015Q1") == entry
