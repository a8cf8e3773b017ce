"""The bounds, counts and directions that the paper states, worked out from the results.

A comparison with a missing number is false, so the paper then leaves its sentence out.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from slowtrend.studies.dsge.paper.published import VOLATILITY_AXIS, VOLCKER_RESPONSE
from slowtrend.studies.dsge.paper.results import POINT_MODELS, Results
from slowtrend.studies.dsge.periods import REPORTED
from slowtrend.studies.dsge.solve.business_cycle import VOLATILE_SHOCKS
from slowtrend.studies.numbers import judge_numbers
from slowtrend.studies.verdict_rule import Tally, tally

NARROW = (0.01, 0.05)  # a published standard deviation, as a share of its parameter's value
DECISIVE = 5.0  # the log Bayes factor that the authors, after Jeffreys, call so
_BAYES_FACTOR = ("comparison", "drift", "log_bayes_factor")
_FAR_TOO_SMALL = 0.5  # of the least standard deviation that the data allow
_SAME_ROWS = 0.01  # points a year
_MEDIAN_ERROR = math.sqrt(math.pi / 2)  # of a normal's median, over that of its mean


class Shifts(NamedTuple):
    """How far the medians move on today's data, in posterior standard deviations.

    Attributes:
        ranked: the parameters, from the one that moves most.
        typical, largest: the median and the greatest of the absolute shifts.
        over_one: how many exceed one.
        error: the Monte Carlo error of a typical one.
        to_published: the median distance of the published modes from our medians.
    """

    ranked: list[str]
    typical: float
    largest: float
    over_one: int
    error: float
    to_published: float


@dataclass(frozen=True)
class Findings:
    """Each `point` is a key of `POINT_MODELS`."""

    results: Results

    def likelihood(self, point: str, statistic: str = "guided.log_likelihood") -> float:
        return self.results.values["likelihood", POINT_MODELS[point], statistic]

    @property
    def lead(self) -> float:
        """Our point's log likelihood less that of the rescaled published point."""
        return self.likelihood("estimated") - self.likelihood("rescaled")

    @property
    def filters_disagree(self) -> bool:
        """Whether our point is the higher, yet every run of the paper's filter puts it lower."""
        best_at_ours = self.likelihood("estimated", "paper.highest")
        return self.lead > 0 and best_at_ours < self.likelihood("rescaled", "paper.lowest")

    @property
    def guided_is_steadier(self) -> bool:
        return all(
            self.likelihood(point, "guided.sd") < self.likelihood(point, "paper.sd")
            for point in POINT_MODELS
        )

    def innovation_sizes(self, point: str) -> tuple[float, float]:
        """The least and the greatest root mean square of the five smoothed innovations."""
        sizes = self.results.economies[point]["innovation_sizes"].values()
        return min(sizes), max(sizes)

    @property
    def rescaling_gain(self) -> float:
        return self.likelihood("rescaled") - self.likelihood("published")

    @property
    def rescaling_helps(self) -> bool:
        """Whether it raises the likelihood, and brings the worst innovation's size nearer to one."""
        printed, rescaled = (
            max(abs(size - 1) for size in self.innovation_sizes(point))
            for point in ("published", "rescaled")
        )
        return self.rescaling_gain > 0 and rescaled < printed

    def axis_reach(self, reading: str) -> float:
        """How many of its standard deviations Figure 4.2's axis allows the first volatility."""
        return VOLATILITY_AXIS / self.results.reading(reading)["eta_d"]

    def counterfactuals(self, point: str) -> Tally:
        """The verdicts on the counterfactual moments of Tables 6.1 and 6.2."""
        ours = {}
        for (table, model, statistic), value in self.results.values.items():
            if table in ("6.1", "6.2") and model == POINT_MODELS[point]:
                ours[table, "drift", statistic] = value
        return tally(judge_numbers(ours, self.results.published))

    @property
    def published_sds(self) -> dict[str, float]:
        sds = {}
        for (_, _, statistic), value in self.results.published.items():
            if statistic.endswith(".sd"):
                sds[statistic.removesuffix(".sd")] = value
        return sds

    @property
    def narrow_sds(self) -> int:
        """How many published standard deviations are a `NARROW` share of their parameter."""
        modes = self.results.reading("published")
        shares = [sd / abs(modes[name]) for name, sd in self.published_sds.items()]
        return sum(NARROW[0] <= share <= NARROW[1] for share in shares)

    @property
    def sd_ratio(self) -> float:
        """The median, over the parameters, of our standard deviation over the published one."""
        ours = self.results.posteriors["drift"]["sd"]
        return float(np.median([ours[name] / sd for name, sd in self.published_sds.items()]))

    @property
    def too_precise(self) -> list[str]:
        """The persistences whose published standard deviation is under half of the least possible."""
        names = []
        for name in (f"rho_sigma_{shock}" for shock in VOLATILE_SHOCKS):
            least = self.results.values["least_sd", POINT_MODELS["published"], name]
            if self.published_sds[name] < _FAR_TOO_SMALL * least:
                names.append(name)
        return names

    @property
    def stand_in_lead(self) -> float:
        """`lead`, once the stand-in series is shrunk."""
        ours, theirs = (
            self.results.values["stand_in", POINT_MODELS[point], "log_likelihood"]
            for point in ("estimated", "rescaled")
        )
        return ours - theirs

    @property
    def stand_in_is_harmless(self) -> bool:
        """Whether our point keeps over half of its lead."""
        return self.stand_in_lead > self.lead / 2 > 0

    @property
    def published_response(self) -> float:
        """The mean response to inflation, in levels."""
        return math.exp(self.results.reading("published")["log_gamma_Pi"])

    def data_gap(self, table: str, *series: str) -> float:
        """The largest distance of our moments of these series from the data rows of a table."""
        return max(
            abs(value - self.results.printed(*key))
            for key, value in self.results.values.items()
            if key[:2] == (table, "data") and key[2].endswith(series)
        )

    @property
    def data_match(self) -> bool:
        """Whether inflation and the funds rate have the moments of both tables' data rows."""
        gaps = (self.data_gap(table, "inflation", "funds_rate") for table in ("6.1", "6.2"))
        return max(gaps) < _SAME_ROWS

    @property
    def drift_is_favoured(self) -> bool:
        return self.results.converged and self.results.values[_BAYES_FACTOR] > DECISIVE

    @property
    def drift_is_weaker(self) -> bool:
        """Whether our log Bayes factor is under half of the published one."""
        return self.results.values[_BAYES_FACTOR] < self.results.published[_BAYES_FACTOR] / 2

    def calm_share(self, point: str) -> float:
        """The share of the fall in output growth's s.d. after 1984 that constant volatility undoes."""
        seen, held = (
            self.results.values["6.2", model, "ratio.sd.output_growth"]
            for model in ("data", POINT_MODELS[point])
        )
        return (held - seen) / (1 - seen)

    def volatility_explains_calm(self, point: str) -> bool:
        return self.calm_share(point) > 0.5

    @property
    def tightening_works(self) -> bool:
        """Whether, at each point, a monetary shock at once raises the rate and lowers the others."""
        expected = [1 if series == "funds_rate" else -1 for series in REPORTED]
        impacts = [economy["responses"]["xi"][0] for economy in self.results.economies.values()]
        return bool((np.sign(impacts) == expected).all())

    def volcker_stands_out(self, point: str) -> bool:
        """Whether only his mean response to inflation is over two, as in the paper."""
        stances = self.results.economies[point]["stances"]
        return [chair for chair in stances if stances[chair] > VOLCKER_RESPONSE] == ["volcker"]

    @property
    def volcker_is_found(self) -> bool:
        return any(self.volcker_stands_out(point) for point in self.results.economies)

    @property
    def shifts(self) -> Shifts | None:
        """None if the run had only one vintage."""
        if not self.results.revisions:
            return None
        then, today = self.results.posteriors["drift"], self.results.revisions["posterior"]
        modes, values = self.results.reading("published"), self.results.values
        sizes, errors, distances = {}, [], []
        for name, median in then["median"].items():
            sizes[name] = abs(values["today", "drift", f"{name}.shift"])
            errors.append(_MEDIAN_ERROR * math.sqrt(1 / then["ess"][name] + 1 / today["ess"][name]))
            distances.append(abs(modes[name] - median) / then["sd"][name])
        return Shifts(
            ranked=sorted(sizes, key=lambda name: -sizes[name]),
            typical=float(np.median(list(sizes.values()))),
            largest=max(sizes.values()),
            over_one=sum(size > 1 for size in sizes.values()),
            error=float(np.median(errors)),
            to_published=float(np.median(distances)),
        )
