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


class MddWalk(TypedDict):
    """One model's ln MDD at each step of `mdd_walk.walk_to_published`."""

    sample: str
    model: str
    ours: float
    without_two_pi: float
    with_slip: float  # and, under RE, with ρ applied twice
    published: float
    reread: float  # the published value negated, with the deflator's two entries swapped
    remainder: float


class Findings(TypedDict):
    claims: list[ClaimRecord]
    mdd_gap: MddGap | None
    mdd_walk: NotRequired[list[MddWalk]]  # only on the authors' settings
    departures: NotRequired[list[str]]  # only on other settings than the authors'
