"""A conjecture that leads from our log marginal data densities most of the way to the published.

It makes four free choices to meet four numbers, so it is a guess and not a finding.
"""

import math
from collections.abc import Mapping

from slowtrend.studies.nason_smith.verdicts.records import MddWalk

_SWAPPED = {"re": "si", "si": "re"}


def walk_to_published(
    sample: str,
    model: str,
    *,
    ours: float,
    rho_twice: float,
    equations: int,
    published: Mapping[tuple[str, str], float],
) -> MddWalk:
    """Take one model through each step of the conjecture.

    Args:
        ours: the log mass of the reported mode, which is all that one chain measures.
        rho_twice: the same from the filter that applies ρ twice. Only RE is taken to have used it.
        equations: how many observations the likelihood has. Each brings half a ln 2π.
        published: the printed ln MDDs, by sample and model.
    """
    constant = 0.5 * math.log(math.tau) * equations
    with_slip = (rho_twice if model == "re" else ours) + constant
    column = _SWAPPED[model] if sample == "pgdp" else model
    reread = -published[sample, column]
    return MddWalk(
        sample=sample,
        model=model,
        ours=ours,
        without_two_pi=ours + constant,
        with_slip=with_slip,
        published=published[sample, model],
        reread=reread,
        remainder=with_slip - reread,
    )
