"""How time and memory grow with the problem and with threads, and how soon a job starts."""

import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypedDict

import numpy as np

from slowtrend.common.files import read_json, write_json
from slowtrend.common.project import installed_root
from slowtrend.common.setting_types import ModelSettings, PilotSizes
from slowtrend.common.settings import as_json
from slowtrend.errors import InputError
from slowtrend.inference.sampler import draw, empty_rows
from slowtrend.models.nason_smith.model import Model
from slowtrend.models.nason_smith.particle_chains import pilot, random_walk
from slowtrend.studies.timing import in_turns, seconds

PARTICLES, STEPS = 171, 100
PILOT = PilotSizes(
    warm_start_steps=0, warm_start_particles=1, particles=100_000, groups=20, steps=1
)
_MEMORY_STEPS = 225_000
# A child's peak memory starts at its parent's, so a small process stands between them.
_METER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


class Threading(TypedDict):
    speedup: float
    same_draws: bool


class JobCosts(TypedDict):
    start_seconds: float
    chain: dict[int, float]  # peak megabytes, by steps
    states: dict[int, float]  # peak megabytes, by draws


def growth(model: Model, theta: np.ndarray) -> dict[str, float]:
    """The time of a chain with ten times the particles, quarters or steps, over the usual time."""
    sample = model.sample
    rows = np.append(0, np.tile(np.arange(1, len(sample.quarters)), 10))
    quarters = tuple(sample.quarters[row] for row in rows)
    tiled = replace(
        sample,
        quarters=quarters,
        inflation=sample.inflation[rows],
        forecasts=sample.forecasts[rows],
    )

    def timer(chosen: Model, particles: int, steps: int) -> float:
        still = 1e-6 * np.eye(theta.size)
        walk = random_walk(chosen, model.unconstrain(theta), still, particles, steps, 1, 1)
        return seconds(lambda: draw(walk, steps))

    timers = {
        "usual": partial(timer, model, PARTICLES, STEPS),
        "particles": partial(timer, model, 10 * PARTICLES, STEPS),
        "quarters": partial(timer, Model(tiled, model.name), PARTICLES, STEPS),
        "steps": partial(timer, model, PARTICLES, 10 * STEPS),
    }
    return {name: timed["ratio"] for name, timed in in_turns(timers, 3).items() if name != "usual"}


def pilot_threads(model: Model) -> Threading:
    """The paper's pilot on two threads against one, and whether the draws are the same."""
    with ThreadPoolExecutor(1) as one, ThreadPoolExecutor(2) as two:
        chains = {"two": pilot(model, PILOT, two, 1), "one": pilot(model, PILOT, one, 1)}
        rows: dict[str, list[np.ndarray]] = {name: [] for name in chains}

        def step(name: str) -> float:
            rows[name].append(empty_rows(chains[name], 1))
            return seconds(lambda: chains[name].advance(len(rows[name]) - 1, rows[name][-1]))

        timed = in_turns({name: partial(step, name) for name in chains}, 15)
    return {
        "speedup": timed["one"]["ratio"],
        "same_draws": np.array_equal(rows["one"], rows["two"]),
    }


def _job(script: str, **options: object) -> dict[str, float]:
    """Run one of the workflow's scripts, and return its `seconds` and its peak `megabytes`."""
    # The installed copy is used, because older `init` folders keep their scripts elsewhere.
    words = [sys.executable, str(installed_root() / "scripts/nason_smith" / f"{script}.py")]
    words += [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    return metered(words)


def metered(words: list[str]) -> dict[str, float]:
    """Run a command; return its `seconds` and its peak `megabytes`."""
    measured = {}

    def run() -> None:
        meter = subprocess.run([sys.executable, "-c", _METER, *words], capture_output=True)
        if meter.returncode:
            raise InputError(f"the benchmark's job failed: {' '.join(words)}")
        measured["megabytes"] = int(meter.stdout) / (2**20 if sys.platform == "darwin" else 2**10)

    return {"seconds": seconds(run)} | measured


def jobs(sample: Path, calibration: Path, settings: ModelSettings, folder: Path) -> JobCosts:
    """A whole chain job that takes almost no steps; and the memory of jobs at 1 and 10 times a size.

    `folder` is for scratch files. The long chains use 8 particles, which saves time and no memory.
    """
    with tempfile.TemporaryDirectory(dir=folder) as name:
        scratch = Path(name)
        cheap = scratch / "calibration.json"
        write_json(cheap, read_json(calibration) | {"particles": 8})
        write_json(scratch / "thinning.json", {"factor": 10})

        def chain(steps: int) -> dict[str, float]:
            files = {"sample": sample, "calibration": cheap, "out": scratch / "chain.parquet"}
            kept = {"checkpoints": scratch / str(steps), "checkpoint_seconds": 20}
            return _job(
                "random_walk", settings=as_json(**settings, steps=steps), chain=1, **files, **kept
            )

        def states(draws: int) -> dict[str, float]:
            files = {"chains": scratch / "chain.parquet", "thinning": scratch / "thinning.json"}
            files |= {"sample": sample, "calibration": cheap}
            files |= {"states": scratch / "states.csv", "estimates": scratch / "estimates.csv"}
            sizes = {"draws": draws, "coverage": 0.68}
            return _job("summarise", settings=as_json(**settings, states=sizes), **files)

        return JobCosts(
            start_seconds=float(np.median([chain(3 + k)["seconds"] for k in range(5)])),
            chain={
                steps: chain(steps)["megabytes"] for steps in (_MEMORY_STEPS, 10 * _MEMORY_STEPS)
            },
            states={draws: states(draws)["megabytes"] for draws in (12_500, 125_000)},
        )
