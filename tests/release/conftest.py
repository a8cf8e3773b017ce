"""The first release, from git's history, for the tests that hold later code to its promises."""

import os
import subprocess

import pytest

from slowtrend.common.project import installed_root

RELEASE = "c1b8f4e"


@pytest.fixture(scope="session")
def release(tmp_path_factory):
    """A folder with the release's files. Without the history the test skips, or fails in CI."""
    folder = tmp_path_factory.mktemp("release")
    try:
        command = ["git", "-C", installed_root(), "archive", RELEASE]
        archive = subprocess.run(command, check=True, capture_output=True).stdout
    except (OSError, subprocess.CalledProcessError):
        required = os.environ.get("CI") or os.environ.get("SLOWTREND_REQUIRE_HISTORY")
        stop = pytest.fail if required else pytest.skip
        stop(f"needs commit {RELEASE}: use a clone with its whole history")
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    return folder
