"""An estimated model, and what it says about the truth under each view of news and noise."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import norm

from slowtrend.data.quarters import describe_quarters, quarter_index
from slowtrend.errors import InputError, InputWarning
from slowtrend.studies.news_noise.likelihood import maximise
from slowtrend.studies.news_noise.measures import Measures
from slowtrend.studies.news_noise.model import Orders, TwoMeasures

Chi = tuple[float, float]  # the share of each measure's idiosyncratic variance that is news
NOISE: Chi = (0.0, 0.0)
NEWS: Chi = (1.0, 1.0)
AUTOREGRESSIVE = Orders()

_FEWEST_IN_A_PERIOD = 8
_QUARTERS_PER_PARAMETER = 2
_STEPS_TO_STEADY_STATE = 1000


@dataclass(frozen=True, eq=False)
class Fit:
    """A model of two measures at given parameters. `estimate` makes one.

    Attributes:
        parameters: columns `estimate` and `standard_error`, indexed by name.
        excluded: quarters that the likelihood treats as missing. `truth` still uses them.
        notes: cautions about the estimates, as sentences.
    """

    measures: Measures
    orders: Orders
    parameters: pd.DataFrame
    break_quarter: str | None = None
    excluded: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def log_likelihood(self) -> float:
        return float(self._likelihood_run.llf)

    @property
    def observations(self) -> int:
        """The number of quarters that enter the likelihood."""
        return int(np.isfinite(self._likelihood_run.endog).any(axis=0).sum())

    @property
    def bic(self) -> float:
        return len(self.parameters) * float(np.log(self.observations)) - 2 * self.log_likelihood

    @property
    def periods(self) -> dict[str, np.ndarray]:
        """(T,) masks of the quarters before and from the break, by their span: "1978Q1-1984Q2"."""
        masks = (self._model.regime == regime for regime in np.unique(self._model.regime))
        quarters = np.array(self.measures.quarters)
        return {f"{quarters[mask][0]}-{quarters[mask][-1]}": mask for mask in masks}

    @property
    def included(self) -> np.ndarray:
        """(T,) False in the excluded quarters."""
        return ~np.isin(self.measures.quarters, self.excluded)

    def truth(self, chi: Chi, *, coverage: float = 0.9, smoothed: bool = False) -> pd.DataFrame:
        """mu + c + chi_1 e_1 + chi_2 e_2 given the data so far, or all the data if `smoothed`.

        This is (A10) for noise, (A12) for news, and Appendix A3 between them, where a measure's
        news and noise share its dynamics. Columns are `estimate`, `sd`, and the pointwise band
        `lower`, `upper`, which takes the parameters as known.
        """
        check_coverage(coverage)
        run, loading = self._run, self._loading(chi)
        state = run.smoothed_state if smoothed else run.filtered_state
        covariance = run.smoothed_state_cov if smoothed else run.filtered_state_cov
        # Even if e_k were known, its split into news and noise would not be.
        own_variance = np.diag(run.predicted_state_cov[..., 0])[self._model.part_states[1:]]
        split = np.sum(np.multiply(chi, np.subtract(1, chi)) * own_variance)
        sd = np.sqrt(np.einsum("i,ijt,j->t", loading, covariance, loading).clip(0) + split)
        centre = self._params[self._model.means][self._model.regime] + loading @ state
        reach = norm.ppf((1 + coverage) / 2) * sd
        columns = {"estimate": centre, "sd": sd, "lower": centre - reach, "upper": centre + reach}
        return pd.DataFrame(columns, index=pd.Index(self.measures.quarters, name="quarter"))

    def variances(self, chi: Chi) -> pd.Series:
        """The sample variance of the filtered estimates in each period's included quarters."""
        path = self.truth(chi)["estimate"]
        return pd.Series(
            {span: path[rows & self.included].var() for span, rows in self.periods.items()}
        )

    def weights(self, chi: Chi, lags: int = 4) -> pd.DataFrame:
        """The steady-state filter's weight on each measure (columns), by period and lag (rows)."""
        steady = TwoMeasures(np.zeros((_STEPS_TO_STEADY_STATE, 2)), self.orders)
        rows = {}
        for regime, span in enumerate(self.periods):
            params = self._model.in_one_regime(self._params, regime)
            covariance = steady.filter(params, return_ssm=True).predicted_state_cov[..., -1]
            design = steady["design"]
            gain = covariance @ design.T @ np.linalg.pinv(design @ covariance @ design.T)
            decay = (np.eye(steady.k_states) - gain @ design) @ steady["transition"]
            for lag in range(lags + 1):
                rows[span, lag] = self._loading(chi) @ np.linalg.matrix_power(decay, lag) @ gain
        index = pd.MultiIndex.from_tuples(rows, names=["period", "lag"])
        return pd.DataFrame(list(rows.values()), index, list(self.measures.names))

    def innovations(self) -> np.ndarray:
        """(T, 3) the updates xi_{t|t} - xi_{t|t-1} of c, e_1 and e_2; NaN if there were no data."""
        run = self._likelihood_run
        updates = run.filtered_state - run.predicted_state[:, :-1]
        seen = np.isfinite(run.endog).any(axis=0)
        return np.where(seen, updates[self._model.part_states], np.nan).T

    @property
    def _params(self) -> np.ndarray:
        return self.parameters["estimate"].to_numpy(copy=True)

    @property
    def _break_at(self) -> int | None:
        return None if self.break_quarter is None else self.measures.row(self.break_quarter)

    @cached_property
    def _model(self) -> TwoMeasures:
        return TwoMeasures(self.measures.growth, self.orders, self._break_at)

    @cached_property
    def _run(self) -> Any:
        return self._model.smooth(self._params, return_ssm=True)

    @cached_property
    def _likelihood_run(self) -> Any:
        model = TwoMeasures(_without(self.measures, self.excluded), self.orders, self._break_at)
        return model.filter(self._params, return_ssm=True)

    def _loading(self, chi: Chi) -> np.ndarray:
        _check_chi(chi)
        loading = np.zeros(self._model.k_states)
        loading[self._model.part_states] = [1, *chi]
        return loading


