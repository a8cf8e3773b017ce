"""Fit the news and noise models to GDP and GDI, and record the files used."""

from pathlib import Path
from typing import TypedDict

from slowtrend.common.files import write_json
from slowtrend.data.downloads.sources import provenance
from slowtrend.runner.jobs import run
from slowtrend.studies.news_noise.study import run_study, save_study


class SearchSettings(TypedDict):
    exclude: list[str]
    starts: int
    seed: int


def main(files: list[Path], settings: SearchSettings, out: Path, sources: Path) -> None:
    save_study(run_study(files, **settings), out)
    write_json(sources, [provenance(file) for file in files])


if __name__ == "__main__":
    run(main)
