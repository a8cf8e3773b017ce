"""The posterior on today's vintage of the data, to set beside that on the authors'."""

from collections.abc import Sequence

import numpy as np

from slowtrend.inference.sampler import ACCEPTED
from slowtrend.studies.dsge.particle_filter.summary import describe_chains
from slowtrend.studies.dsge.records import Revisions
from slowtrend.studies.dsge.solve.business_cycle import OBSERVABLES


def describe_revisions(
    then: np.ndarray, today: np.ndarray, chains: np.ndarray, names: Sequence[str], last_quarter: str
) -> Revisions:
    """Summarise the chains on today's data, and say how close those data are to the earlier ones.

    Args:
        then, today: (T, 5) the observables of the two vintages.
        chains: (chains, draws, names + 2) the parameters, the log density and the acceptances.
        last_quarter: the last that today's national accounts had.
    """
    correlations = {}
    for name, old, new in zip(OBSERVABLES, then.T, today.T, strict=True):
        correlations[name] = float(np.corrcoef(old, new)[0, 1])
    posterior = describe_chains(chains[..., : len(names)], chains[..., ACCEPTED], names)
    return Revisions(last_quarter=last_quarter, correlations=correlations, posterior=posterior)