def views(chi: Sequence[float] | None) -> dict[str, Chi]:
    """The two pure views by name, and the mixed one at `chi` if there is one."""
    pure = {"noise": NOISE, "news": NEWS}
    if chi is None:
        return pure
    _check_chi(chi)
    return {**pure, "mixed": (chi[0], chi[1])}


def check_coverage(coverage: float) -> None:
    if not 0 < coverage < 1:
        raise InputError(f"coverage: must lie between 0 and 1, not {coverage}")


def _check_chi(chi: Sequence[float]) -> None:
    if np.shape(chi) != (2,) or not all(0 <= share <= 1 for share in chi):
        raise InputError(f"chi: expected two shares from 0 (noise) to 1 (news), not {chi!r}")


def estimate(
    measures: Measures,
    orders: Orders = AUTOREGRESSIVE,
    *,
    break_quarter: str | None = None,
    exclude: Sequence[str] = (),
    starts: int = 3,
    seed: int = 0,
) -> Fit:
    """Exact maximum likelihood, from starting values that know only the data's means and variances.

    Args:
        break_quarter: the first quarter with a new mean and a new common variance.
        exclude: quarters for the likelihood to treat as missing.
        starts: the number of searches. `seed` draws the starting dynamics of all but the first.
    """
    if starts < 1 or seed < 0:
        raise InputError(f"starts must be 1 or more and seed 0 or more, not {starts} and {seed}")
    excluded = tuple(sorted({measures.quarters[measures.row(quarter)] for quarter in exclude}))
    break_at = None if break_quarter is None else measures.row(break_quarter)
    growth = _without(measures, excluded)
    names = TwoMeasures(growth, orders, break_at).param_names
    _check_estimable(measures, growth, break_at, len(names))
    maximum = maximise(growth, orders, break_at, starts=starts, seed=seed)
    parameters = pd.DataFrame(
        {"estimate": maximum.params, "standard_error": maximum.errors},
        index=pd.Index(names, name="parameter"),
    )
    notes = _cautions(parameters, maximum.converged, growth)
    for note in notes:
        warnings.warn(f"{measures.place}: {note}", InputWarning, stacklevel=2)
    if excluded:
        where = describe_quarters(map(quarter_index, excluded)).replace("-", "–")
        notes.append(f"The likelihood treats {where} as missing.")
    return Fit(measures, orders, parameters, break_quarter, excluded, tuple(notes))


def _without(measures: Measures, quarters: Sequence[str]) -> np.ndarray:
    return np.where(np.isin(measures.quarters, quarters)[:, None], np.nan, measures.growth)


def _check_estimable(
    measures: Measures, growth: np.ndarray, break_at: int | None, parameters: int
) -> None:
    complete = np.isfinite(growth).all(axis=1)
    needed = _QUARTERS_PER_PARAMETER * parameters
    if complete.sum() < needed:
        raise InputError(
            f"{measures.place}: too few rows: {complete.sum()} quarters have both series, and a "
            f"model of {parameters} parameters needs {needed}"
        )
    if break_at is not None:
        shorter = min(complete[:break_at].sum(), complete[break_at:].sum())
        if shorter < _FEWEST_IN_A_PERIOD:
            raise InputError(
                f"{measures.place}: a break in {measures.quarters[break_at]} leaves {shorter} "
                f"quarters on one side, where at least {_FEWEST_IN_A_PERIOD} are needed"
            )
    first, second = growth[complete].T
    spreads = {
        f"{measures.names[0]} is constant": first,
        f"{measures.names[1]} is constant": second,
        f"{' and '.join(measures.names)} are the same, or differ by a constant": first - second,
    }
    for cause, values in spreads.items():
        if np.ptp(values) <= 1e-9 * np.abs(growth[complete]).max():
            raise InputError(f"{measures.place}: {cause}, so there is nothing to combine")


def _cautions(parameters: pd.DataFrame, converged: bool, growth: np.ndarray) -> list[str]:
    notes = []
    if not converged:
        notes.append("The search did not converge. Try lower ARMA orders, or more starts.")
    if without_error := list(parameters.index[parameters["standard_error"].isna()]):
        notes.append(
            f"There is no standard error for {', '.join(without_error)}: a variance is zero, a "
            "root is on the unit circle, or the likelihood is flat."
        )
    first, second = growth[np.isfinite(growth).all(axis=1)].T
    gap = first - second
    if abs(gap.mean()) > 4 * gap.std() / np.sqrt(len(gap)):
        notes.append(f"The two means differ by {abs(gap.mean()):.3g}, but the model has only one.")
    if np.corrcoef(first, second)[0, 1] < 0.2:
        notes.append("The two series barely move together, so they may not measure one quantity.")
    return notes
