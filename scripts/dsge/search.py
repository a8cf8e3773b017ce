"""Find a normal approximation to one model's posterior, carrying on from the shared search."""

from pathlib import Path

import numpy as np

from slowtrend.common.files import read_json, write_json
from slowtrend.runner.jobs import run
from slowtrend.studies.dsge.application import HELD, START, us_posterior
from slowtrend.studies.dsge.particle_filter.search import (
    Normal,
    find_posterior,
    linear_approximation,
    restricted,
)
from slowtrend.studies.dsge.setting_types import ParticleSearch


class SearchJob(ParticleSearch):
    seed: int


def main(data: Path, model: str, shared: list[Path], settings: SearchJob, out: Path) -> None:
    name = model if shared else "drift"  # the shared search is of the larger model
    posterior = us_posterior(name, np.array(read_json(data)["values"]))
    if shared:
        found = read_json(shared[0])
        normal = Normal(np.array(found["centre"]), np.array(found["root"]))
        start = restricted(normal, found["names"], posterior.names)
    else:
        start = linear_approximation(posterior, START, HELD, settings["linear_steps"])
    particles, rounds, seed = settings["particles"], settings["rounds"], settings["seed"]
    refined = find_posterior(posterior, start, particles=particles, rounds=rounds, seed=seed)
    write_json(out, {"names": posterior.names, **refined._asdict()})


if __name__ == "__main__":
    run(main)
