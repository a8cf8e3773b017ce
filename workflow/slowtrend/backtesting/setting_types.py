"""The config's `backtest` section as a type."""

from typing import NotRequired, TypedDict


class BacktestSettings(TypedDict):
    models: list[str]
    earliest_origin: str
    refit_every: int
    monthly_refit_every: NotRequired[int]
    draws: int
    jobs: int
