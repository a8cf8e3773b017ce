"""The files of GDP and GDI, in the paper's vintage and today's. Light enough for the Snakefile."""

from pathlib import Path
from typing import NamedTuple

from slowtrend.data.downloads.supply import Supply
from slowtrend.errors import InputError

PAPER_DATE = "2007-09-18"
EXTRACT = "gdp_gdi_2007-09.csv"
# GDI is national income, plus depreciation, less net income from abroad (GNP - GDP).
COMPONENTS = ("GDP", "GNP", "NICUR", "COFC")
TODAY = ("GDP.csv", "GDI.csv")


def on_alfred(series: str) -> str:
    return f"{series}_{PAPER_DATE}.csv"


class Files(NamedTuple):
    """The files at hand, and a line on each vintage that is not."""

    paths: list[Path]
    warnings: list[str]


def choose_files(supply: Supply) -> Files:
    """Find or download both vintages. One will do."""
    no_today = supply.obtain((name,) for name in TODAY)
    old = _old_vintage_names(supply)
    no_old = supply.obtain((name,) for name in old)
    if no_today and no_old:
        raise InputError(
            f"news_noise needs GDP and GDI: {no_today}. "
            "Connect, or put the files in a folder and set SLOWTREND_DATA to it"
        )
    names: list[str] = []
    warnings = []
    if no_old:
        warnings.append(f"warning: news_noise uses today's vintage for the 2007 one: {no_old}")
    else:
        names += old
    if no_today:
        warnings.append(f"warning: news_noise stops in 2002: {no_today}")
    else:
        names += TODAY
    return Files([supply.path(name) for name in names], warnings)


def _old_vintage_names(supply: Supply) -> list[str]:
    """Name the paper's vintage in a form that is at hand, or else in the one that ALFRED serves."""
    for names in ([EXTRACT], [on_alfred("GDP"), on_alfred("GDI")]):
        if all(supply.path(name).is_file() for name in names):
            return names
    return [on_alfred(series) for series in COMPONENTS]
