"""The paper's business-cycle model (section 4 and appendix 6.2), in stationary form.

The trend is z = A^(1/(1−α)) μ^(α/(1−α)). c, x, y and w are divided by z, and capital by z μ; λ is
multiplied by z, and r and q by μ. There is no fixed cost of production.
"""

from functools import cache
from typing import Any

from sympy import exp, log, symbols

from slowtrend.studies.dsge.solve.model import Model, Shock, Volatility, variables

VOLATILE_SHOCKS = ("d", "phi", "mu", "A", "xi")
OBSERVABLES = ("investment_price", "funds_rate", "inflation", "output_growth", "wage_growth")

beta, h, psi, vartheta, delta, alpha, kappa = symbols("beta h psi vartheta delta alpha kappa")
epsilon, eta, Phi_2, theta_p, chi = symbols("epsilon eta Phi_2 theta_p chi")
theta_w, chi_w, Lambda_mu, Lambda_A = symbols("theta_w chi_w Lambda_mu Lambda_A")
gamma_R, log_gamma_y, Pi, log_gamma_Pi = symbols("gamma_R log_gamma_y Pi log_gamma_Pi")

c, lam, R, pi, r, u, q, x, k, f = variables("c lam R pi r u q x k f")
omega, w, hours, g1, g2, p, mc, y, vp, vw = variables("omega w hours g1 g2 p mc y vp vw")
d, phi, mu, A, xi, drift = variables("d phi mu A xi drift")  # log deviations

TREND = exp((Lambda_A + alpha * Lambda_mu) / (1 - alpha))
RENT = TREND * exp(Lambda_mu) / beta - (1 - delta)  # Φ1, which makes utilisation 1 at rest


@cache
def business_cycle_model(drifting: bool = True) -> Model:
    """With or without drift in the Taylor rule's response to inflation."""
    shocks = []
    for z in (d, phi, mu, A, xi):
        rho, log_sigma, rho_sigma, size = symbols(f"rho_{z} log_sigma_{z} rho_sigma_{z} eta_{z}")
        persistence = rho if z in (d, phi) else 0
        shocks.append(Shock(z, persistence, exp(log_sigma), Volatility(rho_sigma, size)))
    if drifting:
        shocks.append(Shock(drift, *symbols("rho_gamma_Pi sigma_pi")))
    observed = (
        -Lambda_mu - mu(0),
        log(R(0)),
        log(pi(0)),
        log(_growth(0) * y(0) / y(-1)),
        log(_growth(0) * w(0) / w(-1)),
    )
    return Model(
        name="drift" if drifting else "no_drift",
        conditions=[*_households(), *_wages(), *_firms(), _taylor_rule(drifting), *_markets()],
        steady_state=_steady_state(),
        shocks=shocks,
        observables=dict(zip(OBSERVABLES, observed, strict=True)),
    )


def _growth(t: int) -> Any:
    return TREND * exp((A(t) + alpha * mu(t)) / (1 - alpha))


def _capital_growth(t: int) -> Any:
    return _growth(t) * exp(Lambda_mu + mu(t))


def _utilisation_cost(t: int) -> Any:
    return RENT * (u(t) - 1) + Phi_2 / 2 * (u(t) - 1) ** 2


def _price_erosion(t: int) -> Any:
    return pi(t) / pi(t - 1) ** chi


def _wage_erosion(t: int) -> Any:
    return _growth(t) * w(t) / w(t - 1) * pi(t) / pi(t - 1) ** chi_w


def _households() -> list[Any]:
    discount = beta * lam(1) / (lam(0) * _growth(1))
    now, ahead = (_growth(t) * x(t) / x(t - 1) for t in (0, 1))  # growth of investment
    installed = 1 - kappa / 2 * (now - TREND) ** 2
    payoff = (1 - delta) * q(1) + r(1) * u(1) - _utilisation_cost(1)
    return [
        exp(d(0)) / (c(0) - h * c(-1) / _growth(0))
        - h * beta * exp(d(1)) / (_growth(1) * c(1) - h * c(0))
        - lam(0),
        discount * R(0) / pi(1) - 1,
        RENT + Phi_2 * (u(0) - 1) - r(0),
        discount / exp(Lambda_mu + mu(1)) * payoff - q(0),
        q(0) * (installed - kappa * (now - TREND) * now)
        + discount * q(1) * kappa * (ahead - TREND) * ahead**2
        - 1,
        (1 - delta) * k(-1) / _capital_growth(0) + installed * x(0) - k(0),
    ]


