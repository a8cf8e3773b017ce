"""The DSGE filter's compiled loop, with the releases' names for its inputs."""

from typing import NamedTuple

import numpy as np

from slowtrend.numerics.compiled import compiled
from slowtrend.studies.dsge.particle_filter.guide import Guide
from slowtrend.studies.dsge.particle_filter.particle import Equations, Record, run_periods
from slowtrend.studies.dsge.particle_filter.tiles import Sparse


class Tables(NamedTuple):
    """The fields of `Equations`, in the same order."""

    known: Sparse
    rest: Sparse
    impact: Sparse
    bend: Sparse
    transition: Sparse
    persistence: np.ndarray
    step: np.ndarray


@compiled
def run(
    tables: Tables,
    guide: Guide,
    guided: bool,
    targets: np.ndarray,
    swarm: np.ndarray,
    count: int,
    stream: np.ndarray,
    record: Record,
) -> None:
    run_periods(Equations(*tables), guide, guided, targets, swarm, count, stream, record)
