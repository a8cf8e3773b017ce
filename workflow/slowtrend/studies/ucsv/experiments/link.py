"""The link to the main paper: UCSV, which sees only prices, against the survey and its models.

The race is the backtest's. `compare`, `until`, `survey_model_forecasts` and `point_forecasts` score
single quarters instead, and stay for programs written against release 0.1.0.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from slowtrend.backtesting.origins import RealTimeData
from slowtrend.backtesting.quarterly import list_tasks, run_task
from slowtrend.backtesting.scores import LOSSES
from slowtrend.backtesting.tasks import CHAINS
from slowtrend.backtesting.track_record import TrackRecord
from slowtrend.common.setting_types import ModelOptions
from slowtrend.data.inputs import read_inputs
from slowtrend.data.sample import Sample
from slowtrend.errors import InputError
from slowtrend.inference.sampler import STATISTICS
from slowtrend.models.interface import Options
from slowtrend.models.nason_smith import forecast
from slowtrend.models.nason_smith.hamiltonian_chains import hamiltonian_chains
from slowtrend.models.nason_smith.model import Model as SurveyModel
from slowtrend.models.nason_smith.states import filtered_paths, smoothed_paths
from slowtrend.models.ucsv.model import OPENING_QUARTERS
from slowtrend.numerics.streams import new_generator, new_stream
from slowtrend.posterior.mixtures import mixture_quantiles
from slowtrend.studies.ucsv.estimator import catalogue, estimation, signals
from slowtrend.studies.ucsv.estimator.estimation import Effort
from slowtrend.studies.ucsv.experiments import forecasts
from slowtrend.studies.ucsv.experiments.forecasts import HORIZONS, outcomes, score_mixture
from slowtrend.studies.ucsv.records import Link
from slowtrend.studies.ucsv.setting_types import LinkSettings

BENCHMARK = "UCSV-SW"
_ERROR_WINDOW = 40  # past errors behind the variance of a forecast that has no model
_PARTICLES = 256
_FUTURES = 10  # simulated volatility paths for each posterior draw
_CHAIN_STEPS_PER_DRAW = 4


def until(sample: Sample, origin: int) -> Sample:
    """What was known in row `origin`."""
    fields = ("quarters", "inflation", "forecasts")
    return replace(sample, **{name: getattr(sample, name)[: origin + 1] for name in fields})


def _posterior(model: SurveyModel, draws: int, *seed: Any) -> np.ndarray:
    steps = _CHAIN_STEPS_PER_DRAW * draws
    settings = {"chains": 1, "burn_in": max(steps, 100), "draws": steps, "duration": 2.5}
    rows = hamiltonian_chains(model, settings, *seed)[0]
    return rows[-steps::_CHAIN_STEPS_PER_DRAW, : -len(STATISTICS)]


def survey_model_forecasts(
    sample: Sample,
    name: str,
    options: ModelOptions,
    first: int,
    every: int,
    draws: int,
    seed: int,
) -> dict[str, np.ndarray]:
    """`forecasts.expanding_window` for `re` or `si`, on `draws` from each window's posterior."""
    scored, rows = [], np.array(HORIZONS) - 1
    for origin in range(first, len(sample.quarters) - 1):
        model = SurveyModel(until(sample, origin), name, **options)
        labels = (seed, "ucsv link", sample.name, name, origin)
        if (origin - first) % every == 0:
            theta = _posterior(model, draws, *labels)[:, : len(model.parameters)]
        generator = new_generator(*labels, "futures")
        paths = filtered_paths(model, theta, _PARTICLES, new_stream(*labels, "filter"), generator)
        futures = [
            forecast.predictive(theta, paths, max(HORIZONS), generator) for _ in range(_FUTURES)
        ]
        means, variances = np.concatenate(futures, axis=1).mT[:, rows]
        scored.append(score_mixture(means, variances, outcomes(sample.inflation, origin)))
    return dict(zip(("errors", "log_scores"), np.swapaxes(scored, 0, 1), strict=True))


