"""Trend inflation from prices and professional forecasts, after Nason and Smith.

Start at `measure` for the tool, and at `studies` for the four replications.
"""

import importlib
from typing import TYPE_CHECKING, Any

from slowtrend.released import names as _released_names

if TYPE_CHECKING:
    from slowtrend.backtesting.result import Backtest
    from slowtrend.backtesting.run import backtest
    from slowtrend.data.price_files.read import read_prices
    from slowtrend.data.sample import Sample
    from slowtrend.data.sample_file import read_sample
    from slowtrend.data.surveys.frame import read_survey
    from slowtrend.errors import InputError, InputWarning
    from slowtrend.measure.fit import estimate
    from slowtrend.measure.likelihood import log_likelihood
    from slowtrend.measure.result import Estimate

_released_names.install()

__version__ = "0.2.0"
__all__ = [
    "Backtest",
    "Estimate",
    "InputError",
    "InputWarning",
    "Sample",
    "backtest",
    "estimate",
    "log_likelihood",
    "read_prices",
    "read_sample",
    "read_survey",
]

# Imported on first use, so that a job pays only for the libraries that it needs.
_HOMES = {
    "Backtest": "backtesting.result",
    "Estimate": "measure.result",
    "InputError": "errors",
    "InputWarning": "errors",
    "Sample": "data.sample",
    "backtest": "backtesting.run",
    "estimate": "measure.fit",
    "log_likelihood": "measure.likelihood",
    "read_prices": "data.price_files.read",
    "read_sample": "data.sample_file",
    "read_survey": "data.surveys.frame",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'slowtrend' has no attribute {name!r}")
    return getattr(importlib.import_module(f"slowtrend.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
