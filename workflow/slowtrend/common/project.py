"""Where the workflow's own files are: the Snakefile, config, rules, scripts and templates."""

import os
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]


def installed_root() -> Path:
    """The copy inside a wheel, or else the checkout that holds this package."""
    bundled = _PACKAGE / "bundled"
    return bundled if bundled.is_dir() else _PACKAGE.parents[1]


def root() -> Path:
    """The copy in use. A Snakefile names its own folder, so that edited templates take effect."""
    return Path(os.environ.get("SLOWTREND_ROOT") or installed_root())
