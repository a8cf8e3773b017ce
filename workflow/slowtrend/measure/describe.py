"""From any model's `Posterior` to an `Estimate`: bands, summaries and the common warnings."""

from concurrent.futures import ThreadPoolExecutor

import pandas as pd

from slowtrend.data.inputs import Inputs
from slowtrend.measure import bands, doubts
from slowtrend.measure.findings import Choices
from slowtrend.measure.result import Estimate
from slowtrend.models.interface import Data, Parameter, Posterior, State
from slowtrend.numerics.streams import new_generator
from slowtrend.posterior.estimates import estimate_rows
from slowtrend.posterior.monte_carlo import summarise


def describe(
    model: str, inputs: Inputs, data: Data, posterior: Posterior, choices: Choices, threads: int = 1
) -> Estimate:
    sample = data.sample

    def banded(smoothed: bool) -> pd.DataFrame:
        generator = new_generator(choices["seed"], "bands", smoothed)
        quarters, coverage = sample.quarters[1:], choices["coverage"]
        return bands.state_bands(posterior.states, quarters, coverage, generator, smoothed=smoothed)

    with ThreadPoolExecutor(threads) as pool:
        filtered, smoothed = pool.map(banded, (False, True))
    draws = {name: parameter.draws for name, parameter in posterior.parameters.items()}
    cells = {("3", name): summarise(values) for name, values in draws.items()}
    estimates = pd.concat([estimate_rows(sample.name, model, cells), posterior.statistics])
    found = [
        *doubts.sampling_doubts(posterior.convergence, choices["chains"] * choices["draws"]),
        *doubts.stray_trend(filtered.query("state == 'trend'")["median"].to_numpy(), data),
    ]
    labelled: dict[str, Parameter | State] = {**posterior.parameters, **posterior.states}
    return Estimate(
        sample=sample,
        whole_sample=inputs.sample,
        model=model,
        draws=draws,
        estimates=estimates.sort_values("table", kind="stable", ignore_index=True),
        states=filtered,
        smoothed=smoothed,
        forecast=bands.fan(posterior.forecast, sample.quarters[-1]),
        trend_mixture=posterior.states["trend"].filtered,
        convergence=posterior.convergence,
        settings=choices,
        notes=(*inputs._replace(sample=sample).notes, *posterior.notes),
        warnings=(*inputs.warnings, *(doubt.warning for doubt in found), *posterior.warnings),
        objections=(
            *(doubt.objection for doubt in found if doubt.objection),
            *posterior.objections,
        ),
        method=posterior.method,
        names={name: each.label for name, each in labelled.items()},
        volatilities=tuple(name for name, state in posterior.states.items() if state.logged),
        explanation=posterior.explanation,
        survey=data.survey,
        prices=inputs.prices,
    )
