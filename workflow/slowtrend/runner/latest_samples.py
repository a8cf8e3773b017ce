"""The samples of the config's `latest` section: their files, models and targets.

Light enough for the Snakefile. `latest_inputs.py` reads the files.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from slowtrend.common.setting_types import LatestSampleSettings
from slowtrend.data.surveys.published import EURO_AREA, published
from slowtrend.errors import InputError
from slowtrend.models.trend_models import TREND_MODELS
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


class Files(NamedTuple):
    """`main` is the survey's and then any prices'. The others have one path or none."""

    main: Sequence[Path]
    ten_year: Sequence[Path] = ()


def target_of(entry: LatestSampleSettings, for_all: float | None) -> Target:
    if (given := entry.get("target", for_all)) is not None:
        return Target(given)
    return _TARGETS.get(entry.get("series", ""), Target(2.0))


def models_of(entry: LatestSampleSettings, models: Sequence[str]) -> list[str]:
    """Its own; or the section's, less RE and SI unless it is sure to have their horizons."""
    is_sample = entry.get("series") != EURO_AREA and not {"prices", "horizons"} & entry.keys()
    usable = (m for m in models if is_sample or TREND_MODELS[m].needs != "quarterly forecasts")
    return entry.get("models") or list(usable)


def files_of_entry(name: str, entry: LatestSampleSettings, plan: Plan) -> Files | None:
    """Downloaded if need be. None, with a note in `plan.left_out`, if they cannot be had."""
    if "file" in entry:
        paths = {
            key: Path(x).expanduser()
            for key in ("file", "prices")
            if isinstance(x := entry.get(key), str)
        }
        for key, path in paths.items():
            if not path.exists():
                raise InputError(f"config key latest.samples.{name}.{key}: no file {path}")
        return Files(list(paths.values()))
    source = published(entry["series"], plan.settings["readings"]["forecasts"])
    if not (main := plan.available(name, [source.survey_files, source.price_files])):
        return None
    without = f"{name} does without the ten-year forecast"
    return Files(
        main,
        plan.optional(*source.ten_year_files, without=without) if source.ten_year_files else (),
    )
