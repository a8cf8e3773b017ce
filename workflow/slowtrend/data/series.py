"""The inflation series that the survey covers, and the files that a sample of each one needs."""

from dataclasses import dataclass
from typing import Literal, Required, TypedDict

from slowtrend.common.setting_types import Forecasts, Units
from slowtrend.data.quarters import quarter_index
from slowtrend.errors import InputError


class SampleSpec(TypedDict, total=False):
    """Which sample to build. `series` is a key of `SERIES`; the rest are as in `config.yaml`."""

    series: Required[str]
    vintage: str
    first: str | None
    last: str | None
    forecasts: Forecasts
    units: Units


@dataclass(frozen=True)
class Series:
    """Where one measure of inflation is published.

    Attributes:
        title: its name for a reader.
        variable: the survey's name for it, which is also its sheet in a workbook of many.
        fred: the FRED series of today's price level.
        real_time: the workbook of past vintages, whose columns start with `vintage_prefix`.
        surveyed_as_level: whether the survey asks for the price level, so that rates are
            published in the workbook of growth rates.
    """

    title: str
    variable: str
    fred: str
    real_time: str | None = None
    vintage_prefix: str = ""
    surveyed_as_level: bool = False


SERIES = {
    "cpi": Series("CPI", "CPI", "CPIAUCSL", "cpiQvMd.xlsx", "CPI"),
    "pgdp": Series("GNP/GDP deflator", "PGDP", "GDPCTPI", "pQvQd.xlsx", "P", True),
    "pce": Series("PCE prices", "PCE", "PCECTPI"),
    "core_cpi": Series("core CPI", "CORECPI", "CPILFESL"),
    "core_pce": Series("core PCE prices", "COREPCE", "PCEPILFE"),
}


@dataclass(frozen=True)
class Recipe:
    """A sample's entry in the config, checked. Quarters are `quarter_index` values.

    `vintage` is None for today's prices; `first` and `last` are None for all that the files hold.
    """

    series: Series
    vintage: int | None
    first: int | None
    last: int | None
    statistic: str
    log_units: bool

    @property
    def survey_files(self) -> tuple[str, ...]:
        if self.series.surveyed_as_level:
            return (f"{self.statistic}Growth.xlsx",)
        own_file = f"{self.statistic.title()}_{self.series.variable}_Level.xlsx"
        return own_file, f"{self.statistic}Level.xlsx"

    @property
    def price_files(self) -> tuple[str, ...]:
        current = self.vintage is None
        return (f"{self.series.fred}.csv" if current else str(self.series.real_time),)


def parse_spec(spec: SampleSpec) -> Recipe:
    """Check the keys `series`, `vintage`, `first`, `last`, `forecasts` and `units`."""

    def choice(key: str, options: tuple[str, ...], default: str | None = None) -> str:
        value = spec.get(key) or default
        if value not in options:
            raise InputError(f"{key}: {value!r} is not one of {', '.join(options)}")
        return str(value)

    def quarter(key: Literal["vintage", "first", "last"]) -> int | None:
        label = spec.get(key)
        try:
            return None if label is None else quarter_index(label)
        except InputError as error:
            raise InputError(f"{key}: {error}") from None

    series = SERIES[choice("series", tuple(SERIES))]
    vintage = None if spec.get("vintage") == "current" else quarter("vintage")
    if vintage is not None and series.real_time is None:
        raise InputError(f'vintage: only "current" is available for {series.title}')
    first, last = quarter("first"), quarter("last")
    if first is not None and last is not None and first > last:
        raise InputError(f"first: {spec['first']} comes after last, {spec['last']}")
    statistic = choice("forecasts", ("mean", "median"), "mean")
    log_units = choice("units", ("log", "compounded"), "log") == "log"
    return Recipe(series, vintage, first, last, statistic, log_units)


def required_files(spec: SampleSpec) -> list[tuple[str, ...]]:
    """The survey's file and the prices' file, each as alternative names, the preferred first."""
    recipe = parse_spec(spec)
    return [recipe.survey_files, recipe.price_files]
