"""What `findings.json` holds."""

from typing import NotRequired, TypedDict


class ClaimRecord(TypedDict):
    """A `claims.Claim`, as it is stored."""

    key: str
    claim: str
    test: str
    evidence: str
    verdict: str


class Attempt(TypedDict):
    """Some `slips`, the ln MDDs that they would give, and the largest `miss` among the models."""

    slips: list[str]
    values: list[float]
    miss: float


class MddGap(TypedDict):
    """Each slip alone, the best of all combinations, and how many were `tried`."""

    single: list[Attempt]
    best: Attempt
    tried: int


class Findings(TypedDict):
    claims: list[ClaimRecord]
    mdd_gap: MddGap | None
    departures: NotRequired[list[str]]  # only on other settings than the authors'
