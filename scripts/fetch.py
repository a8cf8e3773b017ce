"""Download one publisher's file into the cache, unless it is there. `data.refresh` renews it."""

from pathlib import Path

from slowtrend.common.setting_types import DataSettings
from slowtrend.data.downloads.sources import fetch
from slowtrend.runner.jobs import run


def main(out: Path, settings: DataSettings) -> None:
    timeout, retries, mirror = settings["timeout"], settings["retries"], settings["mirror"]
    if not out.is_file():
        fetch(out.name, out.parent, timeout=timeout, retries=retries, mirror=mirror)


if __name__ == "__main__":
    run(main)
