"""The time left, on a clock of our own."""

import pytest

from slowtrend.common.project import installed_root
from slowtrend.common.settings import load_settings
from slowtrend.runner.watch.costs import guess_seconds
from slowtrend.runner.watch.tally import Job, Tally


def tally_of(counts, cores=2):
    return Tally(counts, lambda rule: 1000.0, cores, now=0)


def test_threads_share_a_jobs_work_and_do_not_multiply_it():
    tally = tally_of({"own": 1}, cores=4)
    tally.start(1, Job("own", 0, threads=4))
    assert tally.seconds_left(50) == pytest.approx(200)


def test_the_large_pilots_leave_only_small_ones_waiting():
    tally = tally_of({"pilot": 5})
    before = tally.seconds_left(0)
    for number in (1, 2):
        tally.start(number, Job("pilot", 0, model="si"))
    assert tally.seconds_left(0) == pytest.approx(before) == 2500
    for number in (1, 2):
        tally.finish(number, 1800)
    assert tally.seconds_left(1800) == pytest.approx(700)


@pytest.mark.parametrize(("rule", "left"), [("random_walk", 60), ("own", 900)])
def test_a_job_that_is_one_chain_is_taken_at_its_word(tmp_path, rule, left):
    log = tmp_path / "log"
    log.write_text("cpi re: 6 of 10 (60%), 0:01:00 left\n")
    tally = tally_of({rule: 1})
    tally.start(1, Job(rule, 0, (log,)))
    assert tally.seconds_left(100) == left


def test_a_screened_pilot_is_expected_to_take_under_half_the_time():
    standard = load_settings(installed_root())
    on, off = (
        load_settings(installed_root(), {"scale": "paper", "screening": {"enabled": enabled}})
        for enabled in (True, False)
    )
    assert guess_seconds("pilot", on, standard) < guess_seconds("pilot", off, standard) / 2
