"""The machine and the software behind a result."""

import os
import platform
import re
from importlib.metadata import version
from pathlib import Path
from typing import TypedDict

from slowtrend import __version__

_PACKAGES = ("numpy", "numba", "scipy", "pandas", "matplotlib", "snakemake")


class Machine(TypedDict):
    processor: str
    cores: int | None
    system: str
    software: dict[str, str]  # versions, by name


def machine() -> Machine:
    cpu_info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", cpu_info.read_text()) if cpu_info.exists() else None
    return {
        "processor": named[1] if named else platform.processor(),
        "cores": os.cpu_count(),
        "system": f"{platform.system()} {platform.machine()}",
        "software": {
            "python": platform.python_version(),
            "slowtrend": __version__,
            **{package: version(package) for package in _PACKAGES},
        },
    }
