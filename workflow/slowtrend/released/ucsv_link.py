"""The first release's race between UCSV and the survey, which scored single quarters."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from slowtrend.common.setting_types import ModelOptions
from slowtrend.data.sample import Sample
from slowtrend.models.nason_smith import forecast
from slowtrend.models.nason_smith.model import Model as SurveyModel
from slowtrend.models.nason_smith.states import filtered_paths
from slowtrend.numerics.streams import new_generator, new_stream
from slowtrend.studies.ucsv.estimator import signals
from slowtrend.studies.ucsv.estimator.estimation import Effort
from slowtrend.studies.ucsv.experiments import forecasts
from slowtrend.studies.ucsv.experiments.forecasts import HORIZONS, outcomes, score_mixture
from slowtrend.studies.ucsv.experiments.link import BENCHMARK, posterior_draws, race
from slowtrend.studies.ucsv.setting_types import LinkSettings

_ERROR_WINDOW = 40  # past errors behind the variance of a forecast that has no model
_PARTICLES = 256
_FUTURES = 10  # simulated volatility paths for each posterior draw


def until(sample: Sample, origin: int) -> Sample:
    """What was known in row `origin`."""
    fields = ("quarters", "inflation", "forecasts")
    return replace(sample, **{name: getattr(sample, name)[: origin + 1] for name in fields})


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
            theta = posterior_draws(model, draws, *labels)[:, : len(model.parameters)]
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
