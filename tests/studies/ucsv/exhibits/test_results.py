import numpy as np
import pandas as pd
import pytest

from slowtrend.common.project import root
from slowtrend.studies.numbers import KEY, read_published
from slowtrend.studies.ucsv.estimator.catalogue import MODELS
from slowtrend.studies.ucsv.exhibits import added_tables, tables
from slowtrend.studies.ucsv.exhibits.cells import FLAG, FLAG_WARNING
from slowtrend.studies.ucsv.exhibits.results import Results, forecast_entries

AGREEMENT = {"draws": 8, "temperatures": 0, "runs": 2, "particles": 100}


def windows(errors, score):
    scores = np.where(np.isnan(errors), np.nan, score)
    return {"errors": errors, "log_scores": scores, "every": 4, "fits": 2, "degenerate": 0}


def test_forecasts_are_relative_to_the_stock_watson_model(tmp_path):
    errors = np.array([[3.0, 1, 1, 1], [-3, np.nan, np.nan, np.nan]])
    entries = forecast_entries({"UCSV-SW": windows(errors, -2), "UCSV": windows(errors / 2, -1.5)})
    Results(entries, read_published(root() / "paper/ucsv/published.csv")).save(tmp_path / "e.csv")
    saved = pd.read_csv(tmp_path / "e.csv")
    assert list(saved) == ["table", "model", "statistic", "value", "published"]
    arma = saved[saved.model == "UCSV"].set_index("statistic")
    assert list(arma.value[["rmse_h1", "rmse_level_h1", "mpls_h4"]]) == [0.5, 1.5, 0.5]
    assert list(arma.value[["forecasts_h1", "forecasts_h4"]]) == [2, 1]
    assert arma.published["rmse_h1"] == 0.90


@pytest.mark.parametrize(
    ("key", "build"),
    [
        (("4", "MUCSV-EC", "degenerate"), lambda r: tables.full_sample(r, ["1960Q1"])),
        (("4", "MUCSV-EC", "degenerate"), added_tables.densities),
        (("5", "UCSV", "degenerate"), lambda r: tables.forecasts(r, "1990Q1")),
        (("A.1", "UCSV", "degenerate_period_estimate"), added_tables.densities),
        (("A.2", "UCSV", "degenerate"), lambda r: added_tables.agreement(r, AGREEMENT)),
    ],
)
def test_a_table_is_flagged_just_when_its_weights_are_degenerate(key, build):
    for degenerate in (False, True):
        table = build(Results([(*key, degenerate)], {}))
        assert (FLAG in repr([table.columns, table.rows])) == degenerate
        assert (FLAG_WARNING in table.warnings) == degenerate


def test_the_reference_has_our_value_beside_every_published_one():
    reference = pd.read_csv(root() / "results/reference/ucsv/estimates.csv", dtype={"table": str})
    assert set(reference[reference.table == "4"].model) == set(MODELS)
    compared = reference.dropna().set_index(KEY)["published"].to_dict()
    assert compared == read_published(root() / "paper/ucsv/published.csv")
