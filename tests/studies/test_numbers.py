import math

import pytest

from slowtrend.studies.departures import departures
from slowtrend.studies.numbers import judge_numbers
from slowtrend.studies.verdict_rule import tally

A, B, C, D, E = (("1", "model", name) for name in "abcde")
PUBLISHED = {A: 1.0, B: 1.0, C: 1.0, D: 0.0, E: 1.0}
OURS = {A: 1.2, B: 1.2, C: 1.2, D: 0.0, E: math.nan}


def test_a_study_is_judged_by_the_main_papers_rule():
    cells = judge_numbers(OURS, PUBLISHED, errors={A: 0.1}, yardsticks={B: 2.0})
    assert list(cells["distance"]) == pytest.approx([0.2 / 0.1645, 0.1, 0.8, 0.0])
    assert list(cells["verdict"]) == ["differs", "reproduced", "close", "reproduced"]
    assert tally(cells) == {"reproduced": 2, "close": 1, "differs": 1, "misprint": 0, "all": 4}


def test_other_settings_get_no_verdict():
    authors = {"data": {"first": "1960Q1", "file": None}, "shares": (0.5, 0.5), "absent": 1}
    same = {"data": {"first": "1960Q1", "file": None}, "shares": [0.5, 0.5], "draws": 7}
    assert departures(same, authors) == []
    found = departures(same | {"data": {"first": "1995Q1", "file": "x.csv"}}, authors, "study")
    assert found == ["study.data.first is 1995Q1, not 1960Q1", "study.data.file is x.csv, not null"]
    assert set(judge_numbers(OURS, PUBLISHED, departures=found)["verdict"]) == {"not judged"}
