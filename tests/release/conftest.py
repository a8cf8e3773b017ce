"""The releases, from git's history, for the tests that hold later code to their promises."""

import os
import subprocess
from functools import cache

import pytest

from release.commands import RELEASES
from slowtrend.common.project import installed_root


@pytest.fixture(scope="session")
def files_of(tmp_path_factory):
    """Gives a folder with a release's files. Without the history a test skips, or fails in CI."""

    @cache
    def unpack(commit):
        folder = tmp_path_factory.mktemp(commit, numbered=False)
        try:
            command = ["git", "-C", installed_root(), "archive", commit]
            archive = subprocess.run(command, check=True, capture_output=True).stdout
        except (OSError, subprocess.CalledProcessError):
            required = os.environ.get("CI") or os.environ.get("SLOWTREND_REQUIRE_HISTORY")
            stop = pytest.fail if required else pytest.skip
            stop(f"needs commit {commit}: use a clone with its whole history")
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        return folder

    return unpack


@pytest.fixture(scope="session", params=RELEASES)
def release(request, files_of):
    """The files of each release in turn. The folder is named after the commit."""
    return files_of(request.param)
