"""The pass-or-fail comparison behind `snakemake check`. Each test gives (passed, sentence)."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from slowtrend.common.setting_types import CheckSettings
from slowtrend.studies.nason_smith.verdicts.cells import KEY
from slowtrend.studies.nason_smith.verdicts.claims import OUTCOMES
from slowtrend.studies.nason_smith.verdicts.records import ClaimRecord
from slowtrend.studies.verdict_rule import VERDICTS, grade

Finding = tuple[bool, str]
MEDIANS = 26
_ERRORS_ALLOWED = 4.0


def against_published(cells: pd.DataFrame, tolerances: CheckSettings) -> list[Finding]:
    """Test Table 3's medians at two tolerances, and the autocorrelations of Tables 4 and A.1-A.3."""
    return [
        _medians_within(cells, tolerances["all_medians_within"], MEDIANS),
        _medians_within(cells, tolerances["most_medians_within"], tolerances["most_medians"]),
        _autocorrelations_within(cells, tolerances["acf_within"], tolerances["acf_share"]),
    ]


def _medians_within(cells: pd.DataFrame, limit: float, needed: int) -> Finding:
    medians = cells.query("table == '3' and statistic != 'ln_mdd'")
    count = int((medians["distance"].abs() <= limit).sum())
    return count >= needed, (
        f"{count} of {MEDIANS} medians of Table 3 are within {limit} of the published "
        f"half-width; {needed} must be"
    )


def _autocorrelations_within(cells: pd.DataFrame, limit: float, needed: float) -> Finding:
    acf = cells[cells["statistic"].str.startswith("acf")]
    share = float(((acf["ours"] - acf["published"]).abs() <= limit).mean())
    return share >= needed, (
        f"{share:.0%} of {len(acf)} autocorrelations are within {limit}; {needed:.0%} must be"
    )


def against_reference(cells: pd.DataFrame, reference: pd.DataFrame) -> Finding:
    """No verdict may be worse than the reference run's by more than Monte Carlo error explains.

    A cell on the edge between two verdicts falls either way by chance, so each is first moved
    toward the published value by four standard errors of the difference between the two runs.
    """
    both = reference.merge(cells, on=KEY, how="left", suffixes=("_then", ""))
    both = both[both["ours"].notna() | (both["statistic"] != "thinning")]  # one sampler has none
    noise = np.hypot(both["mcse"].fillna(0.0), both["mcse_then"].fillna(0.0))
    both["kindest"] = grade(both["distance"].abs() - _ERRORS_ALLOWED * noise / both["yardstick"])
    worse = []
    for _, cell in both.fillna({"verdict": "missing"}).iterrows():
        if VERDICTS.index(cell["kindest"]) > VERDICTS.index(cell["verdict_then"]):
            name = " ".join(part for part in cell[KEY] if part)
            worse.append(f"{name} ({cell['verdict_then']}, now {cell['verdict']})")
    return _none_worse(worse, f"{len(both)} cells")


def claims_against_reference(
    claims: Sequence[ClaimRecord], reference: Sequence[ClaimRecord]
) -> Finding:
    """No claim that the reference run judged may have a worse verdict."""
    before = {claim["key"]: claim["verdict"] for claim in reference}
    worse = []
    for claim in claims:
        then = before.get(claim["key"], claim["verdict"])
        if OUTCOMES.index(claim["verdict"]) > OUTCOMES.index(then):
            worse.append(claim["claim"])
    return _none_worse(worse, f"{len(claims)} claims")


def _none_worse(worse: Sequence[str], out_of: str) -> Finding:
    sentence = f"{len(worse)} of {out_of} have a worse verdict than in the reference run"
    return not worse, "\n       ".join([sentence, *worse])
