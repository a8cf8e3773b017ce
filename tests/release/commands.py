"""Running commands on today's library or on a release's."""

import os
import re
import subprocess
import sys

from slowtrend.common.code import PACKAGE

RELEASES = ("c1b8f4e", "fef7af0")  # oldest first
TODAY = PACKAGE.parent


def run(library, folder, *words, **environment):
    """Python with these arguments, in `folder`, on the `slowtrend` package under `library`."""
    inherited = {key: value for key, value in os.environ.items() if key != "SLOWTREND_ROOT"}
    done = subprocess.run(
        [sys.executable, *words],
        cwd=folder,
        env=inherited | {"PYTHONPATH": str(library), "SLOWTREND_OFFLINE": "1", **environment},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    errors = "\n".join(re.findall(r"^\s*(?:\S*Error|error:).*", done.stdout, re.MULTILINE))
    assert done.returncode == 0, f"{done.stdout[-3000:]}\n{errors}"
    return done.stdout
