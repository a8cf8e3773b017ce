"""Write the study's estimates, tables, figures and paper."""

from pathlib import Path
from typing import cast

from slowtrend.common.files import read_json
from slowtrend.runner.jobs import run
from slowtrend.studies.numbers import read_published
from slowtrend.studies.ucsv.exhibits.paper import write
from slowtrend.studies.ucsv.records import Found
from slowtrend.studies.ucsv.setting_types import UcsvSettings


def main(
    fits: list[Path],
    windows: list[Path],
    links: list[Path],
    others: list[Path],
    published: Path,
    settings: UcsvSettings,
    folder: Path,
) -> None:
    found = {
        "fits": {name: fit for path in fits for name, fit in read_json(path).items()},
        "windows": {name: run for path in windows for name, run in read_json(path).items()},
        "links": {path.stem: read_json(path) for path in links},
        **{path.stem: read_json(path) for path in others},
    }
    write(cast(Found, found), read_published(published), settings, folder)


if __name__ == "__main__":
    run(main)