def _wages() -> list[Any]:
    erosion = _wage_erosion(1) * omega(1) / omega(0)
    curvature = eta * (1 + vartheta)
    return [
        (eta - 1) / eta * omega(0) ** (1 - eta) * w(0) * lam(0) * hours(0)
        + beta * theta_w * erosion ** (eta - 1) * f(1)
        - f(0),
        psi * exp(d(0) + phi(0)) * omega(0) ** -curvature * hours(0) ** (1 + vartheta)
        + beta * theta_w * erosion**curvature * f(1)
        - f(0),
        theta_w * _wage_erosion(0) ** (eta - 1) + (1 - theta_w) * omega(0) ** (1 - eta) - 1,
    ]


def _firms() -> list[Any]:
    erosion = _price_erosion(1)
    return [
        lam(0) * mc(0) * y(0) + beta * theta_p * erosion**epsilon * g1(1) - g1(0),
        lam(0) * p(0) * y(0)
        + beta * theta_p * erosion ** (epsilon - 1) * p(0) / p(1) * g2(1)
        - g2(0),
        epsilon * g1(0) - (epsilon - 1) * g2(0),
        theta_p * _price_erosion(0) ** (epsilon - 1) + (1 - theta_p) * p(0) ** (1 - epsilon) - 1,
        alpha / (1 - alpha) * w(0) / r(0) * _capital_growth(0) - u(0) * k(-1) / hours(0),
        (w(0) / (1 - alpha)) ** (1 - alpha) * (r(0) / alpha) ** alpha - mc(0),
    ]


def _taylor_rule(drifting: bool) -> Any:
    rate = Pi * TREND / beta
    response = exp(log_gamma_Pi + (drift(0) if drifting else 0))
    growth_gap = log(_growth(0) * y(0) / (TREND * y(-1)))
    target = response * log(pi(0) / Pi) + exp(log_gamma_y) * growth_gap
    return gamma_R * log(R(-1) / rate) + (1 - gamma_R) * target + xi(0) - log(R(0) / rate)


def _markets() -> list[Any]:
    product = (u(0) * k(-1)) ** alpha * hours(0) ** (1 - alpha)
    return [
        c(0) + x(0) + _utilisation_cost(0) * k(-1) / _capital_growth(0) - y(0),
        exp(Lambda_A + A(0)) / _growth(0) * product - vp(0) * y(0),
        theta_p * _price_erosion(0) ** epsilon * vp(-1) + (1 - theta_p) * p(0) ** -epsilon - vp(0),
        theta_w * _wage_erosion(0) ** eta * vw(-1) + (1 - theta_w) * omega(0) ** -eta - vw(0),
    ]


def _steady_state() -> dict[Any, Any]:
    prices, wages = Pi ** (1 - chi), TREND * Pi ** (1 - chi_w)  # the two erosions
    capital_trend = TREND * exp(Lambda_mu)
    s: dict[Any, Any] = {pi: Pi, R: Pi * TREND / beta, r: RENT, u: 1, q: 1}
    s[p] = ((1 - theta_p * prices ** (epsilon - 1)) / (1 - theta_p)) ** (1 / (1 - epsilon))
    s[omega] = ((1 - theta_w * wages ** (eta - 1)) / (1 - theta_w)) ** (1 / (1 - eta))
    cost_sum, revenue_sum = (1 / (1 - beta * theta_p * prices**n) for n in (epsilon, epsilon - 1))
    pay_sum, effort_sum = (
        1 / (1 - beta * theta_w * wages**n) for n in (eta - 1, eta * (1 + vartheta))
    )
    s[mc] = (epsilon - 1) / epsilon * s[p] * revenue_sum / cost_sum
    s[w] = (1 - alpha) * (s[mc] * (alpha / RENT) ** alpha) ** (1 / (1 - alpha))
    s[vp] = (1 - theta_p) * s[p] ** -epsilon / (1 - theta_p * prices**epsilon)
    s[vw] = (1 - theta_w) * s[omega] ** -eta / (1 - theta_w * wages**eta)

    capital = alpha / (1 - alpha) * s[w] / RENT * capital_trend  # these three are per hour
    output = exp(Lambda_A) / TREND * capital**alpha / s[vp]
    investment = (1 - (1 - delta) / capital_trend) * capital
    habit = (TREND - h * beta) / (TREND - h)
    reward = (eta - 1) / eta * s[w] * s[omega] ** (1 + eta * vartheta) * habit * pay_sum
    s[hours] = (reward / (psi * (output - investment) * effort_sum)) ** (1 / (1 + vartheta))
    s[k], s[y], s[x] = capital * s[hours], output * s[hours], investment * s[hours]
    s[c] = s[y] - s[x]
    s[lam] = habit / s[c]
    s[f] = (eta - 1) / eta * s[omega] ** (1 - eta) * s[w] * s[lam] * s[hours] * pay_sum
    s[g1] = s[lam] * s[mc] * s[y] * cost_sum
    s[g2] = epsilon / (epsilon - 1) * s[g1]
    return s
