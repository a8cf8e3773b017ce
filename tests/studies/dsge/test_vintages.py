import pandas as pd
import pytest

import mirror
from slowtrend.data.downloads.supply import Supply
from slowtrend.studies.dsge.sources import CURRENT_SERIES, SERIES
from slowtrend.studies.dsge.vintages import choose_files, files_for_revisions

DATE = "2007-09-01"


def write_vintage(folder, late=None):
    """ALFRED's files from 1959, in which the series `late` is blank in the first month."""
    table = pd.DataFrame(1.0, pd.date_range("1959", "1960", freq="MS"), SERIES)
    if late:
        table.loc["1959-01", late] = None
    mirror.write_vintage(table, DATE, folder)


@pytest.fixture
def supply(tmp_path, monkeypatch):
    """It downloads from the folder `served`."""
    monkeypatch.delenv("SLOWTREND_OFFLINE", raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    for name in ("own", "cache", "served"):
        (tmp_path / name).mkdir()
    with mirror.serving(tmp_path / "served") as address:
        folders = {"dir": tmp_path / "own", "cache": tmp_path / "cache"}
        yield Supply(folders | {"mirror": address, "timeout": 5, "retries": 0})


@pytest.mark.parametrize("place", ["own", "served"])
def test_a_vintage_that_reaches_1959_is_used(tmp_path, supply, place):
    write_vintage(tmp_path / place)
    files = choose_files(supply, DATE)
    assert (files.vintage, files.warnings) == (DATE, [])
    assert [path.name for path in files.paths] == [f"{series}_{DATE}.csv" for series in SERIES]
    assert all(path.is_file() for path in files.paths)


@pytest.mark.parametrize("place", ["cache", "served"])
@pytest.mark.parametrize("late", ["PCENDC96", "PCESC96", "PCEDGC96"])
def test_one_that_starts_later_gives_way_to_todays_with_a_warning(tmp_path, supply, place, late):
    write_vintage(tmp_path / place, late)
    files = choose_files(supply, DATE)
    assert files.vintage == "current"
    assert files.paths == [supply.cache / f"{series}.csv" for series in CURRENT_SERIES]
    (warning,) = files.warnings
    assert f"{late}_{DATE}.csv starts in 1959-02, and the sample needs 1959Q1" in warning


def test_so_does_one_that_cannot_be_downloaded_whole(tmp_path, supply):
    write_vintage(tmp_path / "served")
    (tmp_path / "served" / f"FPI_{DATE}.csv").unlink()
    files = choose_files(supply, DATE)
    assert files.vintage == "current" and "HTTP 404" in files.warnings[0]


def test_todays_vintage_can_be_asked_for(tmp_path, supply):
    write_vintage(tmp_path / "own")
    files = choose_files(supply, "current")
    assert (files.vintage, files.warnings) == ("current", [])


@pytest.mark.parametrize(
    ("late", "served", "compared"),
    [
        (None, CURRENT_SERIES, True),
        (None, CURRENT_SERIES[1:], False),
        ("PCESC96", CURRENT_SERIES, False),
    ],
)
def test_revisions_are_measured_only_if_both_vintages_can_be_had(
    tmp_path, supply, late, served, compared
):
    write_vintage(tmp_path / "own", late)
    values = pd.Series(1.0, pd.date_range("1959", "1960", freq="MS"))
    for series in served:
        mirror.write_fred(values, series, tmp_path / "served" / f"{series}.csv")
    files = files_for_revisions(supply, choose_files(supply, DATE))
    assert files == ([supply.cache / f"{series}.csv" for series in served] if compared else [])
