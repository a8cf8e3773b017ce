"""The link to the main paper: UCSV, which sees only prices, against the survey and its models.

The race is the backtest's.
"""

from collections.abc import Mapping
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
from slowtrend.models.nason_smith.hamiltonian_chains import hamiltonian_chains
from slowtrend.models.nason_smith.model import Model as SurveyModel
from slowtrend.models.nason_smith.states import smoothed_paths
from slowtrend.models.ucsv.model import OPENING_QUARTERS
from slowtrend.numerics.streams import new_generator
from slowtrend.posterior.mixtures import mixture_quantiles
from slowtrend.studies.ucsv.estimator import catalogue, estimation, signals
from slowtrend.studies.ucsv.estimator.estimation import Effort
from slowtrend.studies.ucsv.experiments.forecasts import HORIZONS
from slowtrend.studies.ucsv.records import Link
from slowtrend.studies.ucsv.setting_types import LinkSettings

BENCHMARK = "UCSV-SW"
_CHAIN_STEPS_PER_DRAW = 4


def posterior_draws(model: SurveyModel, draws: int, *seed: Any) -> np.ndarray:
    """(draws, θ and the path coordinates), thinned from one Hamiltonian chain."""
    steps = _CHAIN_STEPS_PER_DRAW * draws
    settings = {"chains": 1, "burn_in": max(steps, 100), "draws": steps, "duration": 2.5}
    rows = hamiltonian_chains(model, settings, *seed)[0]
    return rows[-steps::_CHAIN_STEPS_PER_DRAW, : -len(STATISTICS)]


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
    paths = smoothed_paths(
        sticky, posterior_draws(sticky, 2 * draws, *labels), new_generator(*labels)
    )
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
