"""Each rule's stage, and a first guess at how long one of its jobs takes."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from slowtrend.common.settings import Unchecked

START_SECONDS = 1.5  # importing the libraries, which no setting shortens
SCREENED_SHARE = 0.45  # of a pilot's work, which is left when its proposals are screened


class Cost(NamedTuple):
    """A job's mean core-seconds at the `standard` scale, in proportion to the settings `sizes`.

    Attributes:
        is_one_chain: whether the time left that a job reports for its chain is all that it needs.
        by_model: how a model's job compares with the mean, where they differ much.
    """

    stage: str
    seconds: float = 0.0
    sizes: tuple[str, ...] = ()
    is_one_chain: bool = False
    by_model: Mapping[str, float] = {}


_DATA, _DOCUMENTS = Cost("reading the data"), Cost("writing the documents", 1)
_SUMMARIES = "summarising the chains"

# A key also covers the rules whose names begin with it and an underscore.
COSTS = {
    "fetch": Cost("downloading"),
    "sample": _DATA,
    "recessions": _DATA,
    "pilot": Cost(
        "pilot chains", 2.0, ("pilot.particles", "pilot.steps"),
        is_one_chain=True, by_model={"re": 0.7, "si": 1.8, "si_common": 0.0},
    ),
    "calibrate": Cost("choosing the number of particles", 4, ("calibration.replications",)),
    "random_walk": Cost(
        "long chains", 12, ("random_walk.steps",),
        is_one_chain=True, by_model={"re": 0.5, "si": 1.8, "si_common": 0.4},
    ),
    "hamiltonian": Cost("Hamiltonian chains", 0.5, ("hamiltonian.draws",)),
    "thinning": Cost(_SUMMARIES),
    "summarise": Cost(_SUMMARIES, 1, ("states.draws",)),
    "smooth": Cost(_SUMMARIES),
    "convergence": Cost(_SUMMARIES, 2),
    "estimates": Cost(_SUMMARIES),
    "mdd": Cost("marginal data densities", 0.5, ("mdd.importance_draws",)),
    "modes": Cost("searching for modes", 7, ("modes.starts", "modes.draws")),
    "variant": Cost("sensitivity", 3, ("sensitivity.draws", "sensitivity.chains")),
    "reconstruct": Cost("the reconstruction", 3, ("reconstruction.draws", "reconstruction.chains")),
    "presample": _DATA,
    "calibrate_samplers": Cost("testing the samplers", 4.2, ("sbc.data_sets", "sbc.steps", "sbc.quarters")),
    "verdicts": Cost("comparing with the paper"),
    "check": Cost("comparing with the paper"),
    "exhibits": Cost("tables and figures", 0.5),
    "latex": _DOCUMENTS,
    "html": _DOCUMENTS,
    "passage": _DOCUMENTS,
    "run_facts": _DOCUMENTS,
    "typeset": Cost("typesetting", 4),
    "measure": Cost("today's trend", 20),
    "latest": Cost("today's trend"),
    "backtest": Cost("scoring the backtest", 15),
    "backtest_race": Cost("backtest", 55, ("backtest.draws",)),
    "backtest_monthly": Cost("backtest", 35, ("backtest.draws",)),
    "news_noise": Cost("news and noise", 10),
    "ucsv": Cost("UCSV study", 2),
    "ucsv_fit": Cost("UCSV estimates", 70, ("ucsv.fits.multivariate.temperatures",)),
    "ucsv_windows": Cost("UCSV forecasts", 60, ("ucsv.windows.multivariate.stages", "ucsv.data.series")),
    "ucsv_monte_carlo": Cost("UCSV simulations", 800, ("ucsv.monte_carlo.replications",)),
    "ucsv_rivals": Cost("UCSV simulations", 60, ("ucsv.rivals.series",)),
    "ucsv_agreement": Cost("UCSV simulations", 40, ("ucsv.agreement.particles",)),
    "ucsv_profile": Cost("UCSV estimates", 80, ("ucsv.fits.univariate.draws",)),
    "ucsv_link": Cost("UCSV forecasts", 60, ("ucsv.link.draws",)),
    "dsge": Cost("DSGE study", 5),
    "dsge_modes": Cost("DSGE mode search", 200, ("dsge.modes.hops",)),
    "dsge_beyond": Cost("DSGE mode search", 40),
    "dsge_hamiltonian": Cost("DSGE chains", 420, ("dsge.hamiltonian.draws",), is_one_chain=True),
    "dsge_scaled": Cost("DSGE study", 60, ("dsge.posterior_draws.economy",)),
    "dsge_search": Cost("DSGE mode search", 300, ("dsge.search.rounds",)),
    "dsge_chain": Cost("DSGE chains", 400, ("dsge.chain.steps", "dsge.chain.particles")),
    "dsge_posterior": Cost("DSGE study", 120, ("dsge.evidence.importance_draws",)),
    "dsge_economy": Cost("DSGE study", 60, ("dsge.smoother.draws",)),
    "dsge_checks": Cost("DSGE study", 15, ("dsge.likelihood.particles",)),
    "benchmark": Cost("benchmarks", 300),
    "joint_benchmark": Cost("benchmarks", 60),
}  # fmt: skip


def cost_of(rule: str) -> Cost:
    """A rule that is not listed, such as a user's own, is a stage of its own."""
    keys = [key for key in COSTS if f"{rule}_".startswith(f"{key}_")]
    return COSTS[max(keys, key=len)] if keys else Cost(rule.replace("_", " "))


def guess_seconds(rule: str, settings: Unchecked, standard: Unchecked) -> float:
    """The work of a mean job. `settings` is this run's whole config, and `standard` the default."""
    cost = cost_of(rule)
    ratios = (_ratio(size.split("."), settings, standard) for size in cost.sizes)
    work = cost.seconds * math.prod(ratios)
    if rule == "pilot" and settings.get("screening", {}).get("enabled"):
        work *= SCREENED_SHARE
    return START_SECONDS + work


def _ratio(keys: list[str], chosen: Unchecked, standard: Unchecked) -> float:
    """How many times as large the setting at this path of keys is as the default."""
    with suppress(KeyError, TypeError):  # a null, or a config older than the key
        if len(keys) > 1:
            return _ratio(keys[1:], chosen[keys[0]], standard[keys[0]])
        return chosen[keys[0]] / standard[keys[0]]
    return 1.0
