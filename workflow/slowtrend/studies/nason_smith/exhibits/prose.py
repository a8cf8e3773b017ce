"""What the documents' templates may ask of a run. They do no arithmetic, so it is done here."""

from typing import TypedDict

import numpy as np
import pandas as pd

from slowtrend.models.nason_smith.priors import presample_variance
from slowtrend.report.labels import IN_PROSE, MODELS, PARAMETERS, SAMPLERS, SAMPLES
from slowtrend.report.text import listing, number
from slowtrend.studies import verdict_rule as rule
from slowtrend.studies.nason_smith.exhibits.catalogue import CAPTIONS, EXHIBITS
from slowtrend.studies.nason_smith.exhibits.evidence import estimates_of_the_mass
from slowtrend.studies.nason_smith.exhibits.headline import MEDIANS, Headline, span
from slowtrend.studies.nason_smith.exhibits.reasons import Reasons
from slowtrend.studies.nason_smith.results import PAPER_RUNS, Results
from slowtrend.studies.nason_smith.verdicts.authors import PRESAMPLE_VARIANCES
from slowtrend.studies.nason_smith.verdicts.cells import KEY
from slowtrend.studies.nason_smith.verdicts.claims import first_and_last_decade, rival_modes
from slowtrend.studies.nason_smith.verdicts.intervals import P_VALUE_YARDSTICK

_KINDS = {
    "statistic == 'ln_mdd'": ("log MDD", "log MDDs"),
    MEDIANS: ("median of a parameter", "medians of parameters"),
    "table not in ('2', '3', 'text')": ("moment of a filtered state", "moments of filtered states"),
    "statistic == 'particles'": ("number of particles", "numbers of particles"),
    "statistic == 'thinning'": ("thinning factor", "thinning factors"),
}


class Medians(rule.Tally):
    """Table 3's medians: how many lie `inside` the published intervals, and the `worst` cell."""

    inside: int
    worst: pd.Series


class RivalMode(TypedDict):
    sample: str
    model: str
    medians: dict[str, float]
    share: float


class Moved(TypedDict):
    """Of `all` the medians of a variant, how many are `outside` the main run's 90% intervals."""

    title: str
    outside: int
    all: int


