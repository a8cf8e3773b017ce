"""What the backtest's models, rivals and horizons are called in tables and sentences."""

from slowtrend.backtesting.naive import NAIVE
from slowtrend.backtesting.quarterly import WITHHELD
from slowtrend.models.trend_models import TREND_MODELS

HORIZON_NAMES = {
    "year1": "the next year",
    "year2": "the year after",
    "years1to5": "five years",
    "quarter0": "the current quarter",
}
_RIVALS = {
    **NAIVE,
    "core12": "Twelve-month core",
    "core3": "Three-month core",
    "median_cpi": "Median CPI",
    "trimmed_mean_cpi": "Trimmed-mean CPI",
    "trimmed_mean_pce": "Trimmed-mean PCE",
    "underlying": "Underlying inflation",
    "anchor": "Anchor",
}


def label(entrant: str) -> str:
    """The name of a model or a rival in a table. A user's own rival goes by its file's name."""
    model = entrant.removesuffix(WITHHELD)
    if model not in TREND_MODELS:
        return _RIVALS.get(entrant, entrant)
    if model == entrant:
        return TREND_MODELS[model].label
    return f"{TREND_MODELS[model].label}, long run withheld"


def in_prose(model: str) -> str:
    """The same inside a sentence."""
    if model not in _RIVALS:
        return label(model)
    name = _RIVALS[model][0].lower() + _RIVALS[model][1:]
    return name if model.startswith("core") else f"the {name}"
