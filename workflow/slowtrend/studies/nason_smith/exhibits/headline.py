"""The short answer to "does it hold?", which opens the paper, the report and the README.

It reads only files that `results/reference` keeps.
"""

import re
from collections.abc import Iterable, Iterator

from slowtrend.report.labels import IN_PROSE, MODELS, SAMPLES
from slowtrend.report.text import listing, number, percent
from slowtrend.studies import verdict_rule as rule
from slowtrend.studies.departures import no_verdict
from slowtrend.studies.nason_smith.results import PAPER_RUNS, Results
from slowtrend.studies.nason_smith.verdicts import causes
from slowtrend.studies.nason_smith.verdicts.claims import (
    first_and_last_decade,
    rival_modes,
)

MEDIANS = "table == '3' and statistic != 'ln_mdd'"
_PATH_CLAIMS = ("settling", "volatility", "peak", "stickiness")
_VERBS = {
    "holds": "We confirm that",
    "qualified": "We partly confirm that",
    "fails": "We do not find that",
}


class Headline:
    """The sentences of the verdict, and the figures behind them.

    Attributes:
        judged: whether the run estimates what the authors did. If not, say `no_verdict` in place
            of anything about their results.
    """

    def __init__(self, results: Results) -> None:
        self.results, self.findings = results, results.findings
        self.claims = {claim["key"]: claim for claim in self.findings["claims"]}
        self.judged = not results.departures
        self.no_verdict = no_verdict(results.departures)

    def median(self, sample: str, model: str, statistic: str, table: str = "3") -> float:
        return self.results.cell(table, sample, model, statistic)["value"]

    def span(self, statistic: str, table: str = "3") -> str:
        """The range of a statistic over the four models."""
        return span(self.median(*run, statistic, table) for run in PAPER_RUNS)

    def tally(self, query: str = "table == table") -> rule.Tally:
        return rule.tally(self.results.verdicts.query(query))

    def inside(self, model: str, published_model: str = "") -> tuple[int, int]:
        """How many of a model's medians lie in Table 3's published intervals, and of how many."""
        theirs = self.results.verdicts.query(f"{MEDIANS} and model == '{published_model or model}'")
        ours = self.results.estimates.query(f"{MEDIANS} and model == '{model}'")
        both = theirs.merge(ours[["sample", "statistic", "value"]], on=["sample", "statistic"])
        return int(both["value"].between(both["lower"], both["upper"]).sum()), len(both)

    @property
    def medians_inside(self) -> str:
        """Such as "All 26" or "24 of the 26", to go before the name of the medians."""
        rational, sticky = self.inside("re"), self.inside("si")
        inside, count = rational[0] + sticky[0], rational[1] + sticky[1]
        return f"All {count}" if inside == count else f"{inside} of the {count}"

    @property
    def backed_out(self) -> str:
        """The range of RE's σ_η in the simulation, at the paper's gain, and that of the truth."""
        study = self.results.gain_study
        cells = [cell for cell in study["cells"] if cell["gain"] == study["gain"]]
        truths = [cell["truth"] for cell in cells]
        return (
            f"{span(cell['value'] for cell in cells)} for any true value from "
            f"{min(truths):g} to {max(truths):g}"
        )

    def claims_that(self, outcome: str, keys: Iterable[str] | None = None) -> list[str]:
        """The claims with this verdict, as clauses."""
        chosen = (self.claims[key] for key in keys or self.claims if key in self.claims)
        return [re.sub("^The", "the", c["claim"]) for c in chosen if c["verdict"] == outcome]

    @property
    def mdd_gaps(self) -> str:
        cells = (self.results.verdict("3", *run, "ln_mdd") for run in PAPER_RUNS)
        return span((abs(cell["published"] - cell["ours"]) for cell in cells), 0)

    def lead(self, sample: str, first: str, second: str, source: str = "ours") -> str:
        """Such as "SI ahead by 16.9 log points", from our MDDs or the `published` ones."""
        one = self.results.verdict("3", sample, first, "ln_mdd")[source]
        other = self.results.verdict("3", sample, second, "ln_mdd")[source]
        winner = first if one > other else second
        return f"{winner.upper()} ahead by {number(abs(one - other), 1)} log points"

    def common_lead(self, sample: str) -> float:
        """The ln MDD of `si_common` less that of `si`."""
        return self.median(sample, "si_common", "ln_mdd") - self.median(sample, "si", "ln_mdd")

    @property
    def common_samples(self) -> list[str]:
        """The samples on which `si_common` converged. The estimates hold it only for those."""
        return self.results.estimates.query("model == 'si_common'")["sample"].unique().tolist()

    @property
    def common_volatility(self) -> str:
        """A clause on where the trend's volatility goes under `si_common`, in each sample."""
        clauses = []
        for sample in self.common_samples:
            path = self.results.states(sample, "si_common").query("state == 'xi_eta'")["median"]
            early, late = first_and_last_decade(path)
            verb = "rises" if late > early else "falls"
            clauses.append(f"{verb} by {percent(abs(late / early - 1))} on {IN_PROSE[sample]}")
        return listing(clauses)

    def verdict_lines(self) -> Iterator[tuple[str, str]]:
        """Yield a heading and a sentence or two for each finding."""
        if self.judged:
            yield "Estimates", self._estimates()
            found = {verb: self.claims_that(key, _PATH_CLAIMS) for key, verb in _VERBS.items()}
            yield "Claims", " ".join(f"{verb} {listing(x)}." for verb, x in found.items() if x)
        else:
            yield "No verdict", self.no_verdict
        yield "Marginal data densities", self._rankings()
        yield "Gap persistence", self._persistence()
        yield "Equation (8)", self._common_shock()
        if self.results.findings.get("mdd_walk"):
            yield "Why the numbers differ", self._causes()

    def _estimates(self) -> str:
        simulation = (
            f" In simulations it comes out at {self.backed_out}."
            if self.results.has("fixed_gain")  # the workflow of release 0.1.0 has none
            else ""
        )
        return (
            f"{self.medians_inside} medians of Table 3 fall inside the published intervals. Two of "
            "them, for RE's σ_η, test nothing, because the paper's method gives nearly the same "
            f"value whatever the truth.{simulation} " + rule.describe(self.tally())
        )

    def _rankings(self) -> str:
        cpi = f"On CPI we find {self.lead('cpi', 're', 'si')}"
        if not self.judged:
            return f"{cpi}, and on the deflator {self.lead('pgdp', 're', 'si')}."
        reversals = [
            f" The ranking on {IN_PROSE[sample]} reverses."
            for sample in SAMPLES
            if self.claims[f"ranking_{sample}"]["verdict"] == "fails"
        ]
        return (
            f"Ours are {self.mdd_gaps} log points from the published ones. {cpi}, where the paper "
            f"has {self.lead('cpi', 're', 'si', 'published')}.{''.join(reversals)}"
        )

    def _persistence(self) -> str:
        rivals = [
            f"{MODELS[model]} on {IN_PROSE[sample]} has a second mode, at ρ = "
            f"{number(mode['medians']['rho'], 2)}, that holds {percent(mode['share'], 1)} of the "
            "posterior mass"
            for sample, model, mode in rival_modes(self.results.estimates, self.results.modes)
        ]
        reporter = "the paper" if self.judged else "Table 3"
        caveat = f" at the mode that {reporter} reports, but {listing(rivals)}" if rivals else ""
        return f"ρ is {self.span('rho')}{caveat}."

    def _common_shock(self) -> str:
        opening = (
            "Our SI estimates give each horizon its own trend shock. As written, with one common "
            "shock, the model"
        )
        fits = []
        for sample in self.common_samples:
            rho = number(self.median(sample, "si_common", "rho"), 2)
            lead = f"{self.common_lead(sample):+.1f}".replace("-", "−")
            fits.append(f"ρ = {rho} on {IN_PROSE[sample]} (ln MDD {lead})")
        if not fits:
            return f"{opening} has not converged at this scale."
        return (
            f"{opening} gives {listing(fits)}. From the first decade to the last, the trend's "
            f"volatility then {self.common_volatility}."
        )

    def _causes(self) -> str:
        found = self.results.verdicts["cause"].dropna().tolist()
        sentences = []
        if causes.RHO_TWICE in found:
            sentences.append(
                f"A filter that applies ρ twice accounts for {found.count(causes.RHO_TWICE)} of the "
                "numbers that the correct one misses."
            )
        if causes.MDD_CONVENTIONS in found:
            sentences.append(
                "Most of the gap in the MDDs closes if the published ones have the opposite sign, "
                "lack a constant, and have two entries swapped, but that is a conjecture."
            )
        unknown = found.count(causes.UNKNOWN) or "none"
        sentences.append(
            f"Of the {len(found)} numbers that are not reproduced, {unknown} "
            f"{'is' if unknown in ('none', 1) else 'are'} left without a likely cause."
        )
        return " ".join(sentences)


def span(values: Iterable[float], digits: int = 2) -> str:
    """The least and the greatest value, as in "0.10 to 0.25", or one number if they print alike."""
    ordered = sorted(values)
    return " to ".join(dict.fromkeys(number(x, digits) for x in (ordered[0], ordered[-1])))
