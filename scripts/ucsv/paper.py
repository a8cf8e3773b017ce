"""Write the study's estimates, tables, figures and paper."""

from pathlib import Path
from typing import cast

from slowtrend.common.files import read_json
from slowtrend.runner.jobs import run
from slowtrend.studies.numbers import read_published
from slowtrend.studies.ucsv.exhibits.paper import write
from slowtrend.studies.ucsv.records import Fit, Found, Scored
from slowtrend.studies.ucsv.setting_types import UcsvSettings


def merged(paths: list[Path]) -> dict[str, Fit | Scored]:
    """Each file holds the results of one group of models, by name."""
    by_model: dict[str, Fit | Scored] = {}
    for path in paths:
        by_model |= read_json(path)
    return by_model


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
        "fits": merged(fits),
        "windows": merged(windows),
        "links": {path.stem: read_json(path) for path in links},
        **{path.stem: read_json(path) for path in others},
    }
    write(cast(Found, found), read_published(published), settings, folder)


if __name__ == "__main__":
    run(main)
