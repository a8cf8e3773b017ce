import os
import sys
import sysconfig
import venv
from importlib import metadata
from pathlib import Path

import pytest

from slow_tests import SLOW
from slowtrend.common.project import installed_root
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


@pytest.fixture(scope="session")
def users_python(tmp_path_factory):
    """A Python with only what `./reproduce` installs: links to the packages in `run.txt`.

    The tests' own environment has more, which would hide a package that users lack.
    """
    if os.environ.get("SLOWTREND_NEWEST"):  # newer versions may need packages that have no pin
        return sys.executable
    folder = tmp_path_factory.mktemp("users_environment")
    venv.create(folder, symlinks=True)
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": str(folder)}))
    pins = (installed_root() / "workflow/envs/run.txt").read_text().splitlines()
    names = [pin.split("==")[0] for pin in pins if not pin.startswith("#")]
    for name in names:
        for distribution in metadata.distributions(name=name):
            record = distribution.read_text("RECORD").splitlines()
            entries = {line.split(",")[0].split("/")[0] for line in record} - {"..", "__pycache__"}
            for entry in entries:
                if not (packages / entry).is_symlink():
                    (packages / entry).symlink_to(distribution.locate_file(entry))
    return str(folder / "bin/python")


LONGEST_FILES = (
    "test_running.py",
    "test_workflow.py",
    "test_docs.py",
    "test_interface.py",
    "test_hamiltonian.py",
    "test_display.py",
    "test_backtest.py",
    "test_estimation.py",
)


def pytest_runtest_setup(item):
    if item.get_closest_marker("slow") and not SLOW:
        pytest.skip("set SLOWTREND_SLOW_TESTS=1")


def pytest_collection_modifyitems(items):
    """The longest files go first, so that no worker is left to run one alone at the end."""
    items.sort(key=lambda item: item.path.name not in LONGEST_FILES)
