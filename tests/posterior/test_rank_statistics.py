import numpy as np
import pytest
from arviz_stats.base import array_stats

from slowtrend.posterior.rank_statistics import bulk_ess, rank_rhat, tail_ess


def test_random_chains_get_arvizs_statistics():
    """Short or long, odd or even, sticky or antithetic, apart or together, with and without ties."""
    generator = np.random.default_rng(1)
    for _ in range(300):
        shape = generator.integers(2, 6), generator.choice([8, 9, 13, 50, 301, 1000])
        draws = generator.standard_t(3, shape)
        memory, stay = generator.choice([-0.8, 0, 0.5, 0.99]), generator.choice([0, 0.75])
        for step in range(1, shape[1]):
            moved = memory * draws[:, step - 1] + draws[:, step]
            draws[:, step] = np.where(generator.random(shape[0]) < stay, draws[:, step - 1], moved)
        draws[0] += generator.choice([0, 0, 3])
        with np.errstate(all="ignore"):
            expected = (
                array_stats.rhat(draws, method="rank"),
                array_stats.ess(draws, method="bulk"),
                array_stats.ess(draws, method="tail", prob=(0.05, 0.95)),
            )
            found = rank_rhat(draws), bulk_ess(draws), tail_ess(draws)
        if expected[0] < 1e6:  # past that no chain moves, and rounding decides
            assert found == pytest.approx(tuple(map(float, expected)), rel=1e-8)
