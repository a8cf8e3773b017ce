"""From any model's `Posterior` to an `Estimate`: bands, summaries and the common warnings."""

from concurrent.futures import ThreadPoolExecutor

import pandas as pd

from slowtrend.data.inputs import Inputs
from slowtrend.data.monthly_inputs import MonthlyInputs
from slowtrend.measure import bands, doubts
from slowtrend.measure.findings import Choices
from slowtrend.measure.observed import observed_in
from slowtrend.measure.result import Estimate
from slowtrend.models.interface import Data, Parameter, Posterior, State
from slowtrend.numerics.streams import new_generator
from slowtrend.posterior.estimates import estimate_rows
from slowtrend.posterior.monte_carlo import summarise


def describe(
    model: str,
    inputs: Inputs | MonthlyInputs,
    data: Data,
    posterior: Posterior,
    choices: Choices,
    threads: int = 1,
) -> Estimate:
    sample = data.sample
    by_month = isinstance(inputs, MonthlyInputs)
    observed = observed_in(data, by_month=by_month)
    periods = observed[0].values.index if by_month else observed[0].values.index[1:]
    filtered, smoothed = _banded_states(posterior, periods, choices, threads)

    leading = next(iter(posterior.states))
    medians = filtered.loc[filtered["state"] == leading, "median"].to_numpy()
    found = [
        *doubts.sampling_doubts(posterior.convergence, choices["chains"] * choices["draws"]),
        *doubts.stray_trend(medians, data, by_month=by_month),
        *(doubts.Doubt(warning) for warning in posterior.warnings),
        *(doubts.Doubt(warning, is_current=False) for warning in posterior.past_warnings),
    ]
    objections = [doubt.objection for doubt in found if doubt.objection]

    if isinstance(inputs, MonthlyInputs):
        whole_sample, core_prices, notes = inputs.by_quarter().sample, inputs.core, inputs.notes
    else:
        whole_sample, core_prices = inputs.sample, None
        notes = inputs._replace(sample=sample).notes
    if posterior.first_forecast:
        forecast = bands.fan(posterior.forecast, posterior.first_forecast, first=0)
    else:
        forecast = bands.fan(posterior.forecast, sample.quarters[-1])
    labelled: dict[str, Parameter | State] = {**posterior.parameters, **posterior.states}
    anchor = posterior.states.get("anchor")
    return Estimate(
        sample=sample,
        whole_sample=whole_sample,
        model=model,
        draws={name: parameter.draws for name, parameter in posterior.parameters.items()},
        estimates=_estimates(sample.name, model, posterior),
        states=filtered,
        smoothed=smoothed,
        forecast=forecast,
        trend_mixture=posterior.states[leading].filtered,
        anchor_mixture=anchor.filtered if anchor else None,
        convergence=posterior.convergence,
        settings=choices,
        notes=(*notes, *posterior.notes),
        warnings=(*inputs.warnings, *(doubt.warning for doubt in found)),
        cautions=tuple(doubt.warning for doubt in found if doubt.is_current),
        objections=(*objections, *posterior.objections),
        method=posterior.method,
        names={name: each.label for name, each in labelled.items()},
        volatilities=tuple(name for name, state in posterior.states.items() if state.logged),
        explanation=posterior.explanation,
        survey=data.survey,
        prices=inputs.prices,
        monthly=data.monthly,
        core_prices=core_prices,
        observed=observed,
        offsets={
            heading: pd.Series(offset.means.mean(axis=0), periods)
            for heading, offset in (posterior.offsets or {}).items()
        },
    )


def _banded_states(
    posterior: Posterior, periods: pd.PeriodIndex, choices: Choices, threads: int
) -> list[pd.DataFrame]:
    """Return the filtered states' bands, and then the smoothed states'."""
    labels = [str(period) for period in periods]
    heading = "month" if periods.freqstr == "M" else "quarter"

    def banded(smoothed: bool) -> pd.DataFrame:
        generator = new_generator(choices["seed"], "bands", smoothed)
        coverage = choices["coverage"]
        return bands.state_bands(
            posterior.states, labels, coverage, generator, smoothed=smoothed, period=heading
        )

    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(banded, (False, True)))


def _estimates(name: str, model: str, posterior: Posterior) -> pd.DataFrame:
    """The rows of `estimates.csv`. The parameters stand under "3", the paper's table of them."""
    cells = {("3", key): summarise(each.draws) for key, each in posterior.parameters.items()}
    rows = pd.concat([estimate_rows(name, model, cells), posterior.statistics])
    return rows.sort_values("table", kind="stable", ignore_index=True)
