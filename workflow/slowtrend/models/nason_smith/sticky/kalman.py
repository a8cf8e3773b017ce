"""SI given its volatility paths: equation (8) as a Kalman filter on (ε, ζ_1, ζ_2, ζ_3).

Substituting equation (3), with x_{t,h} the lagged regressor,

    Π_{t,h} − λ x_{t,h} = b_h ε_{t−1} − λ ζ_{t−1,h} + a_h ξ_v v_t + ζ_{t,h} − λ ξ_η η_{t,h},

where a_h = (1 − λ) ρ^h − 1 and b_h = ρ a_h + λ. Four carried states replace the appendix's eight.
A missing equation has its loadings set to zero and its variance to one, so it adds nothing.
Everything here works on floats, or on lanes of particles.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from slowtrend.models.nason_smith.catalogue import (
    LAMBDA,
    RHO,
    SIGMA_PSI_1,
    SIGMA_PSI_2,
    SIGMA_PSI_3,
)
from slowtrend.models.nason_smith.problem import FILL, LAGS, Problem, initial_gap_variance
from slowtrend.numerics.compiled import inlined

Triple = tuple[Any, Any, Any]


class Moments(NamedTuple):
    """The filter's state: the means, variances and covariances of ε and the three errors ζ."""

    gap: Any
    error_1: Any
    error_2: Any
    error_3: Any
    gap_variance: Any
    gap_with_1: Any
    gap_with_2: Any
    gap_with_3: Any
    errors_11: Any
    errors_12: Any
    errors_13: Any
    errors_22: Any
    errors_23: Any
    errors_33: Any


MOMENTS = len(Moments._fields)
# Where `Moments` holds the mean of each of (ε, ζ_1, ζ_2, ζ_3), and the covariance of each pair.
MEANS = (0, 1, 2, 3)
COVARIANCES = ((4, 5, 6, 7), (5, 8, 9, 10), (6, 9, 11, 12), (7, 10, 12, 13))
VARIANCES = tuple(COVARIANCES[i][i] for i in MEANS)


class Equation(NamedTuple):
    """One horizon's equation in one quarter."""

    seen: float  # 1, or 0 if it is missing
    left: float  # Π − λ x
    a: float
    b: float
    lam: float
    noise: float  # σ²_ψ, as a loading
    error_variance: float  # σ²_ψ, observed or not


@inlined
def _equation(theta: np.ndarray, observed: np.ndarray, t: int, h: int, power: float) -> Equation:
    rho, lam, variance = theta[RHO], theta[LAMBDA], theta[SIGMA_PSI_1 + h] ** 2
    if math.isnan(observed[t, h]):
        return Equation(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, variance)
    a = (1.0 - lam) * power - 1.0
    left = observed[t, h] - lam * observed[t, LAGS + h]
    return Equation(1.0, left, a, rho * a + lam, lam, variance, variance)


@inlined
def equations(theta: np.ndarray, observed: np.ndarray, t: int) -> Triple:
    rho, first = theta[RHO], np.int64(0)
    return (
        _equation(theta, observed, t, first, rho),
        _equation(theta, observed, t, first + 1, rho * rho),
        _equation(theta, observed, t, first + 2, rho * rho * rho),
    )


@inlined
def _scaled(equation: Equation, rho: float) -> Equation:
    seen, left, a, b, lam, noise, error_variance = equation
    return Equation(seen, left, a, rho * b, lam, noise, error_variance)


@inlined
def filter_equations(theta: np.ndarray, problem: Problem, t: int) -> Triple:
    """Return `equations`, with each b multiplied by ρ under `Problem.rho_twice`."""
    system, rho = equations(theta, problem.observed, t), theta[RHO]
    if problem.rho_twice:
        system = _scaled(system[0], rho), _scaled(system[1], rho), _scaled(system[2], rho)
    return system


@inlined
def initial_state(theta: np.ndarray, problem: Problem) -> Moments:
    """Normal with the stationary Σ_0, and a mean of zero but for `Problem.first_gap`."""
    p = initial_gap_variance(problem, theta[RHO])
    s1, s2, s3 = theta[SIGMA_PSI_1] ** 2, theta[SIGMA_PSI_2] ** 2, theta[SIGMA_PSI_3] ** 2
    return Moments(problem.first_gap, 0.0, 0.0, 0.0, p, 0.0, 0.0, 0.0, s1, 0.0, 0.0, s2, 0.0, s3)


@inlined
def fill_loadings(theta: np.ndarray, problem: Problem, t: int) -> Triple:
    """What stands in for a missing four-quarter forecast (appendix A.3 item 3).

    The regressor becomes the filter's updated estimate of last quarter's Π_3: its observed value,
    less its share of the filtered trend shock. That raises this quarter's third prediction error
    by last quarter's ξ²_η times the sum of these loadings on the filtered ζ.
    """
    scale = problem.observed[t, FILL] * theta[LAMBDA] ** 3
    shared = scale * problem.common
    return (
        shared / theta[SIGMA_PSI_1] ** 2,
        shared / theta[SIGMA_PSI_2] ** 2,
        scale / theta[SIGMA_PSI_3] ** 2,
    )


