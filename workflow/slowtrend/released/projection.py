"""What the `paper` scale would cost at given speeds. Release 0.1.0's benchmark script calls it."""

from collections.abc import Mapping

from slowtrend.common.setting_types import Config


def project(
    paper: Config,
    quarters: Mapping[tuple[str, str], int],
    pilot_nanoseconds: Mapping[str, float],
    seconds_per_step: Mapping[tuple[str, str], float],
) -> dict[str, float]:
    """Core-hours of the pilots and of the chains, which are all but the whole of it.

    Args:
        paper: the settings at that scale.
        pilot_nanoseconds: a particle and quarter, by model, at the size of one group.
    """
    pilot, walk = paper["pilot"], paper["random_walk"]
    per_quarter = pilot["particles"] * pilot["steps"] * 1e-9 / 3600
    pilots = sum(per_quarter * count * pilot_nanoseconds[run[1]] for run, count in quarters.items())
    chains = walk["chains"] * walk["steps"] * sum(seconds_per_step.values()) / 3600
    return {"pilots": pilots, "chains": chains, "total": pilots + chains}
