"""Made-up results, in which every number tells where it came from."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from slowtrend.studies.dsge.application import BOUNDS
from slowtrend.studies.dsge.paper.results import Results
from slowtrend.studies.dsge.periods import ERAS, SWAPS, TENURES
from slowtrend.studies.dsge.solve.business_cycle import OBSERVABLES, VOLATILE_SHOCKS
from slowtrend.studies.numbers import read_published

QUARTERS = [str(quarter) for quarter in pd.period_range("1959Q2", "2007Q1", freq="Q")]
# How many published standard deviations our centres are from the published modes. Others are at 0.
DISTANCES = {"theta_p": 0.5, "chi": -1.5, "theta_w": 2.0}


def posterior(printed, model, converged, hamiltonian):
    names = [name for name in BOUNDS if model == "drift" or name != "sigma_pi"]
    by_name = {statistic: value for (_, _, statistic), value in printed.items()}
    sds = {name: by_name[f"{name}.sd"] for name in names}
    centres = {name: by_name[f"{name}.mode"] + DISTANCES.get(name, 0) * sds[name] for name in names}

    def shifted(points):
        extra = 0.1 if model == "no_drift" else 0.0
        return {name: centre + points + extra for name, centre in centres.items()}

    method = "log_mdd.bridge" if hamiltonian else "log_mdd.geweke"
    log_mdd, error = {"drift": (3712.0, 0.3), "no_drift": (3700.0, 0.4)}[model]
    chains = {"count": 4, "draws": 1800, "acceptance": 0.9, "longest_stay": 7, "rhat": 1.02}
    summary = {
        "median": shifted(0.0 if hamiltonian else 0.5),
        "mean": shifted(0.25),
        "lower": shifted(-1.0),
        "upper": shifted(1.0),
        "sd": {name: 3 * sd for name, sd in sds.items()},
        "r_hat": dict.fromkeys(names, 1.01) | {"chi": 1.02},
        "ess": dict.fromkeys(names, 900.0) | {"chi": 350.0},
        "chains": chains | {"ess": 350.0, "converged": converged},
        "evidence": {"parameters": len(names), method: log_mdd, f"{method}.error": error},
    }
    if hamiltonian:
        summary["chains"]["divergences"] = 3
        summary["roots"] = {"draws": 2, "share": 0.5, "nearest": 18.0, "log_odds": -30.0}
    else:
        summary |= {"mode": shifted(0.0), "normal_sd": {name: 5 * sd for name, sd in sds.items()}}
    return summary


def counterfactual(levels):
    """The six moments of each period are its level plus 0.1, 0.2, ..., and their bands ±1."""
    moments = {period: level + np.arange(1, 7) / 10 for period, level in levels.items()}
    bands = {period: [values - 1, values + 1] for period, values in moments.items()}
    path = np.ones((len(QUARTERS), 3))
    return {
        "path": path,
        "band": [0 * path, 2 * path],
        "moments": moments,
        "moment_bands": bands,
        "exploded": 0.0,
    }


def runs(level, sd):
    noise = {"log_likelihood": level, "sd": sd, "lowest": level - sd, "highest": level + sd}
    return noise | {"failures": 0, "median_ess": 200.0, "least_ess": 5.0}


def revisions(drift):
    """Two medians move, by −2 and 0.5 standard deviations, and the others by 0.1."""
    shifts = dict.fromkeys(drift["sd"], 0.1) | {"chi": -2.0, "Pi": 0.5}
    medians = {name: drift["median"][name] + shifts[name] * drift["sd"][name] for name in shifts}
    return {
        "last_quarter": "2025Q3",
        "correlations": dict.fromkeys(OBSERVABLES, 0.9),
        "posterior": drift | {"median": medians, "ess": dict.fromkeys(shifts, 100.0)},
    }


def economy(level):
    """The swaps have the levels `level` + 1 to 6, and the eras `level` + 11 to 14."""
    counterfactuals = {}
    for number, (guest, host) in enumerate(SWAPS, 1):
        counterfactuals[f"{guest}_to_{host}"] = counterfactual({host: level + number})
    eras = {era: level + number for number, era in enumerate([*ERAS, "ratio"], 11)}
    counterfactuals["constant_volatility"] = counterfactual(eras)
    ones, response = np.ones(len(QUARTERS)), np.ones((20, 3))
    band = {"mean": ones, "sd": ones, "median": ones, "lower": 0 * ones, "upper": 2 * ones}
    responses = (*VOLATILE_SHOCKS, *TENURES)
    return {
        "likelihood": {
            "guided": runs(3000.0 + level, 1.5),
            "paper": runs(1400.0 - level, 10.0),
        },
        "replay_error": 1e-9,
        "mean_inflation": 4.0,
        "inflation_gaps": {"actual": -1.0, "linear": -2.0},
        "shocks": dict.fromkeys(VOLATILE_SHOCKS, band),
        "volatilities": dict.fromkeys(VOLATILE_SHOCKS, band),
        "innovation_sizes": dict.fromkeys(VOLATILE_SHOCKS, 1.0) | {"d": level / 200},
        "policy": band,
        "stances": dict.fromkeys(TENURES, 1.5),
        "stance_bands": dict.fromkeys(TENURES, (1.0, 2.0)),
        "responses": dict.fromkeys(responses, response),
        "response_bands": dict.fromkeys(responses, (0 * response, 2 * response)),
        "exploded_futures": 0.0,
        "counterfactuals": counterfactuals,
    }


@pytest.fixture
def make_results(published):
    printed = read_published(published)

    def make(*, unconverged=(), hamiltonian=True, departures=(), gaps=True):
        posteriors = {
            model: posterior(printed, model, model not in unconverged, hamiltonian)
            for model in ("drift", "no_drift")
        }
        economies = {"published": economy(100), "estimated": economy(200)}
        observed = np.random.default_rng(1).normal([4, 2, 6], [3, 4, 2], (len(QUARTERS), 3))
        results = Results(QUARTERS, observed, posteriors, economies, printed, departures=departures)
        if not gaps:  # as in the folders of earlier releases
            return results
        checks = {
            "innovation_reading": 3120.0,
            "stand_in_factor": 0.5,
            "stand_in": {"rescaled": 3300.0, "estimated": 3340.0},
            "least_response": {"published": 1.0, "estimated": 1.01},
        }
        economies["rescaled"] = economy(150)
        today = revisions(posteriors["drift"]) if hamiltonian else None
        return replace(results, checks=checks, revisions=today)

    return make
