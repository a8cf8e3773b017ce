import os
from pathlib import Path

import pytest

from slowtrend.runner.jobs import collect_garbage_rarely

collect_garbage_rarely()


@pytest.fixture(scope="session")
def real_data():
    """The folder of publishers' files. Without one the test skips, or fails where it must run."""
    folder = os.environ.get("SLOWTREND_DATA")
    if not folder or not Path(folder).is_dir():
        stop = pytest.fail if os.environ.get("SLOWTREND_REQUIRE_DATA") else pytest.skip
        stop("needs the publishers' files: set SLOWTREND_DATA to their folder")
    return Path(folder).resolve()


def pytest_collection_modifyitems(items):
    """The longest files go first, so that no worker is left to run one alone at the end."""
    items.sort(key=lambda item: item.path.name not in ("test_workflow.py", "test_running.py"))
