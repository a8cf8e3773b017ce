import numpy as np
import pytest

from slowtrend.models.ucsv.univariate import Univariate
from slowtrend.numerics.streams import new_stream
from slowtrend.studies.ucsv.estimator.estimation import Effort
from slowtrend.studies.ucsv.estimator.particle_filters import particle_filter
from slowtrend.studies.ucsv.experiments.profile import Restricted, Start, profile_point

EFFORT = Effort(400, 8)
FAR_OFF = {"sigma_eta": 0.2, "sigma_eps": 0.02, "rho": 0.0}


@pytest.fixture(scope="module")
def y():
    """Passing shocks that grow eightfold half-way, which a small σ_ε cannot fit."""
    shocks = np.random.default_rng(0).normal(size=(2, 80))
    return 2 + 0.2 * shocks[0].cumsum() + np.repeat([0.3, 2.4], 40) * shocks[1]


@pytest.mark.parametrize("first", [None, Start(2.0, 0.3)])
def test_the_restricted_maximum_is_a_particle_filters(y, first):
    held = {"sigma_eta": 0.1, "rho": -0.3}
    point = profile_point(Restricted("UCSV-SW", y, FAR_OFF, held, first), EFFORT, EFFORT, seed=0)
    assert {name: point["parameters"][name] for name in held} == pytest.approx(held)

    plain, stream = Univariate("UCSV-SW", y), new_stream(0, "filter")
    if first:
        plain.centres, plain.start_deviation = plain.centres + 2.0, 0.3

    def filtered(sigma_eps):
        theta = plain.vector({**held, "sigma_eps": sigma_eps})
        return particle_filter(plain, theta, 20_000, stream).log_likelihood

    # Over seeds the gap is about 0.1 (root mean square), so this allows three such errors.
    found, best = point["weights"]["log_likelihood"], point["parameters"]["sigma_eps"]
    assert found == pytest.approx(filtered(best), abs=0.3)
    assert max(filtered(best / 2), filtered(best * 2)) < found - 0.3


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_search_that_stalls_at_a_bound_starts_again(y, seed):
    """From `FAR_OFF` alone, most seeds end at σ_ε = 0.01, which is 24 log points too low."""
    model = Restricted("UCSV-SW", y, FAR_OFF, {"sigma_eta": 0.1, "rho": -0.3}, Start(2.0, 0.3))
    assert profile_point(model, EFFORT, EFFORT, seed)["parameters"]["sigma_eps"] > 0.5


def test_a_held_parameter_stays_held_from_every_start(y):
    model = Restricted("UCSV-SW", y, FAR_OFF, {"sigma_eta": 0.1})
    starts = np.array(model.other_starts(model.start))
    np.testing.assert_allclose(starts[:, 0], 0.1, atol=1e-8)
    assert set(np.sign(starts[:, 2])) == {-1, 0, 1}  # 0 is the neutral start, as σ_ε has collapsed
