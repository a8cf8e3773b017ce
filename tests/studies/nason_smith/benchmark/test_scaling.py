"""The benchmark starts the workflow's scripts by name, which no import checks."""

import numpy as np
import pytest

from slowtrend.common.files import write_json
from slowtrend.data.sample import save_sample
from slowtrend.studies.nason_smith.benchmark import scaling
from yardsticks import simulated


@pytest.mark.whole_run
def test_the_jobs_run_from_a_folder_that_lacks_their_scripts(tmp_path, monkeypatch):
    monkeypatch.setenv("SLOWTREND_ROOT", str(tmp_path))
    monkeypatch.setattr(scaling, "_MEMORY_STEPS", 300)
    sample, calibration = tmp_path / "sample.json", tmp_path / "calibration.json"
    save_sample(simulated("re", 30), sample)
    start = {"pilot_mean": [0.2, 0.3, 0.3, 0.3, 0.3], "proposal_factor": 0.1 * np.eye(5)}
    write_json(calibration, start)

    costs = scaling.jobs(sample, calibration, {"model": "re", "options": {}, "seed": 1}, tmp_path)

    assert list(costs["chain"]) == [300, 3000]
    assert min(*costs["chain"].values(), *costs["states"].values()) > 0
