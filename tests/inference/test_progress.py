"""The time left that a job reports, on a clock of our own."""

from types import SimpleNamespace

import numpy as np
import pytest

from slowtrend.inference import chain, progress
from slowtrend.inference.progress import Progress
from slowtrend.inference.random_walk import RandomWalk
from slowtrend.numerics.streams import new_stream


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0.0)
    fake = SimpleNamespace(monotonic=lambda: clock.now, process_time=lambda: clock.now)
    monkeypatch.setattr(progress, "time", fake)
    monkeypatch.setattr(chain, "time", fake)
    return clock


def test_slow_first_steps_are_soon_forgotten(clock):
    lines = []
    meter = Progress("pilot", 1000, listener=lines.append)
    for clock.now, done in [(10, 1), (20, 11), (30, 21)]:
        meter.update(done)
    assert lines[0] == "pilot: 1 of 1,000 (0%), 2:46:30 left"
    assert lines[-1] == "pilot: 21 of 1,000 (2%), 0:16:19 left"  # a second for each step


def test_a_chain_does_not_count_the_compiling_in_its_first_step(clock, tmp_path, capsys):
    def density(position, context, stream):
        clock.now += 1 if clock.now else 500
        return -0.5 * position @ position

    walk = RandomWalk(density, None, np.zeros(1), np.eye(1), new_stream(1), 10)
    chain.run_chain(
        walk, 100, tmp_path / "chain.parquet", columns=["x"], constrain=lambda x: x, facts={},
        label="pilot", checkpoints=tmp_path / "checkpoints",
    )  # fmt: skip
    first = capsys.readouterr().err.splitlines()[0]
    assert first == "pilot: 11 of 100 (11%), 0:01:29 left"  # a second for each step
