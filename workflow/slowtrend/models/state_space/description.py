"""A model as data: its states, the shocks that move them, and what each series measures.

Every state is an AR(1), so the transition matrix is diagonal, which is what makes the filter fast.
Forecasters' sticky views fit this form when they are kept as their lags behind the truth. If
Fτ = τ − λ A, then A[t] = λ A[t−1] + the shock to τ, so A is an AR(1) that shares a shock with τ.

Parameters and states are referred to by name.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

DEGREES = 4.0  # of freedom of every Student t shock


class Volatility(NamedTuple):
    """A factor on the variance of some shocks, whose log is a random walk from zero.

    Volatilities with the same `step` follow one and the same path, and differ only in their tails.

    Attributes:
        step: the parameter that is the sd of each change in that log.
        whitening: the κ of `models.volatility_paths`, which changes only how fast chains mix.
        fat_tailed: whether its shock is Student's t instead of normal.
    """

    step: str
    whitening: float
    fat_tailed: bool = False


class Shock(NamedTuple):
    """States that are given equal `Shock`s are moved by one and the same shock.

    Attributes:
        sd: its standard deviation in the first period, as a parameter or a number.
        volatility: None if the variance never changes.
        share: a parameter that multiplies its variance, so that `sd` may be another shock's.
    """

    sd: str | float
    volatility: Volatility | None = None
    share: str | None = None


class Component(NamedTuple):
    """A state, x[t] = persistence × x[t−1] + shock.

    Attributes:
        persistence: a number, or one or two parameters whose product it is.
        shock: None for a constant.
        initial_sd: that of the state just before the first period; by default the stationary one.
    """

    name: str
    persistence: float | tuple[str, ...]
    shock: Shock | None
    initial_sd: float | None = None
    initial_mean: float = 0.0


class Loading(NamedTuple):
    """The weight of a state in a series: `scale`, times the parameter `times` if there is one.

    Attributes:
        decay: for a state that is being forecast, the rate d at which it is expected to fade, as a
            parameter or a number. An answer with weights w[h] on the periods h = 0, 1, ... ahead
            then multiplies the loading by the sum of w[h] d^h.
    """

    state: str
    scale: float = 1.0
    times: str | None = None
    decay: str | float | None = None


class Series(NamedTuple):
    """A price series or a survey's column. `noise_sd` is that of an independent error in each value."""

    loadings: Sequence[Loading]
    noise_sd: float = 0.0


class Description(NamedTuple):
    """All that the filter and the sampler know of a model.

    Attributes:
        parameters: the names of the entries of θ.
        components: the states. Those whose loadings depend on θ must be among the first eight.
        series: the survey's columns, and then the price series. The last is the headline rate, of
            which the answers are forecasts; its loadings are numbers, and it has no noise.
        stride: the number of periods for which the volatilities stay the same.
    """

    parameters: Sequence[str]
    components: Sequence[Component]
    volatilities: Sequence[Volatility]
    series: Sequence[Series]
    stride: int = 1

    def state(self, name: str) -> int:
        """The position of the named state."""
        return [component.name for component in self.components].index(name)

    def value(self, quantity: str | float, theta: np.ndarray) -> np.ndarray:
        """The (n,) values of a parameter, or of a number, in the rows of (n, d) `theta`."""
        if isinstance(quantity, str):
            return theta[:, list(self.parameters).index(quantity)]
        return np.full(len(theta), quantity)

    def persistence(self, name: str, theta: np.ndarray) -> np.ndarray:
        """The (n,) AR(1) coefficients of the named state."""
        given = self.components[self.state(name)].persistence
        factors = given if isinstance(given, tuple) else (given,)
        return np.prod([self.value(factor, theta) for factor in factors], axis=0)

    def first_sd(self, name: str, theta: np.ndarray) -> np.ndarray:
        """The (n,) standard deviations of the named state's shock in the first period."""
        shock = self.components[self.state(name)].shock or Shock(0.0)
        return self.value(shock.sd, theta) * np.sqrt(self.value(shock.share or 1.0, theta))

    def volatility_of(self, name: str) -> int:
        """The position of the volatility of the named state's shock."""
        shock = self.components[self.state(name)].shock
        if shock is None or shock.volatility is None:
            raise ValueError(f"the state {name} has no drifting volatility")
        return list(self.volatilities).index(shock.volatility)
