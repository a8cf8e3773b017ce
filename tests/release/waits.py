"""Time the everyday waits against the release's, in turns. Run it on an idle machine:

    SLOWTREND_DATA=DIR python tests/release/waits.py NEW_FOLDER

Each side is a commit, with its own folder and an empty compile cache. The default run comes first,
once each, and so includes compiling. It takes about a quarter of an hour in all.
"""

import json
import os
import subprocess
import sys
from functools import partial
from itertools import count, repeat
from pathlib import Path

import numpy as np
import pandas as pd

import slowtrend
from slowtrend.common.project import installed_root
from slowtrend.data.simulate import simulate_sample
from slowtrend.models.nason_smith.catalogue import SI_PARAMETERS
from slowtrend.models.nason_smith.model import Model
from slowtrend.numerics.streams import new_stream
from slowtrend.studies.timing import in_turns, seconds

VERSIONS = {"release": "fef7af0", "now": "HEAD"}
PARAMS = dict(zip(SI_PARAMETERS, (0.25, 0.2, 0.2, 0.15, 0.17, 0.3, 0.35), strict=True))
INITIAL = (-1.0, -2.0)


def wait(folder, *words, status=0):
    own = {
        "PYTHONPATH": str(folder / "workflow"),
        "SLOWTREND_COMPILE_CACHE": str(folder / "compiled"),
    }

    def run():
        done = subprocess.run(
            [sys.executable, "-m", "slowtrend", *words],
            cwd=folder,
            env=os.environ | own,
            capture_output=True,
            text=True,
        )
        assert done.returncode == status, done.stderr

    return seconds(run)


def compare(title, folders, *words, status=0):
    timers = {name: partial(wait, x, *words, status=status) for name, x in folders.items()}
    before, now = in_turns(timers, 5).values()
    print(
        f"{title}: {before['seconds']:.2f} s, now {now['seconds']:.2f} s, ratio {now['ratio']:.2f}"
    )


def overhead(sample, name, seeds):
    """What `slowtrend.log_likelihood` adds to the filter, as a share of the filter's time."""
    model, stream = Model(sample, name, initial_log_variance=INITIAL), new_stream(1)
    theta = np.array([PARAMS[key] for key in model.parameters])
    options = {"initial_log_variance": INITIAL, "particles": 171}
    tasks = {
        "filter": lambda: model.log_likelihood(theta, 171, stream),
        "whole": lambda: slowtrend.log_likelihood(
            sample, name, PARAMS, seed=next(seeds), **options
        ),
    }
    timed = in_turns({key: partial(seconds, task, 20) for key, task in tasks.items()}, 100)
    return timed["whole"]["ratio"] - 1


def smallest_ess(results):
    runs = json.loads((results / "convergence.json").read_text())
    return {key: round(run["ess"]) for key, run in runs.items()}


def main(scratch):
    sample = simulate_sample(
        "si", PARAMS, 200, np.random.default_rng(1), initial_log_variance=INITIAL
    )
    table = pd.DataFrame(sample.forecasts, sample.quarters, ["h1", "h2", "h3", "h4"])
    table = table.assign(inflation=sample.inflation).rename_axis("quarter")
    folders = {name: scratch / name for name in VERSIONS}
    for name, folder in folders.items():
        folder.mkdir(parents=True)
        archive = subprocess.check_output(
            ["git", "-C", installed_root(), "archive", VERSIONS[name]]
        )
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        table.to_csv(folder / "survey.csv")
        table[:5].to_csv(folder / "short.csv")
        took = wait(folder, "reproduce", "--config", "data={if_unavailable: error}")
        print(f"reproduce, {name}: {took:.0f} s; ESS", smallest_ess(folder / "results/standard"))

    for name in ("re", "si"):
        held, new = (overhead(sample, name, seeds) for seeds in (repeat(1), count()))
        print(f"log_likelihood's overhead under {name}: {held:.2f}; with new seeds {new:.2f}")
    compare("a refused file", folders, "estimate", "short.csv", "--model", "re", status=1)
    compare("estimate", folders, "estimate", "survey.csv", "--model", "re", "--out", "trend")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
