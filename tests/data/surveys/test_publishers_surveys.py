"""The Philadelphia Fed's workbooks and the ECB's rounds, as saved."""

import zipfile

import numpy as np
import pandas as pd
import pytest

from slowtrend.data.downloads.sources import locate
from slowtrend.data.surveys import ecb
from slowtrend.data.surveys.published import published
from slowtrend.data.surveys.read import read_survey
from slowtrend.errors import InputError

DATES = [(2010 + i // 4, i % 4 + 1) for i in range(12)]
QUARTERLY = ["h0", "h1", "h2", "h3", "h4"]


def sheet(variable, suffixes, values):
    header = ["YEAR", "QUARTER", *(f"{variable}{suffix}" for suffix in suffixes)]
    return [header, *([float(year), quarter, *values] for year, quarter in DATES)]


def codes(survey):
    return [column.code for column in survey.columns]


@pytest.fixture
def levels(write_workbook):
    prices = 100 * np.cumprod(1 + np.arange(1, 7) / 100) ** 0.25
    sheets = {
        "UNEMP": sheet("UNEMP", "123456", [5] * 6),
        "PGDP": sheet("PGDP", "123456AB", [*prices, 103, 106]),
        "CPI10": sheet("CPI", ["10"], [2.5]),
        "CPI": sheet("CPI", "123456ABC", [1, 2, 3, 4, 5, 6, 7, 8, "#N/A"]),
        "CORECPI": sheet("CORECPI", "123456", [11, 12, 13, 14, 15, 16]),
    }
    return write_workbook("meanLevel.xlsx", sheets)


def test_a_workbook_of_many_variables_lists_them_or_takes_a_hint(levels):
    with pytest.raises(InputError, match=r"--sheet .*'CPI,CPI10', 'CORECPI', 'PGDP'"):
        read_survey(levels, hint="prices.csv")
    survey = read_survey(levels, hint="CPIAUCSL")
    assert codes(survey) == [*QUARTERLY, "q4avg10"]
    assert survey.values[0].tolist() == [2, 3, 4, 5, 6, 2.5]
    assert "'CPI1' is the quarter before" in survey.notes[0] and "'CPIB'" in survey.notes[1]
    assert read_survey(levels, hint="CPILFESL.csv").values[0, 0] == 12
    assert codes(read_survey(levels, sheet="cpi", horizons="CPIB=q4cal1")) == [*QUARTERLY, "q4cal1"]


def test_levels_become_rates(levels):
    np.testing.assert_allclose(read_survey(levels, sheet="PGDP").values[0], [2, 3, 4, 5, 6])


def test_forecasts_of_other_prices_are_doubted(levels):
    assert "look like PCE" in read_survey(levels, sheet="CPI", hint="PCECTPI").warnings[0]
    assert "CORECPI and CPI were joined" in read_survey(levels, sheet="CORECPI,CPI10").warnings[0]


def test_someone_elses_cpi1_is_not_taken_for_the_past_quarter(write_rows):
    with pytest.raises(InputError, match="no heading says"):
        read_survey(write_rows(sheet("CPI", "1234", [1, 2, 3, 4])))


def test_latest_takes_each_part_from_its_own_workbook_or_the_common_one(levels, write_workbook):
    own = write_workbook("Mean_CPI_Level.xlsx", {"Mean_Level": sheet("CPI", "123456", [3] * 6)})
    ten = write_workbook("Mean_CPI10_Level.xlsx", {"Mean_Level": sheet("CPI", ["10"], [3.5])})
    for quarterly, nowcast in ((own, 3), (levels, 2)):
        for ten_years, long_run in ((ten, 3.5), (levels, 2.5)):
            survey = published("cpi").read(quarterly, [ten_years])
            assert survey.values[0, [0, 5]].tolist() == [nowcast, long_run]


def round_text(year, quarter):
    def block(point):
        rows = [
            f"{target},{person},{point + shift if person < 3 else ''},10,90,"
            for target in (year, year + 1)
            for person, shift in enumerate((-0.5, 0, 0.5, 0))
        ]
        return ["TARGET_PERIOD,FCT_SOURCE,POINT,T0_0,F0_0,", *rows, ",,,,,"]

    lines = [
        "INFLATION EXPECTATIONS; YEAR-ON-YEAR CHANGE IN HICP,,,,,",
        *block(quarter),
        "CORE INFLATION EXPECTATIONS; YEAR-ON-YEAR CHANGE IN CORE,,,,,",
        *(block(10) if year > 2010 else []),
        "GROWTH EXPECTATIONS; YEAR-ON-YEAR CHANGE IN REAL GDP,,,,,",
        *block(20),
    ]
    return "\r\n".join(lines)


@pytest.fixture
def rounds(tmp_path):
    (tmp_path / "rounds").mkdir()
    for year, quarter in DATES:
        (tmp_path / f"rounds/{year}Q{quarter}.csv").write_text(round_text(year, quarter))
    return tmp_path / "rounds"


def zipped(rounds, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(rounds.with_suffix(".zip"), "w", method) as archive:
        for file in rounds.iterdir():
            archive.write(file, f"inner/{file.name}")
            archive.writestr(f"__MACOSX/inner/._{file.name}", b"\0\5")
    return rounds.with_suffix(".zip")


def test_rounds_as_a_folder_a_zip_or_a_list(rounds):
    resaved = rounds / "2011Q1.csv"
    resaved.write_text(resaved.read_text().replace(",", ";").replace(".", ","))
    for source in (rounds, rounds.parent, zipped(rounds), list(rounds.iterdir())):
        survey = read_survey(source)
        assert codes(survey) == ["cal0", "cal1"]
        assert survey.values.tolist() == [[quarter, quarter] for _, quarter in DATES]
    core = read_survey(rounds, sheet="core", horizons=["cal0=skip"], minimum=8)
    assert (core.quarters[0], core.values.tolist()) == ("2011Q1", [[10]] * 8)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("2012Q4 (1).csv", round_text(2012, 4), "a second file for 2012Q4"),
        ("2013Q1.csv", round_text(2012, 4), "asks about 2012, so it is not the round of 2013Q1"),
        ("2013Q1.csv", "a,b\n1,2", "no block headed INFLATION"),
        ("2013Q1.csv", round_text(2013, 1).replace("1.5", "x"), "row 5: 'x' in column POINT"),
    ],
)
def test_a_wrong_round_is_named(rounds, name, text, message):
    (rounds / name).write_text(text)
    with pytest.raises(InputError, match=message):
        read_survey(rounds)


def test_a_damaged_or_oversized_zip_is_refused(rounds, monkeypatch):
    path = zipped(rounds, zipfile.ZIP_STORED)
    content = path.read_bytes()
    for damaged in (content[:-200], content.replace(b"2011,1,", b"2011,2,")):
        path.write_bytes(damaged)
        with pytest.raises(InputError, match="damaged"):
            read_survey(path)
    monkeypatch.setattr(ecb, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks past the limit"):
        read_survey(zipped(rounds))


def test_the_ecbs_rounds_give_the_means_computed_elsewhere(real_data):
    survey = published("hicp").read(real_data / "euro_area/rounds")
    means = pd.read_csv(real_data / "euro_area/spf_hicp_means.csv")
    means["horizon"] = means["horizon"].replace(["cal4", "cal5"], "cal4 to cal5")
    expected = means.pivot(index="round", columns="horizon", values="mean").drop(columns="m59")
    headings = [column.heading for column in survey.columns]
    assert (survey.quarters, sorted(headings)) == (tuple(expected.index), list(expected))
    np.testing.assert_allclose(survey.values, expected[headings], atol=6e-5)


def test_the_deflators_levels_give_the_publishers_growth_rates(real_data):
    from_levels = read_survey(real_data / "meanLevel.xlsx", sheet="PGDP")
    growth_file = locate(published("pgdp").survey_files[0], real_data, real_data)
    from_growth = published("pgdp").read(growth_file).window(last=from_levels.quarters[-1])
    assert codes(from_levels) == codes(from_growth) == QUARTERLY
    assert np.nanmedian(np.abs(from_levels.values - from_growth.values)) < 0.001


def test_a_zip_that_is_not_compressed_is_not_taken_for_one_round(rounds):
    survey = read_survey(zipped(rounds, zipfile.ZIP_STORED))
    assert survey.values.tolist() == [[quarter, quarter] for _, quarter in DATES]
