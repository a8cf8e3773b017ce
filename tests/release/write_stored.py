"""How `stored/` was made. Run it with a release's library, and never with a later one:

    PYTHONPATH=RELEASE/workflow python tests/release/write_stored.py RELEASE tests/release/stored/COMMIT

It adds what the folder lacks. It uses only the first release's names, which every later one has.
"""

import json
import runpy
import shutil
import sys
import tarfile
from contextlib import chdir, suppress
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd

from slowtrend import estimate
from slowtrend.data.sample import save_sample
from slowtrend.data.simulate import ILLUSTRATIVE, simulate_sample
from slowtrend.inference.checkpoint import Checkpoint

# The walks' starts need no rounding, so their checkpoints have one name on every processor.
START = {"particles": 16, "pilot_mean": [0, 1, 1, 1, 1], "proposal_factor": np.eye(5) / 8}
SIZES = {
    "random_walk": {"steps": 210},
    "hamiltonian": {"burn_in": 100, "draws": 50, "duration": 2.5},
}
DSGE_SIZES = {"steps": 10, "particles": 16, "proposal": "guided"}
STOPPED_AT = {"random_walk": 121, "hamiltonian": 121, "dsge": 6}


def arguments(job, kept, **changes):
    """The command line of a sampler's script, or of the DSGE study's, run in the folder."""
    words = f"--chain 1 --checkpoints {kept}/{job} --out {job}.parquet --checkpoint-seconds 20"
    if job == "dsge":
        settings = {"seed": 1, **DSGE_SIZES, **changes}
        words += " --data dsge_data.json --search dsge_search.json --model no_drift"
    else:
        settings = {"model": "re", "options": {}, "seed": 1, **SIZES[job], **changes}
        words += " --sample sample.json"
    if job == "random_walk":
        words += " --calibration calibration.json"
    return [*words.split(), "--settings", json.dumps(settings)]


def run_script(root, job, kept, **changes):
    """Run the job's script from the workflow in `root`, which is today's or a release's."""
    name = "dsge/chain.py" if job == "dsge" else f"{job}.py"
    script = root / "scripts" / name
    if not script.exists():
        script = root / "scripts/nason_smith" / name
    with patch.object(sys, "argv", [str(script), *arguments(job, kept, **changes)]):
        runpy.run_path(str(script), run_name="__main__")


def write_inputs():
    from slowtrend.studies.dsge.application import us_posterior

    if not Path("sample.json").exists():
        sample = simulate_sample("re", ILLUSTRATIVE, 12, np.random.default_rng(1))
        sample.forecasts[3, 3] = np.nan
        save_sample(sample, Path("sample.json"))
    data = np.random.default_rng(1).normal([-0.003, 0.025, 0.01, 0.004, 0.004], 0.002, (4, 5))
    names = us_posterior("no_drift", data).names
    centre = [-3.0 if name.startswith("eta_") else 0.0 for name in names]
    for name, content in {
        "calibration": START,
        "dsge_data": {"values": data.round(5)},
        "dsge_search": {"centre": centre, "root": np.eye(len(names)) / 64},
    }.items():
        Path(f"{name}.json").write_text(json.dumps(content, default=np.ndarray.tolist))


def write_chains(release, job):
    def save_and_stop(checkpoint, state, save=Checkpoint.save):
        save(checkpoint, state)
        if checkpoint.step >= STOPPED_AT[job]:
            raise KeyboardInterrupt

    run_script(release, job, "finished")
    Path(f"{job}.parquet").unlink()
    ticks = iter(range(0, 10**6, 20))  # so that every step is saved
    with (
        patch.object(Checkpoint, "save", save_and_stop),
        patch("slowtrend.inference.chain.time.monotonic", ticks.__next__),
        suppress(SystemExit),
    ):
        run_script(release, job, "interrupted")


def write_results(release):
    """A result folder of each model, with the simulated survey that it came from, in one archive."""
    made = simulate_sample("re", ILLUSTRATIVE, 40, np.random.default_rng(2))
    table = pd.DataFrame(made.forecasts, columns=["h1", "h2", "h3", "h4"]).round(2)
    table = table.assign(quarter=made.quarters, inflation=made.inflation.round(2))
    Path("results").mkdir()
    table.to_csv("results/survey.csv", index=False)
    has_joint = (release / "workflow/slowtrend/joint").is_dir()
    for model in ("re", "joint") if has_joint else ("re",):
        estimate("results/survey.csv", model, draws=100, target=2.5).save(f"results/{model}")
    with tarfile.open("results.tar.xz", "w:xz") as archive:
        archive.add("results")
    shutil.rmtree("results")


if __name__ == "__main__":
    release = Path(sys.argv[1]).resolve()
    with chdir(sys.argv[2]):
        write_inputs()
        for job in STOPPED_AT:
            if not Path("finished", job).exists():
                write_chains(release, job)
        for lock in Path().rglob("lock"):
            lock.unlink()
        if not Path("results.tar.xz").exists():
            write_results(release)
