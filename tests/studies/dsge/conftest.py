import numpy as np
import pytest

from slowtrend.common.project import root
from slowtrend.data.downloads.sources import locate
from slowtrend.studies.dsge.application import FIXED
from slowtrend.studies.dsge.observables import build_observables
from slowtrend.studies.dsge.paper.published import published_parameters
from slowtrend.studies.dsge.particle_filter.simulation import simulate
from slowtrend.studies.dsge.solve.business_cycle import business_cycle_model
from slowtrend.studies.dsge.solve.growth import CALIBRATION, growth_model
from slowtrend.studies.dsge.solve.perturbation import solve
from slowtrend.studies.dsge.solve.state_space import state_space
from slowtrend.studies.dsge.sources import SERIES, file_names


@pytest.fixture(scope="session")
def published():
    return root() / "paper" / "dsge" / "published.csv"


@pytest.fixture(scope="session")
def business_cycle(published):
    return business_cycle_model(), FIXED | published_parameters(published)


@pytest.fixture(params=["growth", "business_cycle"])
def case(request, business_cycle):
    """A model and its parameters."""
    return (growth_model(), CALIBRATION) if request.param == "growth" else business_cycle


@pytest.fixture(scope="session")
def growth():
    """The growth model's state space, and 120 quarters simulated from it."""
    system = state_space(solve(growth_model(), CALIBRATION))
    return system, simulate(system, 120, np.random.default_rng(1))


@pytest.fixture(scope="session")
def us_data(real_data):
    def find(series):
        found = (locate(name, real_data, real_data) for name in file_names(series, "2007-09-01"))
        return next(filter(None, found), None) or pytest.skip(f"needs the 2007 vintage of {series}")

    return build_observables({series: find(series) for series in SERIES})
