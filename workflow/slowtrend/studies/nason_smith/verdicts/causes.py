"""A cause for each published number that we do not reproduce, or a statement that none is known."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypedDict

import numpy as np
import pandas as pd

from slowtrend.studies.nason_smith.verdicts.cells import KEY
from slowtrend.studies.nason_smith.verdicts.records import MddWalk
from slowtrend.studies.verdict_rule import NOT_JUDGED, REPRODUCED

MISPRINT = "misprint"
RHO_TWICE = "rho applied twice (probable)"
MDD_CONVENTIONS = "sign and constants of the MDD (conjecture)"
SEARCH_NOISE = "noise in the search for particles"
MONTE_CARLO = "our Monte Carlo error"
UNKNOWN = "none known"

_MDD_SHARE_EXPLAINED = 0.75
_SD_TOLERANCE = 0.1  # the search measures each sd to about 4%, and takes the first that passes
_ERRORS_ALLOWED = 2.0


class Cause(NamedTuple):
    cause: str
    evidence: str


class Search(TypedDict):
    """Each number of particles that a search tried, and the log likelihood's sd there."""

    counts: list[int]
    sds: list[float]


class Clues(NamedTuple):
    """What the causes are drawn from.

    Attributes:
        reconstructed: `cells.judge` on the estimates of the filter that applies ρ twice.
        walks: the conjecture about the MDDs, for each model.
        searches: our searches for the number of particles, by sample and model.
        slipped_searches: the same with the filter that applies ρ twice.
        target_sd: the standard deviation of the log likelihood at which a search stops.
    """

    reconstructed: pd.DataFrame
    walks: Sequence[MddWalk]
    searches: Mapping[tuple[str, str], Search]
    slipped_searches: Mapping[tuple[str, str], Search]
    target_sd: float


def add_causes(cells: pd.DataFrame, clues: Clues) -> pd.DataFrame:
    """Add `cause` and `evidence` to judged cells. Both are empty for a cell that is reproduced."""
    mended = _mended_by_the_slip(cells, clues.reconstructed)
    causes = [_cause(cell, mended, clues) for _, cell in cells.iterrows()]
    return cells.join(pd.DataFrame(causes, index=cells.index))


def _mended_by_the_slip(cells: pd.DataFrame, reconstructed: pd.DataFrame) -> pd.Series:
    """The reconstruction's value of each cell that it reproduces, by `KEY`.

    Among so many cells a wrong filter hits a few by luck. So it counts only for a model and
    sample in which it reproduces more cells than the correct filter does.
    """
    both = cells.merge(reconstructed, on=KEY, suffixes=("_correct", ""))
    hits = both["verdict"] == "reproduced"
    gains = hits.astype(int) - (both["verdict_correct"] == "reproduced")
    fits_better = gains.groupby([both["sample"], both["model"]]).transform("sum") > 0
    return both[hits & fits_better].set_index(KEY)["ours"]


def _cause(cell: pd.Series, mended: pd.Series, clues: Clues) -> Cause:
    key, run = tuple(cell[KEY]), (cell["sample"], cell["model"])
    if cell["verdict"] in ("reproduced", NOT_JUDGED):
        return Cause("", "")
    if cell["verdict"] == "misprint" and cell["table"] == "2":
        return Cause(MISPRINT, f"The prior's printed parameters imply {cell['ours']:.2f}.")
    if cell["verdict"] == "misprint":
        return Cause(MISPRINT, "The median lies outside its own printed interval.")
    if key in mended.index:
        return Cause(RHO_TWICE, f"A filter that applies rho twice gives {mended[key]:.3g}.")
    if cell["statistic"] == "ln_mdd":
        return _mdd_cause([x for x in clues.walks if (x["sample"], x["model"]) == run])
    if cell["statistic"] == "particles":
        return _particles_cause(cell["published"], run, clues)
    if abs(cell["distance"]) - _ERRORS_ALLOWED * cell["mcse"] / cell["yardstick"] <= REPRODUCED:
        return Cause(MONTE_CARLO, "Ours is within two standard errors of being reproduced.")
    return Cause(UNKNOWN, "")


def _particles_cause(count: float, run: tuple[str, str], clues: Clues) -> Cause:
    """Ask whether their count would have met the target, with our filter or with the slip."""
    searches = {SEARCH_NOISE: clues.searches[run]}
    if run[1] == "re":
        searches[RHO_TWICE] = clues.slipped_searches[run]
    for cause, search in searches.items():
        sd = sd_at(count, search)
        if abs(sd / clues.target_sd - 1) <= _SD_TOLERANCE:
            return Cause(
                cause, f"At their count the sd is {sd:.2f}; the target is {clues.target_sd:g}."
            )
    return Cause(UNKNOWN, "")


def _mdd_cause(walks: Sequence[MddWalk]) -> Cause:
    for walk in walks:
        gap, left = abs(walk["published"] - walk["ours"]), abs(walk["remainder"])
        if left <= (1 - _MDD_SHARE_EXPLAINED) * gap:
            return Cause(MDD_CONVENTIONS, f"It leaves {left:.0f} of a gap of {gap:.0f} log points.")
    return Cause(UNKNOWN, "")


def sd_at(particles: float, search: Search) -> float:
    """The log likelihood's sd at a number of particles near the end of a search.

    The variance is inversely proportional to the number, so the last steps each give an estimate.
    """
    counts, sds = np.array(search["counts"][-10:]), np.array(search["sds"][-10:])
    return math.sqrt(np.mean(counts * sds**2) / particles)
