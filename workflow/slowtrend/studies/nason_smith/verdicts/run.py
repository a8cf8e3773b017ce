"""Judge one run of the main paper: every published number, every claim, and why some differ."""

from typing import NamedTuple, cast

import pandas as pd

from slowtrend.studies.nason_smith.results import PAPER_RUNS, Results
from slowtrend.studies.nason_smith.verdicts.authors import is_later_sample, retuned, run_departures
from slowtrend.studies.nason_smith.verdicts.causes import Clues, add_causes
from slowtrend.studies.nason_smith.verdicts.cells import judge, tuning_cells
from slowtrend.studies.nason_smith.verdicts.claims import Claim, judge_claims
from slowtrend.studies.nason_smith.verdicts.intervals import judge_intervals
from slowtrend.studies.nason_smith.verdicts.mdd_gap import explain
from slowtrend.studies.nason_smith.verdicts.mdd_walk import walk_to_published
from slowtrend.studies.nason_smith.verdicts.records import ClaimRecord, Findings, MddGap, MddWalk
from slowtrend.studies.nason_smith.verdicts.table_2 import prior_cells

PublishedMdds = dict[tuple[str, str], float]  # by sample and model


class Judgement(NamedTuple):
    """The contents of `verdicts.csv`, of the reconstruction's own, and of `findings.json`."""

    cells: pd.DataFrame
    reconstructed: pd.DataFrame
    findings: Findings


def judge_run(ours: Results, published: pd.DataFrame) -> Judgement:
    settings = ours.settings
    departures = run_departures(settings, simulated=settings["simulated"])
    priors = _priors(ours)
    calibrations = {run: ours.calibration(*run) for run in PAPER_RUNS}
    tuning = tuning_cells(calibrations, ours.thinning)
    estimates = pd.concat([ours.estimates, priors, tuning])
    comparable = published[~published["statistic"].isin(retuned(settings))]
    cells = judge(comparable, estimates, departures)
    reconstructed = judge(comparable, ours.reconstructed, departures)

    claims = _claims(ours, priors, departures)
    records = [cast(ClaimRecord, claim._asdict()) for claim in claims]
    findings = Findings(claims=records, mdd_gap=None)
    if departures:
        findings["departures"] = departures
    else:
        mdds = cells.query("statistic == 'ln_mdd'").set_index(["sample", "model"])["published"]
        findings["mdd_walk"] = [_walk(ours, *run, mdds.to_dict()) for run in PAPER_RUNS]
        if settings["sampler"] == "random_walk":  # the slips that are tried are Geweke's
            findings["mdd_gap"] = _slips(ours, mdds.to_dict())

    target_sd = settings["calibration"]["target_sd"]
    slipped = {run: ours.reconstruction(*run) for run in PAPER_RUNS}
    clues = Clues(reconstructed, findings.get("mdd_walk", []), calibrations, slipped, target_sd)
    cells = judge_intervals(add_causes(cells, clues), published, estimates)
    return Judgement(cells, reconstructed, findings)


def _priors(ours: Results) -> pd.DataFrame:
    samples = {
        name: (ours.sample(name).observations, spec["initial_log_variance"])
        for name, spec in ours.settings["samples"].items()
    }
    return prior_cells(ours.settings["priors"], samples)


def _claims(ours: Results, priors: pd.DataFrame, departures: list[str]) -> list[Claim]:
    settings, from_1981 = ours.settings, None
    variants = settings["sensitivity"]["variants"]
    if "from_1981" in settings["variants"] and is_later_sample(variants["from_1981"]):
        from_1981 = ours.variant("from_1981")
    return judge_claims(
        ours.estimates,
        {run: ours.states(*run) for run in PAPER_RUNS},
        ours.modes,
        from_1981,
        priors.set_index("statistic")["value"]["lambda_q50"],
        departures,
        ours.recessions,
    )


def _walk(ours: Results, sample: str, model: str, published: PublishedMdds) -> MddWalk:
    masses = ours.reconstructed.query("statistic == 'ln_mdd'").set_index(["sample", "model"])
    return walk_to_published(
        sample,
        model,
        ours=ours.mode_mdd(sample, model)["value"],
        rho_twice=masses.loc[(sample, model), "value"],
        equations=ours.reconstruction(sample, model)["equations"],
        published=published,
    )


def _slips(ours: Results, published: PublishedMdds) -> MddGap:
    return explain(
        [ours.mode_mdd(*run)["value"] for run in PAPER_RUNS],
        [published[run] for run in PAPER_RUNS],
        [ours.mdd(*run)["constants"] for run in PAPER_RUNS],
        ours.settings["mdd"]["truncation"],
    )
