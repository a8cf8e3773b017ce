import numpy as np

from slowtrend.data.simulate import ILLUSTRATIVE, simulate_sample
from slowtrend.inference.sampler import POSITION_AND_DENSITY
from slowtrend.models.nason_smith.evidence import bridge_estimate
from slowtrend.models.nason_smith.hamiltonian_chains import hamiltonian_chains
from slowtrend.models.nason_smith.long_evidence import LONG_SAMPLE, bridge_at_any_length
from slowtrend.models.nason_smith.model import Model


def test_the_banded_bridge_agrees_with_the_dense_one():
    sample = simulate_sample("re", ILLUSTRATIVE, LONG_SAMPLE + 1, np.random.default_rng(1))
    model, sizes = Model(sample, "re"), {"chains": 1, "burn_in": 200, "draws": 800, "duration": 2.5}
    rows = hamiltonian_chains(model, sizes, 1)[0][:, POSITION_AND_DENSITY]
    dense, banded = bridge_estimate(model, rows, 1), bridge_at_any_length(model, rows, 1)
    assert banded != dense
    assert abs(banded.value - dense.value) < 4 * np.hypot(banded.error, dense.error)
    assert banded.error < 2 * dense.error
