"""The samples of the config's `latest` section: their files, models and targets.

Light enough for the Snakefile. `latest_inputs.py` reads the files.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from slowtrend.common.setting_types import LatestSampleSettings
from slowtrend.data.surveys.published import EURO_AREA, published
from slowtrend.errors import InputError
from slowtrend.models.trend_models import TREND_MODELS, Listing
from slowtrend.studies.nason_smith.plan import Plan


class Target(NamedTuple):
    """Percent a year, and a sentence on where it comes from."""

    level: float
    note: str = ""


_CPI = Target(
    2.3, "The Fed's 2% target is for PCE prices; CPI inflation tends to run about 0.3 above."
)
_TARGETS = {
    "cpi": _CPI,
    "core_cpi": _CPI,
    "pce": Target(2.0, "2% is the Fed's target."),
    "core_pce": Target(2.0, "2% is the Fed's target for all PCE prices."),
    "pgdp": Target(2.0, "The deflator has no target; 2% is the Fed's for PCE prices."),
    EURO_AREA: Target(2.0, "2% is the ECB's target."),
}


class _MonthlyFiles(NamedTuple):
    """Each is some alternative names, the preferred first. No `prices` means the quarterly models'."""

    core: tuple[str, ...]
    prices: tuple[str, ...] = ()


_MONTHLY = {
    "cpi": _MonthlyFiles(("CPILFESL.csv",)),
    "pce": _MonthlyFiles(("PCEPILFE.csv",), ("PCEPI.csv",)),
    EURO_AREA: _MonthlyFiles(("ecb_core_hicp_adjusted.csv", "ecb_core_yoy.csv")),
}
_FOR_MONTHLY_ONLY = {"core", "core_column", "biased"}


class Files(NamedTuple):
    """`main` is the survey's and then any prices'. The others have one path or none."""

    main: Sequence[Path]
    ten_year: Sequence[Path] = ()
    core: Sequence[Path] = ()


def target_of(entry: LatestSampleSettings, for_all: float | None) -> Target:
    given = entry.get("target", for_all)
    if given is not None:
        return Target(given)
    return _TARGETS.get(entry.get("series", ""), Target(2.0))


def models_of(entry: LatestSampleSettings, models: Sequence[str]) -> list[str]:
    """The sample's own models, or else those of the section that are sure to suit it."""
    if "models" in entry:
        return entry["models"]
    return [model for model in models if _suits(entry, TREND_MODELS[model])]


def _suits(entry: LatestSampleSettings, model: Listing) -> bool:
    if model.is_monthly:
        return entry.get("series") in _MONTHLY or bool(_FOR_MONTHLY_ONLY & entry.keys())
    if model.needs == "quarterly forecasts":
        return entry.get("series") != EURO_AREA and not {"prices", "horizons"} & entry.keys()
    return True


def monthly_entry(entry: LatestSampleSettings, first: str | None) -> LatestSampleSettings:
    """The sample as `monthly` takes it: a series with no window of its own starts in `first`."""
    if first and "series" in entry and not {"first", "last"} & entry.keys():
        return entry | {"first": first}
    return entry


def files_of_entry(name: str, entry: LatestSampleSettings, plan: Plan) -> Files | None:
    """Downloaded if need be. None, with a note in `plan.left_out`, if they cannot be had."""
    if "file" in entry:
        return Files([*_own_file(name, entry, "file"), *_own_file(name, entry, "prices")])
    source = published(entry["series"], plan.settings["readings"]["forecasts"])
    main = plan.available(name, [source.survey_files, source.price_files])
    if not main:
        return None
    if not source.ten_year_files:
        return Files(main)
    without = f"{name} does without the ten-year forecast"
    return Files(main, plan.optional(*source.ten_year_files, without=without))


def monthly_files_of_entry(
    name: str, entry: LatestSampleSettings, plan: Plan, quarterly: Files
) -> Files | None:
    """The monthly model's files, given the others'. None, with a warning, if it has no prices."""
    core = _own_file(name, entry, "core")
    if "file" in entry:
        return quarterly._replace(core=core)
    if entry["series"] not in _MONTHLY:
        raise InputError(
            f"config key latest.samples.{name}: the model monthly is for the series "
            f"{', '.join(_MONTHLY)} and for files, not for {entry['series']}"
        )
    wanted, (survey, prices) = _MONTHLY[entry["series"]], quarterly.main
    if wanted.prices:
        found = plan.optional(*wanted.prices, without=f"{name} does without the monthly model")
        if not found:
            return None
        prices = found[0]
    core = core or plan.optional(*wanted.core, without=f"{name} does without core prices")
    return Files([survey, prices], quarterly.ten_year, core)


def _own_file(name: str, entry: LatestSampleSettings, key: str) -> list[Path]:
    """The user's file under this key, if the sample has one."""
    given = entry.get(key)
    if not isinstance(given, str):
        return []
    path = Path(given).expanduser()
    if not path.exists():
        raise InputError(f"config key latest.samples.{name}.{key}: no file {path}")
    return [path]
