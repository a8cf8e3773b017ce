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
    """Table 3's medians, and the autocorrelations of Tables 4 and A.1-A.3."""
    medians = cells.query("table == '3' and statistic != 'ln_mdd'")["distance"].abs()
    acf = cells[cells["statistic"].str.startswith("acf")]
    share = ((acf["ours"] - acf["published"]).abs() <= tolerances["acf_within"]).mean()
    wide, narrow = tolerances["all_medians_within"], tolerances["most_medians_within"]
    counts = [int((medians <= limit).sum()) for limit in (wide, narrow)]
    return [
        (
            count >= needed,
            f"{count} of {MEDIANS} medians of Table 3 are within {limit} of the published "
            f"half-width; {needed} must be",
        )
        for count, limit, needed in zip(
            counts, (wide, narrow), (MEDIANS, tolerances["most_medians"]), strict=True
        )
    ] + [
        (
            bool(share >= tolerances["acf_share"]),
            f"{share:.0%} of {len(acf)} autocorrelations are within {tolerances['acf_within']}; "
            f"{tolerances['acf_share']:.0%} must be",
        )
    ]


def against_reference(cells: pd.DataFrame, reference: pd.DataFrame) -> Finding:
    """No verdict may be worse than the reference run's by more than Monte Carlo error explains.

    A cell on the edge between two verdicts falls either way by chance, so each is first moved
    toward the published value by four standard errors of the difference between the two runs.
    """
    both = reference.merge(cells, on=KEY, how="left", suffixes=("_then", ""))
    both = both[both["ours"].notna() | (both["statistic"] != "thinning")]  # one sampler has none
    noise = np.hypot(both["mcse"].fillna(0.0), both["mcse_then"].fillna(0.0))
    kindest = grade(both["distance"].abs() - _ERRORS_ALLOWED * noise / both["yardstick"])
    rank = {verdict: place for place, verdict in enumerate(VERDICTS)}
    worse = both[pd.Series(kindest, both.index).map(rank) > both["verdict_then"].map(rank)]
    names = [
        f"{' '.join(filter(None, row[KEY]))} ({row['verdict_then']}, now {row['verdict']})"
        for _, row in worse.fillna({"verdict": "missing"}).iterrows()
    ]
    sentence = f"{len(names)} of {len(both)} cells have a worse verdict than in the reference run"
    return not names, sentence + "".join(f"\n       {name}" for name in names)


def claims_against_reference(
    claims: Sequence[ClaimRecord], reference: Sequence[ClaimRecord]
) -> Finding:
    before = {claim["key"]: OUTCOMES.index(claim["verdict"]) for claim in reference}
    worse = [c["claim"] for c in claims if OUTCOMES.index(c["verdict"]) > before.get(c["key"], 2)]
    sentence = (
        f"{len(worse)} of {len(claims)} claims have a worse verdict than in the reference run"
    )
    return not worse, sentence + "".join(f"\n       {claim}" for claim in worse)
