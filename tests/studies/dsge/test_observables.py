import numpy as np
import pandas as pd
import pytest

from slowtrend.data.downloads.sources import locate
from slowtrend.errors import InputError, InputWarning
from slowtrend.studies.dsge.observables import (
    build_current_observables,
    build_observables,
    last_current_quarter,
)
from slowtrend.studies.dsge.periods import MOMENTS, annualised, era_moments
from slowtrend.studies.dsge.solve.business_cycle import OBSERVABLES
from slowtrend.studies.dsge.sources import CURRENT_SERIES, MONTHLY, SERIES, file_names
from slowtrend.studies.numbers import read_published

# Growth a quarter. Each pair of deflators rises alike, so the indices' weights do not matter.
GROWTH = {
    **dict.fromkeys(("PCEND", "PCES", "PCEDG", "FPI"), 0.02),
    **dict.fromkeys(("PCENDC96", "PCESC96"), 0.012),
    **dict.fromkeys(("PCEDGC96", "FPIC96"), 0.017),
    **{"CNP16OV": 0.003, "CPIAUCSL": 0.009, "COMPNFB": 0.013},
}


def write_files(folder, **changes):
    """ALFRED's files for 2000-2002. A change is a function of one series."""
    files = {}
    for name in SERIES:
        dates = pd.date_range("2000", "2002-12", freq="MS" if name in MONTHLY else "QS")
        months = np.array(12 * (dates.year - 2000) + dates.month - 1)
        values = months / 4 if name == "FEDFUNDS" else 100 * np.exp(GROWTH[name] * months / 3)
        series = changes.get(name, lambda x: x)(pd.Series(values, dates, name=f"{name}_20070901"))
        files[name] = folder / file_names(name, "2007-09-01")[0]
        series.to_csv(files[name], index_label="observation_date")
    return files


def test_the_recipe_on_steadily_growing_series(tmp_path):
    table = build_observables(write_files(tmp_path), "2000Q2", "2002Q3")
    assert tuple(table.columns) == OBSERVABLES and len(table) == 10
    rates = table.drop(columns="funds_rate")
    np.testing.assert_allclose(rates, np.tile([-0.005, 0.008, 0.009, 0.004], (10, 1)), atol=1e-12)
    assert table.funds_rate["2000Q2"] == pytest.approx(np.log(1 + 1.5 / 400))  # July's rate


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"FPI": lambda x: x.drop(x.index[4])}, "FPI_2007-09-01.csv, FPI: no value for 2001Q1"),
        ({"PCES": lambda x: x["2001":]}, "PCES: no value for 2000Q1"),
        ({"FEDFUNDS": lambda x: x[:"2002-09"]}, "no value for the first month of 2002Q4"),
        ({"FEDFUNDS": lambda x: x[::3]}, "FEDFUNDS: expected monthly values"),
        ({"COMPNFB": lambda x: -x}, "COMPNFB, 2000Q1: -100 is not a level"),
    ],
)
def test_a_series_that_cannot_serve_is_named(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        build_observables(write_files(tmp_path, **changes), "2000Q2", "2002Q3")


def test_a_filled_month_is_announced(tmp_path):
    files = write_files(tmp_path, CPIAUCSL=lambda x: x.drop(x.index[13]))
    with pytest.warns(InputWarning, match="CPIAUCSL: interpolated 2001-02"):
        build_observables(files, "2000Q2", "2002Q3")


def test_the_data_rows_of_table_6_2(us_data, published):
    printed = read_published(published)
    paths = annualised(us_data.to_numpy(), list(us_data.columns))
    assert len(paths) == 192
    for era, found in era_moments(paths, list(map(str, us_data.index))).items():
        for moment, value in zip(MOMENTS, found, strict=True):
            # Output is only close: our population includes those over 65, and the paper's does not.
            allowed = 0.1 if moment.endswith("output_growth") else 0.001
            assert value == pytest.approx(printed["6.2", "data", f"{era}.{moment}"], abs=allowed)


def write_current_files(folder, services_base=1.0):
    """FRED's files for 2000-2002, of the economy of `GROWTH` but with services dearer by 1% a quarter."""
    growth = GROWTH | dict.fromkeys(("PCND", "PCESV", "PCDG"), 0.02)
    growth |= {"DNDGRG3Q086SBEA": 0.008, "DSERRG3Q086SBEA": 0.018, "FEDFUNDS": 0.0}
    growth |= {"DDURRG3Q086SBEA": 0.003, "GPDICTPI": 0.003}
    files = {}
    for name in CURRENT_SERIES:
        dates = pd.date_range("2000", "2002-12", freq="MS" if name in MONTHLY else "QS")
        months = np.array(12 * (dates.year - 2000) + dates.month - 1)
        base = services_base if name == "DSERRG3Q086SBEA" else 1.0
        files[name] = folder / f"{name}.csv"
        pd.Series(base * np.exp(growth[name] * months / 3), dates, name=name).to_csv(files[name])
    return files


@pytest.mark.parametrize("services_base", [1.0, 37.0])
def test_todays_recipe_does_not_depend_on_an_indexs_base_year(tmp_path, services_base):
    files = write_current_files(tmp_path, services_base)
    table = build_current_observables(files, "2000Q2", "2002Q3")
    goods, services = np.exp(np.outer([0.008, 0.018], np.arange(11)))
    inflation = np.diff(np.log(goods / goods[:4].mean() + services / services[:4].mean()))
    np.testing.assert_allclose(table.inflation, inflation)
    np.testing.assert_allclose(table.investment_price, 0.003 - inflation)
    np.testing.assert_allclose(table.output_growth, 0.02 - 0.003 - inflation)
    assert last_current_quarter(files) == "2002Q4"


def test_a_file_that_holds_another_series_is_refused(tmp_path):
    files = write_current_files(tmp_path)
    files["PCND"].write_text(files["PCESV"].read_text())
    with pytest.raises(InputError, match=r"PCND.csv: expected dates and one column of PCND"):
        build_current_observables(files, "2000Q2", "2002Q3")


def test_todays_series_are_close_to_those_of_2007(us_data, real_data):
    folders = [real_data / "dsge/today", real_data]
    files = {name: locate(f"{name}.csv", *folders) for name in CURRENT_SERIES}
    current = build_current_observables(files)
    correlations = current.corrwith(us_data)
    assert correlations.drop("wage_growth").min() > 0.97 and correlations.wage_growth > 0.89
    assert 400 * (current.mean() - us_data.mean()).abs().max() < 0.1  # points a year