class Prose(Headline):
    """A template's `run`. Each sentence with a bound or a direction is computed from its table."""

    def __init__(self, results: Results) -> None:
        super().__init__(results)
        self.settings = results.settings

    def context(self) -> dict[str, object]:
        """The templates' variables."""
        results = self.results
        return {
            "run": self,
            "results": results,
            "settings": self.settings,
            "claims": self.claims,
            "captions": CAPTIONS,
            "exhibits": EXHIBITS,
            "rule": rule,
            "why": Reasons(results),
            "p_value_yardstick": P_VALUE_YARDSTICK,
            "symbols": PARAMETERS,
            "where": IN_PROSE,
            "published_presample": PRESAMPLE_VARIANCES,
            "samples": {name: results.sample(name) for name in SAMPLES},
            "thinning": results.thinning,
            "sbc": {model: results.sbc(model) for model in ("re", "si")},
            "walked": self.settings["sampler"] == "random_walk",
        }

    @property
    def medians(self) -> Medians:
        cells = self.results.verdicts.query(MEDIANS)
        inside = int(cells["ours"].between(cells["lower"], cells["upper"]).sum())
        worst = cells.loc[cells["distance"].abs().idxmax()]
        return {**rule.tally(cells), "inside": inside, "worst": worst}

    @property
    def differing(self) -> list[str]:
        """The numbers that differ, by kind, such as "4 log MDDs"."""
        phrases = []
        for query, (singular, plural) in _KINDS.items():
            count = self.tally(query)["differs"]
            if count:
                phrases.append(rule.counted(count, singular, plural))
        return phrases

    @property
    def gain_floor(self) -> float:
        """The least that RE's backed-out σ_η tends to, at the paper's gain."""
        study = self.results.gain_study
        return min(cell["formula"] for cell in study["cells"] if cell["gain"] == study["gain"])

    @property
    def divergences(self) -> str:
        """A sentence on the Hamiltonian chains of Table A.7, or nothing if they kept no count."""
        counts = [
            self.results.chains(sample, model, "hamiltonian").get("divergences")
            for sample in SAMPLES
            for model in MODELS
        ]
        if None in counts:
            return ""
        total = sum(count or 0 for count in counts)
        if total:
            return (
                f"After burn-in, {total:,} of the Hamiltonian sampler's trajectories diverged, so "
                "it may under-sample the regions where they did."
            )
        return "None of the Hamiltonian sampler's trajectories diverged after burn-in."

    def missing_forecasts(self, sample: str) -> int:
        """How many lagged four-quarter forecasts a sample lacks."""
        return int(np.isnan(self.results.sample(sample).forecasts[:-1, -1]).sum())

    def presample_variance(self, sample: str) -> str:
        variance = presample_variance(self.results.sample(sample).presample)
        return "none" if variance is None else number(variance, 2)

    def rejections(self, tables: str) -> tuple[int, int]:
        """Of the Ljung-Box tests in tables that start with `tables`: those under 5%, and all."""
        cells = self.results.estimates.query("model != 'si_common'")
        p_values = cells[cells["table"].str.startswith(tables)]["p_value"].dropna()
        return int((p_values < 0.05).sum()), len(p_values)

    @property
    def mdd_spread(self) -> float:
        """The widest gap within a column of the table of estimators, as the table rounds them."""
        gaps = []
        for run in PAPER_RUNS:
            estimates = estimates_of_the_mass(self.results, *run).values()
            gaps.append(np.ptp([round(estimate["value"], 2) for estimate in estimates]))
        return float(max(gaps))

    def error_variance(self, sample: str) -> float:
        """The sum of the three filtered measurement errors' variances under RE.

        One of the three equations is spent on the gap, so a correct model gives about 2.
        """
        return sum(self.median(sample, "re", "sd", table) ** 2 for table in ("A.1", "A.2", "A.3"))

    @property
    def error_scales(self) -> str:
        """The range of the medians of σ_ψ under RE."""
        names = ("sigma_psi_1", "sigma_psi_2", "sigma_psi_3")
        return span(self.median(sample, "re", name) for sample in SAMPLES for name in names)

    def common(self, sample: str) -> dict[str, float] | None:
        """Describe `si_common` on one sample, or return None unless it and `si` converged.

        The keys are its parameters, its `lead` over `si` in ln MDD, its number of `modes`, and its
        smoothed trend volatility in the `early` and `late` decades.
        """
        runs = [self.results.chains(sample, model, "hamiltonian") for model in ("si_common", "si")]
        if not all(run["converged"] for run in runs):
            return None
        early, late = self.smoothed_volatility(sample, "si_common")
        return {
            **{name: entry["value"] for name, entry in runs[0]["parameters"].items()},
            "early": early,
            "late": late,
            "lead": self.common_lead(sample),
            "modes": len(self.results.modes[sample]["si_common"]),
        }

    def smoothed_volatility(self, sample: str, model: str) -> tuple[float, float]:
        """The trend's mean smoothed volatility in the first ten years, and in the last."""
        paths = self.results.smoothed(sample).query(f"model == '{model}' and state == 'xi_eta'")
        return first_and_last_decade(paths["median"])

    @property
    def rival_modes(self) -> list[RivalMode]:
        return [
            RivalMode(
                sample=sample, model=MODELS[model], medians=mode["medians"], share=mode["share"]
            )
            for sample, model, mode in rival_modes(self.results.estimates, self.results.modes)
        ]

    @property
    def moved(self) -> list[Moved]:
        """Count the medians that move, for each variant that converged, but the baseline."""
        main = self.results.estimates.drop(columns="value")
        counts = []
        for name in self.settings["variants"]:
            own = self.results.variant(name).query("converged and statistic != 'ln_mdd'")
            both = own[[*KEY, "value"]].merge(main, on=KEY)
            outside = int((~both["value"].between(both["lower"], both["upper"])).sum())
            title = self.settings["sensitivity"]["variants"][name].get("title", name)
            if len(both) and name != "baseline":
                counts.append(Moved(title=title, outside=outside, all=len(both)))
        return counts

    @property
    def pilot_start(self) -> str:
        """A sentence on where the pilots of RE and SI start."""
        pilot = self.settings["pilot"]
        helped = [
            MODELS[name] for name in ("re", "si") if name in pilot.get("from_hamiltonian", [])
        ]
        origin = "the mean of a Hamiltonian chain" if helped else "the prior median"
        if len(helped) == 1:
            origin += f" under {helped[0]}, and the prior median otherwise"
        if steps := pilot["warm_start_steps"]:
            return f"It starts at the end of a cheap chain of {steps:,} steps from {origin}."
        return f"It starts at {origin}."

    @property
    def screening(self) -> str:
        """A paragraph on how the pilots' proposals were screened, or nothing if they were not."""
        pilots = [self.results.calibration(*run) for run in PAPER_RUNS]
        records = [record for pilot in pilots if (record := pilot.get("screening"))]
        if not records:
            return ""
        sizes = self.settings["screening"]
        trials = " and then ".join(f"{count:,}" for count in sorted(sizes["particles"]))
        refused = sum(sum(record["refused"]) for record in records)
        share = refused / (len(records) * self.settings["pilot"]["steps"])
        rechecked = sum(record["rechecked"] for record in records)
        wrong = sum(record["wrong"] for record in records)
        rates = [pilot["pilot_acceptance"] for pilot in pilots]
        text = (
            "Unlike the authors, we screen the pilot's proposals. A step draws its uniform number "
            "first, which fixes the likelihood that its proposal needs. We run the filter with "
            f"{trials} particles, and turn the proposal down if an estimate falls short by more "
            f"than {sizes['margin']:g} of its own standard deviations. These are measured against "
            "the full filter, at the proposals that were last accepted. The proposal's covariance "
            "then adapts to the small estimate. In every other step the full filter decides. "
            f"Screening turned down {share:.0%} of the proposals, and the pilots' acceptance rates "
            f"after burn-in were {min(rates):.3f} to {max(rates):.3f}. "
        )
        if rechecked:
            text += (
                f"We put {rechecked:,} of the refusals to the full filter as well, and it would "
                f"have accepted {wrong or 'none'} of them. "
            )
        return text + "The long chains, which give the estimates, are not screened."

    @property
    def sizes(self) -> str:
        """A paragraph on the sizes of the run, for the appendix and the web page."""
        settings, pilot = self.settings, self.settings["pilot"]
        chains = self.results.chains(*PAPER_RUNS[0])
        counts = listing([str(self.results.calibration(*run)["particles"]) for run in PAPER_RUNS])
        draws = min(settings["states"]["draws"] or chains["draws"], chains["draws"])
        return (
            f"Made at the {settings['scale']} scale with seed {settings['seed']}. Each model had a "
            f"pilot of {pilot['steps']:,} steps with {pilot['particles']:,} particles in "
            f"{pilot['groups']} groups, then {chains['chains']} × {chains['steps']:,} steps of the "
            f"{SAMPLERS[settings['sampler']]} sampler, of which {chains['burn_in']:,} a chain were "
            f"burn-in and {chains['draws']:,} in all were kept. The filters used {counts} particles "
            f"(CPI under RE and SI, then the deflator), and the states {draws:,} draws."
        )