def point_forecasts(inflation: np.ndarray, points: np.ndarray, first: int) -> dict[str, np.ndarray]:
    """Score (T, HORIZONS) forecasts, as normal densities as wide as their known errors."""
    errors = np.array([outcomes(inflation, t) for t in range(len(inflation))]) - points
    origins = range(first, len(inflation) - 1)
    variances = [
        [
            np.nanmean(errors[: origin - horizon + 1, column][-_ERROR_WINDOW:] ** 2)
            for column, horizon in enumerate(HORIZONS)
        ]
        for origin in origins
    ]
    errors = errors[first:-1]
    return {"errors": errors, "log_scores": signals.log_scores(errors, np.array(variances))}


def race(
    sample: Sample,
    options: Mapping[str, ModelOptions],
    settings: LinkSettings,
    effort: Effort,
    seed: int,
) -> Link:
    """Both trends, given the whole sample, and the backtest of UCSV against its rivals.

    `options` maps `re` and `si` to their models' keywords.
    """
    quarter = settings["first_origin"]
    if quarter not in sample.quarters[OPENING_QUARTERS : -max(HORIZONS)]:
        raise InputError(
            f"config key ucsv.link.first_origin: {quarter} must be at least {OPENING_QUARTERS} "
            f"quarters into the {sample.name} sample, and {max(HORIZONS)} before its end"
        )
    draws = settings["draws"]
    record, common = RealTimeData(read_inputs(sample), "none"), Options(4 * draws, CHAINS, seed)
    each = {name: common._replace(as_published=True, **own) for name, own in options.items()}
    tasks = list_tasks(record, ["ucsv", *options], record.origins(quarter), settings["every"])
    results = [
        run_task(record, task, each.get(task.model, common)) for task in tasks if task.origins
    ]
    scored = TrackRecord.from_results(record, results, {})

    sticky, labels = SurveyModel(sample, "si", **options["si"]), (seed, "ucsv link", sample.name)
    paths = smoothed_paths(sticky, _posterior(sticky, 2 * draws, *labels), new_generator(*labels))
    moments = paths.means["trend"], paths.variances["trend"]
    fitted = estimation.fit(catalogue.build(BENCHMARK, sample.inflation), effort, seed)
    return {
        "quarters": sample.quarters[1:],
        "first_origin": quarter,
        "every": settings["every"],
        "scores": scored.scores.to_dict("list"),
        "differences": {loss: scored.differences(loss) for loss in LOSSES},
        "warnings": scored.warnings,
        "trends": {
            "si": mixture_quantiles(*moments, signals.PROBABILITIES),
            BENCHMARK: fitted["states"]["trend"][1:, 1:],
        },
        "degenerate": fitted["degenerate"],
    }


def compare(
    sample: Sample,
    options: Mapping[str, ModelOptions],
    settings: LinkSettings,
    effort: Effort,
    seed: int,
) -> Mapping[str, object]:
    """`race`, with five forecasters' errors and log scores for single quarters under `forecasts`."""
    link, inflation = race(sample, options, settings, effort, seed), sample.inflation
    first, every = sample.quarters.index(settings["first_origin"]), settings["every"]
    # The survey stops at four quarters, so that forecast serves for the longer horizons too.
    surveyed = sample.forecasts[:, np.minimum(HORIZONS, 4) - 1]
    prices = forecasts.expanding_window(BENCHMARK, inflation[:, None], first, every, effort, seed)
    scores = {
        BENCHMARK: prices,
        **{
            name: survey_model_forecasts(sample, name, own, first, every, settings["draws"], seed)
            for name, own in options.items()
        },
        "survey": point_forecasts(inflation, surveyed, first),
        "random_walk": point_forecasts(inflation, inflation[:, None], first),
    }
    return {**link, "forecasts": scores}
