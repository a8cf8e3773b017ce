"""One entrant's forecasts from a stretch of origins: the unit of work, in a thread or in a job."""

from collections.abc import Sequence
from typing import NamedTuple, TypedDict

import numpy as np

from slowtrend.backtesting.naive import NAIVE, naive_outlook
from slowtrend.backtesting.origins import Record, horizon_weights
from slowtrend.backtesting.scores import crps
from slowtrend.data.quarters import quarter_index, quarter_label
from slowtrend.measure.window import data_for
from slowtrend.models.interface import Data, Options, Outlook
from slowtrend.models.trend_models import TREND_MODELS, trend_model
from slowtrend.posterior.mixtures import mixture_quantiles

QUANTILES = {"median": 0.5, "q05": 0.05, "q16": 0.16, "q84": 0.84, "q95": 0.95}
USUAL_MODELS = ("joint", "re", "si", "ucsv")
WITHHELD = "_withheld"  # after a model's name: it does not see the long-run forecast
CHAINS = 2


class Task(NamedTuple):
    """The parameters are drawn at the first of `origins`. With none, it is the fit to all the data."""

    entrant: str
    origins: Sequence[int]


class Said(TypedDict):
    """At one origin. `quantiles` is (QUANTILES, HORIZONS), and `trend` is for the quarter `dated`."""

    origin: str
    dated: str
    trend: float
    quantiles: np.ndarray
    actual: np.ndarray
    crps: np.ndarray


class Leg(TypedDict):
    """What a `Task` found, as JSON. `final` is the smoothed trend by quarter."""

    entrant: str
    said: list[Said]
    rhat: float
    final: dict[str, float]


def label(entrant: str) -> str:
    model = entrant.removesuffix(WITHHELD)
    return NAIVE.get(entrant) or TREND_MODELS[model].label + ", long run withheld" * (
        model != entrant
    )


def tasks(record: Record, models: Sequence[str], origins: Sequence[int], every: int) -> list[Task]:
    """For each of `models`, and for the two rivals that have none."""
    withheld = [
        m + WITHHELD for m in models if record.long_run and trend_model(m).needs == "survey"
    ]
    blocks = [origins[start : start + every] for start in range(0, len(origins), every)]
    return [
        *(Task(entrant, block) for entrant in (*models, *withheld) for block in blocks),
        *(Task(model, ()) for model in models),
        *(Task(name, origins) for name in NAIVE),
    ]


def run_task(record: Record, task: Task, options: Options) -> Leg:
    leg = Leg(entrant=task.entrant, said=[], rhat=np.nan, final={})
    if task.entrant in NAIVE:
        for origin in task.origins:
            if outlook := naive_outlook(task.entrant, record.known(origin)):
                leg["said"].append(_said(record, origin, origin, outlook))
        return leg
    name = task.entrant.removesuffix(WITHHELD)
    listing, record = trend_model(name), record if name == task.entrant else record.withheld()
    if not task.origins:
        data = data_for(listing, record.inputs.adjusted(record.seasonal), record.first, record.last)
        posterior = listing.load().fit(name, data, options)
        if not posterior.objections:
            trend = posterior.states["trend"].smoothed.means.mean(axis=0)
            leg["final"] = dict(zip(data.sample.quarters[1:], trend.tolist(), strict=True))
        return leg

    def known(origin: int) -> Data:
        return data_for(listing, record.known(origin), record.first, None)

    forecaster, health = listing.load().forecaster(name, known(task.origins[0]), options)
    leg["rhat"] = health["rhat"]
    for origin in task.origins:
        data = known(origin)
        dated = quarter_index(data.sample.quarters[-1])
        leg["said"].append(
            _said(record, origin, dated, forecaster(data, horizon_weights(origin - dated)))
        )
    return leg


def _said(record: Record, origin: int, dated: int, outlook: Outlook) -> Said:
    actual = record.outcomes(origin)
    return Said(
        origin=quarter_label(origin),
        dated=quarter_label(dated),
        trend=float(outlook.trend),
        quantiles=mixture_quantiles(*outlook.forecast, list(QUANTILES.values())),
        actual=actual,
        crps=crps(outlook.forecast, actual),
    )
