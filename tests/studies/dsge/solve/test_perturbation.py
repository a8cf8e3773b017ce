import itertools

import numpy as np
import pytest
import sympy
from sympy import exp, log, symbols

from slowtrend.errors import InputError
from slowtrend.studies.dsge.solve import derivatives
from slowtrend.studies.dsge.solve.growth import CALIBRATION, growth_model
from slowtrend.studies.dsge.solve.model import Model, Shock, Volatility, variables
from slowtrend.studies.dsge.solve.perturbation import Explosive, Indeterminate, NoSteadyState, solve
from slowtrend.studies.dsge.solve.state_space import state_space

z, v, w = variables("z v w")
a = symbols("a")
NOISE = Shock(z, 0.5, 0.1, Volatility(0.9, 0.3))


def scalar_model(condition, guess=0, **changes):
    parts = {"shocks": [NOISE], "observables": {"y": v(0)}, "in_levels": [v]} | changes
    return Model("small", [condition], {v: guess}, **parts)


def rule(solution, arguments, perturbation=1.0):
    bend = np.einsum("iab,...a,...b->...i", solution.second, arguments, arguments)
    return arguments @ solution.first.T + (bend + perturbation**2 * solution.risk) / 2


def test_the_zeros_of_theorems_2_and_3_come_out(case):
    solution = solve(*case)
    model, arguments = solution.model, solution.arguments
    rows = [i for i, name in enumerate(model.names) if name not in model.volatilities]
    volatile = np.array([name.startswith(("h_", "u_")) for name in arguments])
    own = np.array([[f"e_{one[2:]}" == other for other in arguments] for one in arguments])
    own &= volatile[:, None]
    forbidden = (volatile | volatile[:, None]) & ~(own | own.T)

    assert own.sum() == 2 * len(model.volatilities)
    assert np.abs(solution.first[rows][:, volatile]).max() < 1e-10
    assert np.abs(solution.second[rows][:, forbidden]).max() < 1e-10
    assert np.abs(solution.second[rows][:, own]).max(axis=0).min() > 1e-5
    assert np.abs(solution.risk).max() > 1e-5


def test_the_rules_satisfy_the_conditions_to_third_order(case):
    """Shrink the state and the perturbation parameter together, and the errors fall as the cube.

    That also shows that no term in the perturbation parameter, or in it times a state, is missing.
    """
    model, parameters = case
    solution = solve(model, parameters)
    terms = [sympy.Function(name)(date) for date in (-1, 0, 1) for name in model.names]
    terms += [sympy.Function(name)(0) for name in model.innovations]
    plain = symbols(f"x:{len(terms)}")
    renamed = dict(zip(terms, plain, strict=True)) | {symbols(k): x for k, x in parameters.items()}
    residuals = sympy.lambdify(plain, [e.xreplace(renamed) for e in model.equations], "math")
    logged = np.arange(len(model.names)) < len(model.steady_state)
    n, m = solution.states.size, len(model.innovations)
    direction = np.random.default_rng(1).standard_normal(n + m) * np.r_[[0.05] * n, [1] * m]

    def errors(size):
        before = np.zeros(len(model.names))
        before[solution.states] = size * direction[:n]
        now, total = rule(solution, size * direction, size), 0
        for sign, news in itertools.product((1, -1), np.sqrt(m) * np.eye(m)):  # exact to degree 3
            after = rule(solution, np.r_[now[solution.states], sign * size * news], size)
            path = solution.steady + np.array([before, now, after])
            levels = np.where(logged, np.exp(path), path)
            total += np.array(residuals(*levels.ravel(), *size * direction[n:]))
        return np.abs(total).max() / (2 * m)

    assert errors(0.008) / errors(0.002) == pytest.approx(4**3, rel=0.1)


def test_full_depreciation_has_the_known_log_linear_solution():
    solution = solve(growth_model(), CALIBRATION | {"delta": 1.0})
    output, consumption = (solution.model.names.index(name) for name in "yc")
    saving = CALIBRATION["alpha"] * CALIBRATION["beta"]
    assert np.exp(solution.steady[consumption] - solution.steady[output]) == pytest.approx(
        1 - saving
    )
    for part in (solution.first, solution.second, solution.risk):
        np.testing.assert_allclose(part[consumption], part[output], atol=1e-12)


def test_the_risk_term_is_that_of_a_lognormal_mean():
    solution = solve(scalar_model(v(0) - exp(z(1)), 1, in_levels=[]), {})
    assert solution.risk[0] == pytest.approx(0.1**2)


