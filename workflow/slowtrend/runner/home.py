"""Running the workflow where the home folder is read-only, as on many clusters and containers."""

import os
import sys
import tempfile
from pathlib import Path

import platformdirs

from slowtrend.errors import InputError


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def find_room_for_caches(working_folder: Path) -> None:
    """Snakemake stops if it cannot write its cache, so the caches may move to `.snakemake/`.

    The jobs inherit the choice, and so keep their compiled code and their fonts there too.
    """
    own = working_folder.resolve() / ".snakemake"
    if not _is_writable(own):
        raise InputError(f"{own.parent}: cannot be written to. Run the workflow in another folder")
    usual = platformdirs.user_cache_path()
    if _is_writable(usual / "snakemake/source-cache"):
        return
    os.environ["XDG_CACHE_HOME"] = str(own / "cache")
    os.environ.setdefault("MPLCONFIGDIR", str(own / "cache/matplotlib"))
    print(f"{usual} cannot be written to, so caches are kept in {own / 'cache'}.", file=sys.stderr)
