"""The workflow reruns a job when the code that it imports changes."""

import pytest

from slowtrend.common.code import dependencies
from slowtrend.common.project import installed_root

AFTER_THE_FITS = {"scores", "track_record", "wording", "exhibits", "output", "paper", "rivals"}


@pytest.mark.parametrize("script", ["race", "monthly"])
def test_the_fits_depend_on_nothing_that_scores_or_draws(script):
    files = dependencies(installed_root() / f"scripts/backtesting/{script}.py")
    own = {file.stem for file in files if "backtesting" in file.parts[-3:-1]}
    assert "tasks" in own and not own & AFTER_THE_FITS
    assert not [file for file in files if file.parent.name == "report"]
