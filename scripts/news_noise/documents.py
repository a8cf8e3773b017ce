"""Write the news and noise study's estimates, exhibits, paper and web page."""

from pathlib import Path
from typing import TypedDict

from slowtrend.data.build import recessions
from slowtrend.runner.jobs import run
from slowtrend.studies.news_noise.documents import write_documents
from slowtrend.studies.news_noise.fit import views
from slowtrend.studies.news_noise.study import load_study
from slowtrend.studies.numbers import read_published


class DocumentSettings(TypedDict):
    chi: list[float]
    coverage: float


def main(fits: Path, published: Path, usrec: list[Path], settings: DocumentSettings) -> None:
    write_documents(
        load_study(fits),
        read_published(published),
        fits.parent,
        views=views(settings["chi"]),
        coverage=settings["coverage"],
        recessions=recessions(usrec[0]) if usrec else [],
    )


if __name__ == "__main__":
    run(main)
