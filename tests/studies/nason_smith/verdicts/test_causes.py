"""The causes, the walk to the published MDDs, the intervals' ends, and the recessions."""

import numpy as np
import pandas as pd
import pytest

from slowtrend.studies.nason_smith.verdicts import causes
from slowtrend.studies.nason_smith.verdicts.cells import KEY
from slowtrend.studies.nason_smith.verdicts.recessions import cyclicality


@pytest.fixture(scope="module")
def results(judged):
    return judged()


def test_a_cell_has_a_cause_if_and_only_if_it_is_not_reproduced(results):
    cells = results.verdicts
    assert cells["cause"].notna().equals(cells["verdict"] != "reproduced")


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        (("A.3", "pgdp", "re", "acf1"), causes.RHO_TWICE),
        (("4", "cpi", "si", "acf1"), causes.UNKNOWN),
        (("4", "cpi", "si", "acf8"), causes.MISPRINT),
        (("3", "pgdp", "si", "ln_mdd"), causes.MDD_CONVENTIONS),
        (("text", "cpi", "si", "particles"), causes.SEARCH_NOISE),  # an sd of 1.12 at their 112
        (("text", "pgdp", "re", "particles"), causes.RHO_TWICE),  # 1.05 at their 63, and 1.17
    ],
)
def test_each_planted_miss_gets_its_cause(results, cell, cause):
    assert results.verdict(*cell)["cause"] == cause


def test_a_lucky_hit_of_a_filter_that_fits_worse_is_no_cause():
    cells = pd.DataFrame([("4", "cpi", "si", name) for name in ("a", "b", "c")], columns=KEY)
    cells = cells.assign(ours=0.0, distance=2.0, mcse=0.0, yardstick=1.0)
    correct = cells.assign(verdict=["differs", "reproduced", "reproduced"])

    def cause(*twice):
        clues = causes.Clues(cells.assign(verdict=twice), [], {}, {}, 1.2)
        return causes.add_causes(correct, clues)["cause"][0]

    assert cause("reproduced", "differs", "differs") == causes.UNKNOWN
    assert cause("reproduced", "reproduced", "reproduced") == causes.RHO_TWICE


def test_the_walk_uses_the_slip_under_re_alone_and_swaps_only_the_deflator(results):
    walks = {(x["sample"], x["model"]): x for x in results.findings["mdd_walk"]}
    half_log_two_pi = 0.5 * np.log(2 * np.pi)
    assert walks["cpi", "re"]["remainder"] == pytest.approx(-275 + 447 * half_log_two_pi - 129.932)
    assert walks["pgdp", "si"]["remainder"] == pytest.approx(-350 + 600 * half_log_two_pi - 184.48)


def test_the_ends_of_an_interval_and_a_p_value_are_judged_apart(results):
    moved = results.verdict("A.3", "pgdp", "re", "acf1")
    assert (moved["lower_verdict"], moved["upper_verdict"]) == ("differs", "reproduced")
    assert pd.isna(moved["p_value_verdict"])
    assert results.verdict("4", "cpi", "re", "q4")["p_value_verdict"] == "reproduced"


def test_recessions_are_counted_in_the_quarters_that_they_touch():
    quarters = pd.period_range("2000Q1", periods=12, freq="Q").astype(str)
    gap = pd.Series([0, 0, -2, 0, 0, 0, 0, 0, 0, 0, -2, 0], quarters)
    volatility = pd.Series([1, 1, 2, 0, 0, 0, 0, 0, 3, 2, 9, 9], quarters)
    before, april_to_july, first_half = [1990.5, 1991.25], [2000.25, 2000.58], [2002.0, 2002.5]
    assert cyclicality(gap, volatility, [before, april_to_july, first_half]) == (2, 1, 1)
