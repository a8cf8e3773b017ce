import numpy as np
import pandas as pd
import pytest

from slowtrend.common.project import installed_root
from slowtrend.studies.nason_smith.verdicts.cells import KEY, judge, read_cells
from slowtrend.studies.nason_smith.verdicts.check import (
    against_published,
    against_reference,
    claims_against_reference,
)
from slowtrend.studies.nason_smith.verdicts.claims import judge_claims, rival_modes
from slowtrend.studies.nason_smith.verdicts.mdd_gap import explain
from slowtrend.studies.nason_smith.verdicts.table_2 import prior_cells
from slowtrend.studies.verdict_rule import VERDICTS, describe

PUBLISHED = read_cells(installed_root() / "paper/published.csv")
TOLERANCES = {
    "all_medians_within": 0.6,
    "most_medians_within": 0.35,
    "most_medians": 24,
    "acf_within": 0.04,
    "acf_share": 0.9,
}


def ours(mcse=0.0, **shifts):
    """The published values, with some statistics moved by so many half-widths."""
    moved = PUBLISHED["statistic"].map(shifts) * (PUBLISHED["upper"] - PUBLISHED["lower"]) / 2
    return PUBLISHED.assign(value=PUBLISHED["value"] + moved.fillna(0), mcse=mcse)


def verdicts(statistic, frame):
    return set(judge(PUBLISHED, frame).query("statistic == @statistic")["verdict"])


@pytest.mark.parametrize(
    ("shift", "verdict"), [(0.34, "reproduced"), (-0.36, "close"), (1.01, "differs")]
)
def test_the_rule(shift, verdict):
    assert verdicts("rho", ours(rho=shift)) == {verdict}


def test_misprints_are_the_numbers_that_the_paper_contradicts():
    settings = read_cells(installed_root() / "paper/published_settings.csv")
    priors = prior_cells({}, {"cpi": (149, [0.08, -1.16]), "pgdp": (200, [-1.14, -2.38])})
    cells = judge(pd.concat([PUBLISHED, settings]), pd.concat([ours(), priors]))
    assert len(cells) == len(PUBLISHED) + 30
    assert {
        " ".join(filter(None, row)) for row in cells.query("verdict == 'misprint'")[KEY].values
    } == {
        *("4 cpi si acf8", "A.1 cpi si acf2", "A.1 cpi si acf8"),
        *("2 lambda_q50", "2 cpi sigma_psi_q95", "2 cpi initial_trend_q95"),
    }


@pytest.mark.parametrize(
    ("shifts", "passes"),
    [
        ({}, [True] * 3),
        ({"lambda": 0.7}, [False, True, True]),
        ({"rho": 0.5}, [True, False, True]),
        ({"acf1": 5}, [True, True, False]),
    ],
)
def test_check_fails_on_each_kind_of_miss(shifts, passes):
    assert [
        ok for ok, _ in against_published(judge(PUBLISHED, ours(**shifts)), TOLERANCES)
    ] == passes


def test_check_fails_when_a_verdict_worsens_by_more_than_chance():
    reference = judge(PUBLISHED, ours(rho=0.3))
    passed, sentence = against_reference(judge(PUBLISHED, ours(rho=0.5)), reference)
    assert not passed and "3 cpi re rho (reproduced, now close)" in sentence
    assert against_reference(judge(PUBLISHED, ours(rho=0.5, mcse=0.01)), reference)[0]
    assert against_reference(judge(PUBLISHED, ours()), reference)[0]
    assert not against_reference(judge(PUBLISHED, ours().iloc[1:]), reference)[0]


def claims(peak=9.0, late_level=2.0, rival_share=0.0, later_upper=0.6):
    quarters = [f"{year}Q{q}" for year in range(1969, 2019) for q in (1, 2, 3, 4)]
    trend = np.where(np.array(quarters) == "1981Q1", peak, late_level)
    paths = {"trend": trend, "xi_eta": np.linspace(1, 0.1, 200)}
    states = pd.concat(
        pd.DataFrame({"quarter": quarters, "state": k, "median": x}) for k, x in paths.items()
    )
    modes = {"pgdp": {"re": [], "si": [{"medians": {"rho": 0.99}, "share": rival_share}]}}
    runs = dict.fromkeys([("cpi", "re"), ("pgdp", "si")], states)
    return [
        c._asdict()
        for c in judge_claims(ours(), runs, modes, ours().assign(upper=later_upper), 0.5)
    ]


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({}, {}),
        ({"peak": 12.0}, {"peak": "qualified"}),
        ({"late_level": 3.0}, {"settling": "fails"}),
        ({"rival_share": 0.9}, {"persistence": "qualified"}),
        ({"later_upper": 0.45}, {"stickiness": "fails"}),
    ],
)
def test_each_claim_can_fall_short_and_check_sees_it(change, expected):
    found = claims(**change)
    assert {c["key"]: c["verdict"] for c in found if c["verdict"] != "holds"} == expected
    assert claims_against_reference(found, claims())[0] == (not expected)


def test_a_planted_pair_of_slips_is_recovered():
    constants = [
        {
            "equations": 3 * t,
            "quarters": t,
            "log_determinant": -0.3 * t,
            "log_jacobian": -7.0,
            "log_prior": -20.0,
        }
        for t in (149, 200)
    ]
    planted = [-300 + 1.5 * t * np.log(2 * np.pi) + 0.3 * t for t in (149, 200)]
    best = explain([-300, -300], planted, constants, 0.9)["best"]
    assert best["miss"] < 1e-9 and [slip[:9] for slip in best["slips"]] == [
        "no 2π ter",
        "the deter",
    ]


def test_the_mode_that_is_reported_is_not_a_second_one():
    modes = {"pgdp": {"si": [{"medians": {"rho": 0.8}, "share": 1.0}]}}
    assert len(list(rival_modes(ours(), modes))) == 1
    assert not list(rival_modes(ours().assign(upper=0.9), modes))


@pytest.mark.parametrize(
    ("counts", "sentence"),
    [
        ((9, 0, 0, 0), "We reproduce all 9 published numbers."),
        ((8, 0, 1, 0), "Of the 9 published numbers, we reproduce 8; 1 differs."),
        ((0, 5, 2, 2), "we reproduce none and come close to 5; 2 differ and 2 are misprints."),
    ],
)
def test_a_tally_reads_as_a_sentence(counts, sentence):
    assert describe(dict(zip(VERDICTS, counts, strict=True), all=9)).endswith(sentence)
