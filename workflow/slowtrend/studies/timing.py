"""Timing rivals in turns, so that a busy moment on the machine hits them all alike."""

import time
from collections.abc import Callable, Mapping
from typing import TypedDict

import numpy as np


class Timing(TypedDict):
    seconds: float
    ratio: float


def seconds(task: Callable[[], object], repeats: int = 1) -> float:
    started = time.perf_counter()
    for _ in range(repeats):
        task()
    return (time.perf_counter() - started) / repeats


def in_turns(timers: Mapping[str, Callable[[], float]], rounds: int) -> dict[str, Timing]:
    """For each timer, its median `seconds` and its median `ratio` to the first, round by round."""
    times = np.array([[timer() for timer in timers.values()] for _ in range(rounds + 1)])[1:]
    medians = zip(timers, np.median(times, 0), np.median(times / times[:, :1], 0), strict=True)
    return {name: {"seconds": float(took), "ratio": float(ratio)} for name, took, ratio in medians}
