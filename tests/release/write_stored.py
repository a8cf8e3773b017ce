"""How `stored/` was made. Run it with the release's library, and never with a later one:

PYTHONPATH=RELEASE/workflow python tests/release/write_stored.py tests/release/stored
"""

import json
import runpy
import sys
from contextlib import chdir, suppress
from pathlib import Path
from unittest.mock import patch

import numpy as np

from slowtrend.common.project import installed_root
from slowtrend.data.sample import save_sample
from slowtrend.data.simulate import ILLUSTRATIVE, simulate_sample
from slowtrend.inference.checkpoint import Checkpoint

# The walk starts at zeros on the real line, so its checkpoint has one name on every processor.
START = {"particles": 16, "pilot_mean": [0, 1, 1, 1, 1], "proposal_factor": np.eye(5) / 8}
SIZES = {
    "random_walk": {"steps": 210},
    "hamiltonian": {"burn_in": 100, "draws": 50, "duration": 2.5},
}


def arguments(sampler, kept, **changes):
    """For the script `sampler`, run in the folder."""
    settings = {"model": "re", "options": {}, "seed": 1, **SIZES[sampler], **changes}
    words = f"--sample sample.json --chain 1 --checkpoints {kept}/{sampler} --out {sampler}.parquet"
    words += " --checkpoint-seconds 20"
    words += " --calibration calibration.json" * (sampler == "random_walk")
    return [*words.split(), "--settings", json.dumps(settings)]


def run_script(sampler, kept, **changes):
    script = str(installed_root() / "scripts/nason_smith" / f"{sampler}.py")
    with patch.object(sys, "argv", [script, *arguments(sampler, kept, **changes)]):
        runpy.run_path(script, run_name="__main__")


def save_and_stop(checkpoint, state, save=Checkpoint.save):
    save(checkpoint, state)
    if checkpoint.step > 120:
        raise KeyboardInterrupt


if __name__ == "__main__":
    with chdir(sys.argv[1]):
        sample = simulate_sample("re", ILLUSTRATIVE, 12, np.random.default_rng(1))
        sample.forecasts[3, 3] = np.nan
        save_sample(sample, Path("sample.json"))
        Path("calibration.json").write_text(json.dumps(START, default=np.ndarray.tolist))
        for name in SIZES:
            run_script(name, "finished")
            Path(f"{name}.parquet").unlink()
            ticks = iter(range(0, 10**6, 20))  # so that every step is saved
            with (
                patch.object(Checkpoint, "save", save_and_stop),
                patch("slowtrend.inference.chain.time.monotonic", ticks.__next__),
                suppress(SystemExit),
            ):
                run_script(name, "interrupted")
        for lock in Path().rglob("lock"):
            lock.unlink()