def test_corollary_4_loses_nothing(case):
    solution = solve(*case)
    system, names = state_space(solution), solution.model.names
    n, k, f = system.sizes
    point = np.random.default_rng(2).standard_normal(n + 3 * k + f)
    x, h, innovations, u = np.split(point, np.cumsum([n, k, k + f]))
    products = innovations[:k] * (system.persistence * h + system.step * u)
    for outputs, kept in (
        (system.transition, system.states),
        (system.measurement, system.observables),
    ):
        rows = [names.index(name) for name in kept]
        expected = (
            rule(solution, point)[rows] + (kept is system.observables) * solution.steady[rows]
        )
        np.testing.assert_allclose(outputs(np.r_[x, innovations], products), expected, atol=1e-9)


def test_a_rough_steady_state_is_refined():
    solution = solve(scalar_model(v(0) ** 3 - 4 - v(-1) ** 2 + z(0), 5, in_levels=[]), {})
    assert np.exp(solution.steady[0]) == pytest.approx(2, rel=1e-10)


@pytest.mark.parametrize(
    ("condition", "value", "error", "message"),
    [
        (v(0) - a * v(1) - z(0), 2.0, Indeterminate, "indeterminate .stable roots: 3, states: 2"),
        (v(0) - a * v(-1) - z(0), 1.5, Explosive, "explosive"),
        (v(0) - a * v(-1) - z(0), 1.0, Explosive, "unit root"),
        (exp(v(0)) + v(0) ** 2 + a + z(0), 1.0, NoSteadyState, "equation 1 is still off"),
        (v(0) - log(a) - z(0), -1.0, NoSteadyState, "no real value"),
        (v(0) - a**0.3 - z(0), -1.0, NoSteadyState, "no real value"),
    ],
)
def test_a_model_with_no_unique_solution_says_why(condition, value, error, message):
    with pytest.raises(error, match=f"model small: .*{message}"):
        solve(scalar_model(condition), {"a": value})


def test_a_repeated_condition_is_indeterminate():
    condition = v(0) + w(0) - z(0)
    model = Model("twice", [condition, 2 * condition], {v: 0, w: 0}, [NOISE], {}, [v, w])
    with pytest.raises(Indeterminate, match="not independent"):
        solve(model, {})


def test_the_business_cycle_model_fails_where_it_should(business_cycle):
    model, parameters = business_cycle
    for change, error in [
        ({"log_gamma_Pi": -0.3}, Indeterminate),
        ({"rho_phi": 1.01}, Explosive),
        ({"Pi": 1.03, "chi": 0.0, "theta_p": 0.95}, NoSteadyState),
    ]:
        with pytest.raises(error):
            solve(model, parameters | change)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"condition": v(2) - z(0)}, r"condition 1: v\(2\) must be dated -1 or 0 or 1"),
        ({"condition": v(0) - w(0)}, "condition 1: w is neither a shock nor a variable"),
        ({"condition": sympy.Eq(v(0), z(0))}, "write `left - right`"),
        ({"condition": v(0), "observables": {"y": v(1)}}, "observable y: .* dated -1 or 0$"),
        ({"condition": v(0), "observables": {"v": v(0)}}, "the name v is used twice"),
        ({"condition": v(0), "guess": z(0)}, "steady state of v: it may hold only parameters"),
    ],
)
def test_a_badly_written_model_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        scalar_model(**arguments)


def test_conditions_and_parameters_are_counted():
    with pytest.raises(InputError, match="1 conditions for 2 variables"):
        Model("short", [v(0)], {v: 0, w: 0}, [NOISE], {})
    model = scalar_model(v(0) - a * z(0))
    for values, message in [
        ({}, "a needs a finite value"),
        ({"a": np.nan}, "a needs a finite value"),
        ({"a": 1, "b": 2}, "no parameter b, only a"),
    ]:
        with pytest.raises(InputError, match=message):
            solve(model, values)


def test_derivatives_are_generated_once_and_a_damaged_cache_is_a_miss(tmp_path, monkeypatch):
    monkeypatch.setenv("SLOWTREND_COMPILE_CACHE", str(tmp_path))
    generated, generate = [], derivatives.generate_source
    monkeypatch.setattr(
        derivatives, "generate_source", lambda m: generated.append(m) or generate(m)
    )

    def slope(factor):  # a new object each time, as in a new process
        name = sympy.Symbol("lambda; import os")
        return solve(scalar_model(v(0) - factor * name * z(0)), {name.name: 2}).first[0, 0]

    assert (slope(1), slope(1), len(generated)) == (pytest.approx(1), pytest.approx(1), 1)
    (file,) = (tmp_path / "dsge").iterdir()
    file.write_text(file.read_text()[:-20])
    assert (slope(1), len(generated)) == (pytest.approx(1), 2)
    assert (slope(3), len(generated)) == (pytest.approx(3), 3)
