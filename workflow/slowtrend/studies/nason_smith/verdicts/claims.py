"""The paper's headline claims, each with a test and a verdict: holds, qualified or fails.

The paper reports RE on CPI and SI on the deflator, so claims about paths are tested on those.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import pandas as pd

from slowtrend.report.labels import IN_PROSE
from slowtrend.report.text import number
from slowtrend.studies.nason_smith.verdicts.recessions import SHARP_FALL, cyclicality
from slowtrend.studies.verdict_rule import NOT_JUDGED

if TYPE_CHECKING:
    from slowtrend.models.nason_smith.modes import Mode

OUTCOMES = ("holds", "qualified", "fails")
FOCUS = (("cpi", "re"), ("pgdp", "si"))
_DECADE = 40
_PERSISTENT, _MATERIAL_SHARE = 0.5, 0.05

States = Mapping[tuple[str, str], pd.DataFrame]  # by sample and model
Modes = Mapping[str, Mapping[str, Sequence["Mode"]]]  # by sample, then by model


class Claim(NamedTuple):
    key: str
    claim: str
    test: str
    evidence: str
    verdict: str


def _outcome(*conditions: bool) -> str:
    if all(conditions):
        return "holds"
    return "qualified" if any(conditions) else "fails"


def _path(states: States, run: tuple[str, str], state: str) -> pd.Series:
    return states[run].query("state == @state").set_index("quarter")["median"]


def first_and_last_decade(path: pd.Series) -> tuple[float, float]:
    return path.iloc[:_DECADE].mean(), path.iloc[-_DECADE:].mean()


def has_calmed(early: float, late: float) -> bool:
    return late < early / 2


def rival_modes(estimates: pd.DataFrame, modes: Modes) -> Iterator[tuple[str, str, Mode]]:
    """Yield (sample, model, mode) for each mode that has a persistent gap and material mass.

    A mode inside Table 3's interval for ρ is the one that is reported, and no rival.
    """
    reported = estimates.query("table == '3' and statistic == 'rho' and model in ('re', 'si')")
    for cell in reported.itertuples():
        for mode in modes.get(cell.sample, {}).get(cell.model, []):
            beyond = mode["medians"]["rho"] >= max(_PERSISTENT, cell.upper)
            if beyond and mode["share"] > _MATERIAL_SHARE:
                yield cell.sample, cell.model, mode


def _persistence(table: pd.DataFrame, modes: Modes) -> Claim:
    rho = table.query("statistic == 'rho' and model in ('re', 'si')")
    evidence = f"Medians run from {rho['value'].min():.2f} to {rho['value'].max():.2f}."
    rivals = [
        f" But {model.upper()} on {IN_PROSE[sample]} has a second mode at ρ = "
        f"{mode['medians']['rho']:.2f}, with {mode['share']:.1%} of the mass."
        for sample, model, mode in rival_modes(table, modes)
    ]
    low = bool((rho["upper"] < _PERSISTENT).all())
    return Claim(
        "persistence",
        "The gap's persistence is low",
        "In all four models ρ's 95% quantile is under 0.5, and no mode above 0.5 holds 5% of the mass.",
        evidence + "".join(rivals),
        _outcome(low, low and not rivals),
    )


def _settling(states: States) -> Claim:
    levels = [_path(states, run, "trend").iloc[-_DECADE:].mean() for run in FOCUS]
    return Claim(
        "settling",
        "The trend settles near 2%",
        "Its mean over the last ten years is within 0.5 of 2 on both samples.",
        f"{levels[0]:.2f}% on CPI and {levels[1]:.2f}% on the deflator.",
        _outcome(*(abs(level - 2) <= 0.5 for level in levels)),
    )


def _calming(states: States) -> Claim:
    paths = [_path(states, run, "xi_eta") for run in FOCUS]
    ends = [first_and_last_decade(path) for path in paths]
    changes = [f"from {early:.2f} to {late:.2f}" for early, late in ends]
    return Claim(
        "volatility",
        "The trend's volatility falls",
        "Its mean over the last ten years is under half that over the first ten, on both samples.",
        f"It goes {changes[0]} on CPI and {changes[1]} on the deflator.",
        _outcome(*(has_calmed(*pair) for pair in ends)),
    )


def _peak(states: States) -> Claim:
    trend = _path(states, FOCUS[1], "trend")
    return Claim(
        "peak",
        "The deflator's trend peaks in 1981 near 9%",
        "Its highest median is in 1981, and within 1 of 9.",
        f"{trend.max():.2f}% in {trend.idxmax()}.",
        _outcome(str(trend.idxmax()).startswith("1981"), abs(trend.max() - 9) <= 1),
    )


def _stickiness(table: pd.DataFrame, later: pd.DataFrame, prior_median: float) -> Claim:
    where = "statistic == 'lambda' and sample == 'pgdp' and model == 'si'"
    whole, since = (frame.query(where).iloc[0] for frame in (table, later))
    whole_includes = whole["lower"] <= prior_median <= whole["upper"]
    later_includes = since["lower"] <= prior_median <= since["upper"]
    described = [f"{x['value']:.2f} [{x['lower']:.2f}, {x['upper']:.2f}]" for x in (whole, since)]
    return Claim(
        "stickiness",
        "The 1970s identify λ",
        "On the deflator, λ's 90% interval excludes the prior median; from 1981Q4 it includes it.",
        f"{described[0]} on the whole sample and {described[1]} from 1981Q4. The prior median is "
        f"{prior_median:.2f}.",
        _outcome(later_includes and not whole_includes),
    )


def _ranking(table: pd.DataFrame, sample: str, winner: str, loser: str) -> Claim:
    mdd = table.query("statistic == 'ln_mdd' and sample == @sample").set_index("model")["value"]
    lead = mdd[winner] - mdd[loser]
    return Claim(
        f"ranking_{sample}",
        f"{winner.upper()} beats {loser.upper()} on {IN_PROSE[sample]}",
        "Its log marginal data density is the higher.",
        f"{(winner if lead > 0 else loser).upper()} leads by {abs(lead):.1f} log points.",
        _outcome(lead > 0),
    )


def _in_recessions(states: States, recessions: Sequence[Sequence[float]]) -> list[Claim]:
    cpi, deflator = (
        cyclicality(_path(states, run, "gap"), _path(states, run, "xi_v"), recessions)
        for run in FOCUS
    )
    if not cpi.recessions:
        return []
    gap = Claim(
        "recession_gap",
        "The CPI gap falls in recessions",
        f"It goes below {number(SHARP_FALL, 0)} in every recession; in most, it is qualified.",
        f"It does so in {cpi.gap_fell} of {cpi.recessions}.",
        _outcome(cpi.gap_fell == cpi.recessions, 2 * cpi.gap_fell > cpi.recessions),
    )
    volatility = Claim(
        "recession_volatility",
        "The CPI gap's volatility rises in recessions",
        "It ends every recession higher than it began; in most, it is qualified.",
        f"It does so in {cpi.volatility_rose} of {cpi.recessions}.",
        _outcome(cpi.volatility_rose == cpi.recessions, 2 * cpi.volatility_rose > cpi.recessions),
    )
    half = deflator.recessions / 2
    no_pattern = Claim(
        "recession_deflator",
        "The deflator's gap has little cyclical pattern",
        "Neither of the two tests above is met in more than half of its recessions.",
        f"Of {deflator.recessions}, the gap falls in {deflator.gap_fell} and its volatility rises "
        f"in {deflator.volatility_rose}.",
        _outcome(deflator.gap_fell <= half, deflator.volatility_rose <= half),
    )
    return [gap, volatility, no_pattern]


def judge_claims(
    estimates: pd.DataFrame,
    states: States,
    modes: Modes,
    from_1981: pd.DataFrame | None,
    lambda_prior_median: float,
    departures: Sequence[str] = (),
    recessions: Sequence[Sequence[float]] = (),
) -> list[Claim]:
    """Test each claim for which the run has the means.

    The claim about λ needs the deflator's estimates `from_1981`, and three need `recessions`.
    With any `departures` from the authors' settings, there is evidence but no verdict.
    """
    table = estimates[estimates["table"] == "3"]
    claims = [_persistence(table, modes), _settling(states), _calming(states), _peak(states)]
    if from_1981 is not None:
        claims.append(_stickiness(table, from_1981, lambda_prior_median))
    claims += [_ranking(table, "cpi", "re", "si"), _ranking(table, "pgdp", "si", "re")]
    if recessions:
        claims += _in_recessions(states, recessions)
    if departures:
        return [claim._replace(verdict=NOT_JUDGED) for claim in claims]
    return claims
