"""The figures that the section on why the numbers differ quotes, each read from its table."""

from typing import NamedTuple

from slowtrend.studies.nason_smith.exhibits.explanations import moments_reproduced
from slowtrend.studies.nason_smith.exhibits.headline import span
from slowtrend.studies.nason_smith.results import Results
from slowtrend.studies.nason_smith.verdicts import causes


class Comparison(NamedTuple):
    """Of one model's `moments`, how many each filter reproduces."""

    moments: int
    correct: int
    twice: int


class Reasons:
    """What a judged run says of the cells that it does not reproduce."""

    def __init__(self, results: Results) -> None:
        self._results = results

    def _count(self, cause: str) -> int:
        return int((self._results.verdicts["cause"] == cause).sum())

    @property
    def to_explain(self) -> int:
        return int(self._results.verdicts["cause"].notna().sum())

    @property
    def rho_twice(self) -> int:
        return self._count(causes.RHO_TWICE)

    @property
    def mdds(self) -> int:
        return self._count(causes.MDD_CONVENTIONS)

    @property
    def noise(self) -> int:
        return self._count(causes.SEARCH_NOISE) + self._count(causes.MONTE_CARLO)

    @property
    def misprints(self) -> int:
        return self._count(causes.MISPRINT)

    @property
    def unknown(self) -> int:
        return self._count(causes.UNKNOWN)

    def moments(self, sample: str, model: str) -> Comparison:
        correct, count = moments_reproduced(self._results.verdicts, sample, model)
        twice, _ = moments_reproduced(self._results.reconstruction_verdicts, sample, model)
        return Comparison(count, correct, twice)

    def twice(self, sample: str, model: str, statistic: str) -> float:
        """The reconstruction's median of a parameter."""
        cells = self._results.reconstructed.set_index(["table", "sample", "model", "statistic"])
        return cells.sort_index().loc[("3", sample, model, statistic), "value"]

    @property
    def remainders(self) -> str:
        """The range of what the conjecture leaves of the gaps in the MDDs, in log points."""
        return span((abs(walk["remainder"]) for walk in self._results.findings["mdd_walk"]), 0)

    @property
    def reread_favours_si(self) -> bool:
        """Whether the published MDDs, read as conjectured, put SI ahead on both samples."""
        walks = self._results.findings["mdd_walk"]
        reread = {(walk["sample"], walk["model"]): walk["reread"] for walk in walks}
        return all(reread[sample, "si"] > reread[sample, "re"] for sample in ("cpi", "pgdp"))
