"""The surveys that `latest` reads from their publishers' files. Light enough for the Snakefile."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from slowtrend.data.downloads.sources import ROUNDS
from slowtrend.data.series import SERIES, Recipe
from slowtrend.errors import InputError

if TYPE_CHECKING:
    from slowtrend.data.surveys.monthly import MonthlySurvey
    from slowtrend.data.surveys.record import Survey

EURO_AREA = "hicp"
PUBLISHED_SERIES = (*SERIES, EURO_AREA)
_WITH_TEN_YEARS = ("CPI", "PCE")
_HICP_EXTRACT = "ecb_hicp_euro_area_monthly.csv"


@dataclass(frozen=True)
class Published:
    """One measure of inflation. Each tuple holds alternative file names, the preferred first.

    Attributes:
        variable: the US survey's name for it; None for the ECB's survey.
        ten_year_files: empty if there is no such forecast. The survey can do without it.
    """

    title: str
    variable: str | None
    survey_files: tuple[str, ...]
    price_files: tuple[str, ...]
    ten_year_files: tuple[str, ...] = ()

    def price_column(self, price_file: Path) -> str | None:
        """The column to read from one of `price_files`; None where it has only one series."""
        return "hicp_sa_ecb" if price_file.name == _HICP_EXTRACT else None

    def read(self, survey_file: Path, ten_year_file: Sequence[Path] = ()) -> "Survey":
        """The survey in its own terms, from one of `survey_files` and up to one ten-year file."""
        return self.read_by_month(survey_file, ten_year_file).quarterly

    def read_by_month(
        self, survey_file: Path, ten_year_file: Sequence[Path] = ()
    ) -> "MonthlySurvey":
        """The same, with the month of each answer."""
        from slowtrend.data.surveys.read import (
            read_monthly_survey,  # the Snakefile imports this module
        )

        paths = [survey_file, *ten_year_file]
        if self.variable is None:
            return read_monthly_survey(paths, name=self.title)
        sheets = [
            sheet
            for sheet, path in zip((self.variable, f"{self.variable}10"), paths, strict=False)
            if f"_{sheet}_" not in path.name  # or else the workbook is that variable's own
        ]
        distinct = list(dict.fromkeys(paths))
        return read_monthly_survey(distinct, sheet=",".join(sheets) or None, name=self.title)


def published(series: str, statistic: str = "mean") -> Published:
    """One of `PUBLISHED_SERIES`. The US survey has a "mean" and a "median"; the ECB's, means."""
    if series == EURO_AREA:
        return Published(
            "euro-area HICP",
            None,
            ("SPF_individual_forecasts_by_round.zip", "SPF_individual_forecasts.zip", ROUNDS),
            ("ecb_hicp_adjusted.csv", _HICP_EXTRACT, "CP0000EZ19M086NEST.csv"),
        )
    if series not in SERIES:
        raise InputError(f"series: {series!r} is not one of {', '.join(PUBLISHED_SERIES)}")
    recipe = Recipe(SERIES[series], None, None, None, statistic, log_units=True)
    variable = recipe.series.variable
    ten_years = (f"{statistic.title()}_{variable}10_Level.xlsx", f"{statistic}Level.xlsx")
    return Published(
        recipe.series.title,
        variable,
        recipe.survey_files,
        recipe.price_files,
        ten_years if variable in _WITH_TEN_YEARS else (),
    )
