import numpy as np
import pytest

from slowtrend.studies.ucsv.estimator import catalogue


@pytest.fixture
def case():
    """A model on made-up data, and parameters that are all different and none of them neutral."""

    def make(name, periods=14, series=4, seed=0):
        generator = np.random.default_rng(seed)
        noise = generator.normal(size=(2, periods, series))
        y = 2 + 0.4 * noise[0, :, :1].cumsum(axis=0) + noise[1]
        model = catalogue.build(name, y)
        return model, model.start + generator.uniform(0.05, 0.3, model.start.size)

    return make
