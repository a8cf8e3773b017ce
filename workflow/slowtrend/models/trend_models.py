"""The trend models by name: the one place that lists them. Their code is imported on demand."""

import importlib
from typing import TYPE_CHECKING, Literal, NamedTuple, cast

from slowtrend.errors import InputError

if TYPE_CHECKING:
    from slowtrend.models.interface import MonthlyModel, TrendModel

# The tables that every model's estimate is saved as.
FILES = ("estimates.csv", "states.csv", "all_states.csv", "forecast.csv", "probability.csv")

# Quarterly prices alone; with forecasts 1 to 3 quarters ahead; or with a survey of any horizons.
# Or monthly prices, with any surveys or none.
Needs = Literal["prices", "quarterly forecasts", "survey", "monthly prices"]


class Listing(NamedTuple):
    """What is known of a model before its code is imported.

    Attributes:
        about: a sentence for the report, with the credit that is due.
        modules: the first is a `TrendModel`. Any others are those that it imports on demand.
        options: the fields of `Options` that it takes, beyond those that every model takes.
        lagged: whether each quarter's equations need the survey of the quarter before.
    """

    label: str
    about: str
    needs: Needs
    modules: tuple[str, ...]
    options: tuple[str, ...] = ()
    lagged: bool = False

    @property
    def is_monthly(self) -> bool:
        return self.needs == "monthly prices"

    def load(self) -> "TrendModel":
        return cast("TrendModel", importlib.import_module(self.modules[0]))

    def load_monthly(self) -> "MonthlyModel":
        """The same module, for a model that `is_monthly`, whose forecaster is of another type."""
        return cast("MonthlyModel", self.load())


def _nason_smith(label: str, forecasts: str, *, sticky: bool) -> Listing:
    package = "slowtrend.models.nason_smith"
    filters = f"{package}.sticky" if sticky else f"{package}.rational"
    return Listing(
        label,
        f"{label} is James M. Nason and Gregor W. Smith's model in which forecasts {forecasts}.",
        "quarterly forecasts",
        (f"{package}.trend_model", f"{filters}.single", f"{filters}.exact"),
        ("sampler", "priors", "initial_log_variance", "missing_h4", "as_published", "lag"),
        lagged=sticky,
    )


TREND_MODELS = {
    "re": _nason_smith("RE", "are rational", sticky=False),
    "si": _nason_smith("SI", "rest on sticky information", sticky=True),
    "si_common": _nason_smith("SI-common", "are sticky and share one trend shock", sticky=True),
    "ucsv": Listing(
        "UCSV",
        "UCSV is James Stock and Mark Watson's model of prices alone, as Mengheng Li and Siem Jan "
        "Koopman state it.",
        "prices",
        ("slowtrend.models.ucsv.trend_model",),
    ),
    "joint": Listing(
        "Joint",
        "The joint model explains prices and a survey together. Its trend is, in effect, the level "
        "at which forecasters expect inflation to settle. It builds on Nason and Smith (2020), "
        "Mertens and Nason (2020), Chan, Clark and Koop (2018), and Clark, Ganics and Mertens (2022).",
        "survey",
        ("slowtrend.models.joint.trend_model",),
        ("priors",),
    ),
    "monthly": Listing(
        "Monthly",
        "The monthly model gives underlying inflation, which answers to prices, and the anchor, where "
        "forecasters expect inflation to settle. It builds on Mertens (2016), Stock and Watson (2016), "
        "the New York Fed's Multivariate Core Trend, and Knotek and Zaman's nowcasts.",
        "monthly prices",
        ("slowtrend.models.monthly.trend_model",),
        ("priors",),
    ),
}


def trend_model(name: str) -> Listing:
    if name not in TREND_MODELS:
        raise InputError(f"unknown model {name!r}; choose from {', '.join(TREND_MODELS)}")
    return TREND_MODELS[name]


def default_model(has_quarterly_forecasts: bool) -> str:
    return "re" if has_quarterly_forecasts else "joint"
