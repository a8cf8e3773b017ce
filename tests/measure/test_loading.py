"""Fitting one model loads no other."""

import subprocess
import sys

import pytest

PROGRAM = """
import sys, warnings
import numpy as np, pandas as pd
import slowtrend

warnings.simplefilter("ignore")
normal = np.random.default_rng(1).standard_normal
months = pd.period_range("2010-01", periods=60, freq="M")
prices = pd.Series(100 * np.exp(np.cumsum(2 + normal(60)) / 1200), months, name="price index")
survey = pd.DataFrame({"quarter": months[::3].asfreq("Q").astype(str), "y1": 2 + normal(20) / 5})
result = slowtrend.estimate(survey, sys.argv[1], prices=prices, draws=50, chains=1)
result.save(sys.argv[2])
print(*sys.modules)
"""


@pytest.mark.whole_run
@pytest.mark.parametrize("model", ["joint", "monthly"])
def test_a_fit_and_its_report_load_no_other_model(model, tmp_path):
    command = [sys.executable, "-c", PROGRAM, model, str(tmp_path)]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert f"slowtrend.models.{model}.trend_model" in loaded
    others = {"nason_smith", "ucsv", "joint", "monthly"} - {model}
    unwanted = ("slowtrend.studies", *(f"slowtrend.models.{other}" for other in others))
    assert [name for name in loaded if name.startswith(unwanted)] == []