@inlined
def fill_signal(state: Moments, fill: Triple) -> Any:
    """The sum of `fill_loadings` on the filtered ζ."""
    return fill[0] * state.error_1 + fill[1] * state.error_2 + fill[2] * state.error_3


@inlined
def step(
    state: Moments, q: Any, g: Any, shift: Any, rho: float, common: float, system: Triple
) -> tuple[Moments, Any, Any, tuple]:
    """One quarter, with q = ξ²_v and g = ξ²_η, and `shift` added to the third prediction error.

    Returns:
        The filtered state; the quadratic form and inverse determinant of the predictive density;
        and, for the backward pass, (k, F⁻¹e, F⁻¹k, F⁻¹), where k = Cov(ε_t, Π_t).
    """
    m, m1, m2, m3, p, c1, c2, c3, z11, z12, z13, z22, z23, z33 = state
    one, two, three = system
    e1 = one.left - one.b * m + one.lam * m1
    e2 = two.left - two.b * m + two.lam * m2
    e3 = three.left - three.b * m + three.lam * m3 + shift
    c1, c2, c3 = one.lam * c1, two.lam * c2, three.lam * c3
    u1, u2, u3 = one.b * p - c1, two.b * p - c2, three.b * p - c3
    q1, q2, q3 = one.a * q, two.a * q, three.a * q
    k1, k2, k3 = rho * u1 + q1, rho * u2 + q2, rho * u3 + q3

    # F, the covariance of the prediction errors.
    shared = common * g
    f11 = one.noise + (1.0 - one.seen) + one.lam**2 * (z11 + g) + one.b * (u1 - c1) + one.a * q1
    f22 = two.noise + (1.0 - two.seen) + two.lam**2 * (z22 + g) + two.b * (u2 - c2) + two.a * q2
    f33 = three.noise + (1.0 - three.seen) + three.lam**2 * (z33 + g)
    f33 = f33 + three.b * (u3 - c3) + three.a * q3
    f12 = one.lam * two.lam * (z12 + shared) + two.b * u1 - one.b * c2 + two.a * q1
    f13 = one.lam * three.lam * (z13 + shared) + three.b * u1 - one.b * c3 + three.a * q1
    f23 = two.lam * three.lam * (z23 + shared) + three.b * u2 - two.b * c3 + three.a * q2

    # F = L D L', since cofactors would lose every digit once ξ²_v dwarfs σ²_ψ. The pivots are
    # ratios of minors, so that no division waits for another.
    g22, g23, g33 = f11 * f22 - f12 * f12, f11 * f23 - f12 * f13, f11 * f33 - f13 * f13
    i1, over_g22 = 1.0 / f11, 1.0 / g22
    i2, i3 = f11 * over_g22, f11 * g22 / (g22 * g33 - g23 * g23)
    l21, l31, l32 = f12 * i1, f13 * i1, g23 * over_g22

    e2, j2 = e2 - l21 * e1, k2 - l21 * k1
    e3, j3 = e3 - l31 * e1 - l32 * e2, k3 - l31 * k1 - l32 * j2
    v1, v2, v3 = e1 * i1, e2 * i2, e3 * i3
    n1, n2, n3 = k1 * i1, j2 * i2, j3 * i3
    quadratic = e1 * v1 + e2 * v2 + e3 * v3
    m = rho * m + k1 * v1 + j2 * v2 + j3 * v3
    p = rho * rho * p + q - k1 * n1 - j2 * n2 - j3 * n3
    v2, n2 = v2 - l32 * v3, n2 - l32 * n3
    v1, n1 = v1 - l21 * v2 - l31 * v3, n1 - l21 * n2 - l31 * n3
    w23 = (0.0 - l32) * i3
    w22, w13 = i2 - l32 * w23, (0.0 - l31) * i3 - l21 * w23
    w12 = (0.0 - l31) * w23 - l21 * w22
    w11 = i1 - l21 * w12 - l31 * w13

    s1, s2, s3 = one.noise, two.noise, three.noise
    m1, m2, m3 = s1 * v1, s2 * v2, s3 * v3
    c1, c2, c3 = -s1 * n1, -s2 * n2, -s3 * n3
    z12, z13, z23 = -s1 * s2 * w12, -s1 * s3 * w13, -s2 * s3 * w23
    z11, z22 = one.error_variance - s1 * s1 * w11, two.error_variance - s2 * s2 * w22
    z33 = three.error_variance - s3 * s3 * i3
    state = Moments(m, m1, m2, m3, p, c1, c2, c3, z11, z12, z13, z22, z23, z33)
    inverse = ((w11, w12, w13), (w12, w22, w23), (w13, w23, i3))
    return state, quadratic, i1 * i2 * i3, ((k1, k2, k3), (v1, v2, v3), (n1, n2, n3), inverse)
