"""Ordinary percent, which people read, and the log units in which the models often work.

Rates that were made from a price index are continuously compounded: a rise of 4% in a year is
100 ln(1.04) = 3.92. Rates that the user gave as annualised are used as they are. Both conversions
are increasing, so they carry medians and other quantiles over exactly.
"""

from typing import TypeVar, cast

import numpy as np
import pandas as pd

Rates = TypeVar("Rates", float, np.ndarray, pd.Series, pd.DataFrame)


def in_percent(rates: Rates, logged: bool) -> Rates:
    """Convert a model's rates to ordinary percent a year."""
    return cast(Rates, 100 * np.expm1(rates / 100)) if logged else rates


def in_model_units(percent: Rates, logged: bool) -> Rates:
    """Convert ordinary percent a year to a model's rates."""
    return cast(Rates, 100 * np.log1p(percent / 100)) if logged else percent


def points_per_unit(before: float, after: float, logged: bool) -> float:
    """The factor that turns the parts of a change in a model's rate into ordinary points.

    It is the slope of `in_percent` between the two rates, so the converted parts still add up.
    """
    if not logged:
        return 1.0
    if np.isclose(before, after):
        return float(np.exp(after / 100))
    return (in_percent(after, logged) - in_percent(before, logged)) / (after - before)


def unit_name(logged: bool) -> str:
    if logged:
        return "log units, in which a rise of x% in a year is 100 ln(1 + x/100)"
    return "percent a year, as the data were given"
