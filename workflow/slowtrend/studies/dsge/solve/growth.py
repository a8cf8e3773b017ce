"""A small growth model: the worked example of adding a model of one's own.

Log utility, fixed hours, and shocks to productivity and to the efficiency of investment, each with
stochastic volatility. Output and investment are observed.
"""

from functools import cache

from sympy import exp, log, symbols

from slowtrend.studies.dsge.solve.model import Model, Shock, Volatility, variables

CALIBRATION = {
    "alpha": 0.33,
    "beta": 0.99,
    "delta": 0.025,
    "rho_a": 0.9,
    "log_sigma_a": -4.6,
    "rho_sigma_a": 0.8,
    "eta_a": 0.3,
    "rho_b": 0.6,
    "log_sigma_b": -4.6,
    "rho_sigma_b": 0.6,
    "eta_b": 0.25,
}


@cache
def growth_model() -> Model:
    alpha, beta, delta = symbols("alpha beta delta")
    c, k, y, a, b = variables("c k y a b")

    def shock(z: object) -> Shock:
        rho, log_sigma, rho_sigma, eta = symbols(f"rho_{z} log_sigma_{z} rho_sigma_{z} eta_{z}")
        return Shock(z, rho, exp(log_sigma), Volatility(rho_sigma, eta))

    capital = (alpha / (1 / beta - 1 + delta)) ** (1 / (1 - alpha))
    return Model(
        name="growth",
        conditions=[
            exp(-b(0)) / c(0) - beta / c(1) * (alpha * y(1) / k(0) + (1 - delta) * exp(-b(1))),
            k(0) - (1 - delta) * k(-1) - exp(b(0)) * (y(0) - c(0)),
            y(0) - exp(a(0)) * k(-1) ** alpha,
        ],
        steady_state={c: capital**alpha - delta * capital, k: capital, y: capital**alpha},
        shocks=[shock(a), shock(b)],
        observables={"output": log(y(0)), "investment": log(y(0) - c(0))},
    )
