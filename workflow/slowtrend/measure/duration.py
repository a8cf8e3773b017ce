"""Saying at its start that a fit will be long, and what would shorten it."""

import math
import os
import time
from collections.abc import Callable

from slowtrend.models.interface import Options
from slowtrend.models.workload import Workload

LONG_FIT = 60.0  # seconds
_REPORT_SECONDS, _REPORT_SECONDS_A_PERIOD = 9.0, 0.003  # of the bands, the charts and the page
_TIMINGS = 7
_SUSTAINED = 1.15  # a gradient's mean time in a fit, over its quickest
_MANY_COLUMNS, _MANY_PERIODS, _FEW_DRAWS = 10, 200, 200


def announce(workload: Workload, options: Options) -> None:
    """Tell `options.progress` if the fit will take more than `LONG_FIT` on this machine."""
    cores = min(options.threads, _usable_cores())
    a_gradient = _SUSTAINED * seconds_of(workload.gradient)
    usual, longest = predicted_seconds(workload, a_gradient, options, cores)
    if options.progress and usual > LONG_FIT:
        options.progress(notice(usual, longest, _remedies(workload, options)))


def seconds_of(work: Callable[[], object]) -> float:
    """The quickest of a few calls, which leaves out compiling and other programs' turns."""
    times = []
    for _ in range(_TIMINGS):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def predicted_seconds(
    workload: Workload, a_gradient: float, options: Options, cores: int
) -> tuple[float, float]:
    """The wait if the chains converge in their first round, and if they need every round."""
    turns = math.ceil(options.chains / cores)  # a chain cannot be split between cores
    gradients = turns * workload.each_chain + workload.alone + workload.shared / cores
    usual = gradients * a_gradient + _REPORT_SECONDS + _REPORT_SECONDS_A_PERIOD * workload.periods
    return usual, usual + turns * workload.if_slow * a_gradient


def notice(usual: float, longest: float, remedies: list[str]) -> str:
    """One line, from those two times in seconds."""
    line = f"this fit will take about {_in_words(usual)}"
    if _in_words(longest) != _in_words(usual):
        line += f", or up to {_in_words(longest)} if the chains are slow to converge"
    listed = " or ".join(filter(None, [", ".join(remedies[:-1]), remedies[-1]]))
    return f"{line}. To shorten it, use {listed}."


def _remedies(workload: Workload, options: Options) -> list[str]:
    """What the user could change, with what saves most first."""
    remedies = []
    if options.sampler == "random_walk":
        remedies.append("the default sampler")
    if workload.columns > _MANY_COLUMNS:
        remedies.append(f"fewer than these {workload.columns} survey columns (--horizon NAME=skip)")
    if options.draws is None or options.draws > _FEW_DRAWS:
        remedies.append(f"fewer draws for a first look (--draws {_FEW_DRAWS})")
    if workload.periods > _MANY_PERIODS or not remedies:
        remedies.append("a later start (--first)")
    return remedies


def _in_words(seconds: float) -> str:
    minutes = round(seconds / 60)
    if minutes >= 100:
        return f"{round(minutes / 60)} hours"
    if minutes > 20:  # any more digits would be false precision
        minutes = 5 * round(minutes / 5)
    return "a minute" if minutes <= 1 else f"{minutes} minutes"


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):  # a cluster's job may have few of the machine's
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
