"""Second-order perturbation around the steady state (section 2.4).

Log volatilities are states like any other here, so the zeros of Theorems 2 and 3 come out of the
solution and are not put into it.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy.linalg

from slowtrend.errors import InputError
from slowtrend.studies.dsge.solve.derivatives import Derivatives, derivatives
from slowtrend.studies.dsge.solve.model import Model

_RESIDUAL_TOLERANCE = 1e-11
_NEWTON_STEPS = 60
_UNIT_ROOT_MARGIN = 1e-9
_DOUBLINGS = 50
_NEGLIGIBLE = 1e-30  # the squared size of the terms not yet summed, relative to the sum
_WORST_CONDITION = 1e12


class Unsolvable(InputError):
    """The model has no likelihood at these parameters. Inside a chain that counts as zero."""


class NoSteadyState(Unsolvable):
    pass


class Indeterminate(Unsolvable):
    pass


class Explosive(Unsolvable):
    pass


@dataclass(frozen=True)
class Solution:
    """y = steady + first w + ½ w' second w + ½ risk, for each y of `model.names`.

    w stacks the `states`' deviations from the steady state at date −1, and `model.innovations`.

    Attributes:
        states: positions in `model.names`.
        steady, risk: (n,).
        first: (n, w).
        second: (n, w, w).
    """

    model: Model
    states: np.ndarray
    steady: np.ndarray
    first: np.ndarray
    second: np.ndarray
    risk: np.ndarray

    @property
    def arguments(self) -> tuple[str, ...]:
        """The names of w."""
        return (*(self.model.names[state] for state in self.states), *self.model.innovations)


class SteadyState(NamedTuple):
    """The point, and the Jacobian and Hessian there, with each equation divided by its `sizes`."""

    point: np.ndarray
    jacobian: np.ndarray
    hessian: np.ndarray
    sizes: np.ndarray


class Workings(NamedTuple):
    """What a solution leaves on its way, for `adjoint.py` to retrace.

    Attributes:
        lead: (n, forward) the equations' slopes in tomorrow's variables.
        total, inverse: (n, n) their slopes in today's, expectations included, and its inverse.
        slopes, news: (n, most, w) and (n, most, innovations). How each equation's arguments move
            with w, and with tomorrow's innovations.
        expected, ahead: the forward variables' second derivatives tomorrow, in today's states
            (forward, states, states) and in w (forward, w, w).
        convexity: (forward,) the sum of their second derivatives in tomorrow's innovations.
    """

    lead: np.ndarray
    total: np.ndarray
    inverse: np.ndarray
    slopes: np.ndarray
    news: np.ndarray
    expected: np.ndarray
    ahead: np.ndarray
    convexity: np.ndarray


def solve(model: Model, parameters: Mapping[str, float]) -> Solution:
    """Raises `NoSteadyState`, `Indeterminate` or `Explosive` if there is no unique solution."""
    system = derivatives(model)
    return expand(model, system, steady_state(model, system, ordered(model, parameters)))[0]


def expand(model: Model, system: Derivatives, rest: SteadyState) -> tuple[Solution, Workings]:
    forward, states, size = system.forward, system.states, rest.point.size
    lead, current, lag, impact = system.split(rest.jacobian)
    transition = _stable_rule(model, lead, current, lag, system)

    # Today's variables act directly, and through what the states lead agents to expect.
    total = current.copy()
    total[:, states] += lead @ transition[forward]
    inverse = np.linalg.inv(total)
    first = np.hstack([transition, -inverse @ impact])
    feedback, motion = -inverse @ lead, first[states]

    slopes = np.vstack([transition[forward] @ motion, first, np.eye(first.shape[1])])[system.used]
    direct = mix(-inverse, slopes.mT @ rest.hessian @ slopes)
    lagged = slice(states.size)
    expected = discounted_sum(feedback[forward], direct[forward, lagged, lagged], motion[:, lagged])
    ahead = motion.T @ expected @ motion
    second = direct + mix(feedback, ahead)

    # Tomorrow's innovations, of unit variance, move only the arguments dated 1.
    news = np.zeros((forward.size + size + first.shape[1], impact.shape[1]))
    news[: forward.size] = first[forward, states.size :]
    news = news[system.used]
    convexity = np.einsum("iaa->i", second[forward, states.size :, states.size :])
    uncertainty = lead @ convexity + (rest.hessian @ news * news).sum(axis=(1, 2))
    lasting = total.copy()
    lasting[:, forward] += lead
    risk = -np.linalg.solve(lasting, uncertainty)
    workings = Workings(lead, total, inverse, slopes, news, expected, ahead, convexity)
    return Solution(model, states, rest.point, first, second, risk), workings


def ordered(model: Model, parameters: Mapping[str, float]) -> list[float]:
    """Check the parameters, and return their values in the order of `model.parameters`."""
    unknown = set(parameters) - set(model.parameters)
    if unknown:
        known = ", ".join(model.parameters)
        raise InputError(f"model {model.name}: it has no parameter {min(unknown)}, only {known}")
    for name in model.parameters:
        if name not in parameters or not math.isfinite(parameters[name]):
            raise InputError(f"model {model.name}: the parameter {name} needs a finite value")
    return [float(parameters[name]) for name in model.parameters]


def steady_state(model: Model, system: Derivatives, parameters: Sequence[float]) -> SteadyState:
    failure = f"model {model.name}: no steady state at these parameters"
    try:
        point = system.guess(parameters)
        for _ in range(_NEWTON_STEPS):
            residuals, jacobian, hessian = system.evaluate(parameters, point)
            sizes = np.abs(jacobian).max(axis=1)
            if not (np.isfinite(residuals).all() and np.isfinite(sizes).all() and sizes.all()):
                raise ValueError("a condition is flat or infinite")
            errors = np.abs(residuals / sizes)
            if errors.max() < _RESIDUAL_TOLERANCE:
                scaled = jacobian / sizes[:, None], hessian / sizes[:, None, None]
                return SteadyState(point, *scaled, sizes)
            step = np.linalg.lstsq(system.at_rest(jacobian), residuals)[0]
            point = point - step / max(1.0, np.abs(step).max())
    except (ArithmeticError, ValueError, TypeError) as error:  # TypeError: a complex power
        raise NoSteadyState(
            f"{failure}: a formula has no real value, or a variable in logs is not positive"
        ) from error
    raise NoSteadyState(
        f"{failure}: after {_NEWTON_STEPS} Newton steps, equation {errors.argmax() + 1} is still "
        f"off by {residuals[errors.argmax()]:.3g}"
    )


def _stable_rule(
    model: Model, lead: np.ndarray, current: np.ndarray, lag: np.ndarray, system: Derivatives
) -> np.ndarray:
    """dy/dy₋ (n, states), by the generalised Schur form of the system in (y₋, y) (Klein, 2000)."""
    size, count = lag.shape
    left, right = np.zeros((2, count + size, count + size))
    left[:count, :count] = np.eye(count)
    left[count:, count + system.forward] = lead
    right[np.arange(count), count + system.states] = 1.0
    right[count:] = -np.hstack([lag, current])

    def stable(alpha: np.ndarray, beta: np.ndarray) -> np.ndarray:
        return np.abs(alpha) < (1 - _UNIT_ROOT_MARGIN) * np.abs(beta)

    place = f"model {model.name}: at these parameters"
    try:
        _, _, alpha, beta, _, basis = scipy.linalg.ordqz(right, left, sort=stable)
    except (ValueError, np.linalg.LinAlgError) as error:
        raise Unsolvable(f"{place} the roots are too ill-conditioned to sort") from error
    if (np.abs(alpha) + np.abs(beta)).min() < 1 / _WORST_CONDITION:
        raise Indeterminate(f"{place} the conditions are not independent, so a variable is free")
    roots = int(stable(alpha, beta).sum())
    tally = f"stable roots: {roots}, states: {count}"
    if roots > count:
        raise Indeterminate(f"{place} the equilibrium is indeterminate ({tally})")
    if roots < count:
        raise Explosive(f"{place} every solution is explosive or has a unit root ({tally})")
    if count and np.linalg.svd(basis[:count, :count], compute_uv=False)[-1] < 1 / _WORST_CONDITION:
        raise Explosive(f"{place} a state is explosive: the stable roots do not span the states")
    return np.linalg.solve(basis[:count, :count].T, basis[count:, :count].T).T


def mix(weights: np.ndarray, matrices: np.ndarray) -> np.ndarray:
    count, rows, columns = matrices.shape
    return (weights @ matrices.reshape(count, rows * columns)).reshape(len(weights), rows, columns)


def discounted_sum(feedback: np.ndarray, direct: np.ndarray, motion: np.ndarray) -> np.ndarray:
    """The X with X = direct + feedback (motion' X motion). Each pass doubles the terms summed."""
    total = direct
    for _ in range(_DOUBLINGS):
        total = total + mix(feedback, motion.T @ total @ motion)
        feedback, motion = feedback @ feedback, motion @ motion
        if np.vdot(feedback, feedback) * np.vdot(motion, motion) ** 2 < _NEGLIGIBLE:
            break
    return total


def power_sum(left: np.ndarray, direct: np.ndarray, right: np.ndarray) -> np.ndarray:
    """The X with X = direct + left X right, by the same doubling."""
    total = direct
    for _ in range(_DOUBLINGS):
        total = total + left @ total @ right
        left, right = left @ left, right @ right
        if np.vdot(left, left) * np.vdot(right, right) < _NEGLIGIBLE:
            break
    return total
