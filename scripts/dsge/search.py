"""Find a normal approximation to one model's posterior, carrying on from the shared search."""

from pathlib import Path

import numpy as np

from slowtrend.common.files import read_json, write_json
from slowtrend.runner.jobs import Settings, run
from slowtrend.studies.dsge.application import HELD, START, us_posterior
from slowtrend.studies.dsge.particle_filter.search import (
    Normal,
    find_posterior,
    linear_approximation,
    restricted,
)


def main(data: Path, model: str, shared: list[Path], settings: Settings, out: Path) -> None:
    name = model if shared else "drift"  # the shared search is of the larger model
    posterior = us_posterior(name, np.array(read_json(data)["values"]))
    linear_steps = settings.pop("linear_steps")
    if shared:
        found = read_json(shared[0])
        normal = Normal(np.array(found["centre"]), np.array(found["root"]))
        start = restricted(normal, found["names"], posterior.names)
    else:
        start = linear_approximation(posterior, START, HELD, linear_steps)
    write_json(
        out, {"names": posterior.names, **find_posterior(posterior, start, **settings)._asdict()}
    )


if __name__ == "__main__":
    run(main)
