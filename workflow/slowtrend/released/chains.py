"""Recognising the chains of earlier releases, which an upgrade should not have to run again.

A checkpoint is tied to the fingerprint of the code that wrote it, and an upgrade changes that.
But the work is good for as long as the code behaves as it did, so that is tested: on a small fixed
problem, today's sampler must take the steps that the last release took. After an edit to a
likelihood, a prior or a sampler it does not, and the chain starts afresh. Nothing here records
today's fingerprint, so nothing needs updating when the code is only rearranged.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from slowtrend.common.files import write_text

if TYPE_CHECKING:
    from slowtrend.inference.chain_file import Facts
    from slowtrend.models.nason_smith.model import Model

Fingerprints = Mapping[str, tuple[str, ...]]

# What a release's `fingerprint` gave for each chain script. The paper's scripts have two, with
# RE's density and with SI's. `tests/release/test_running.py` works them out again.
FINGERPRINTS: Fingerprints = {  # c1b8f4e
    "pilot": ("d71971f974a1979e", "4fbcc43180a81bf3"),
    "random_walk": ("33884c243b1ad431", "04be8f09eefa110c"),
    "hamiltonian": ("4bb86ad346fef80b", "86bdc9a803dcc282"),
}
# The same, by the release of the scripts and that of the library, newest first. The two differ
# in a folder that an earlier `slowtrend init` wrote.
RELEASED: Mapping[tuple[str, str], Fingerprints] = {
    ("fef7af0", "fef7af0"): {
        "pilot": ("6c191321d4468476", "bcd566f1dc521677"),
        "random_walk": ("05ca5cd1a1fc06ac", "561c3e2ed3809d77"),
        "hamiltonian": ("a6b577d227964118", "1f512899b8323179"),
        "dsge/chain": ("6fa92d3f60375e96",),
        "dsge/hamiltonian": ("a35f8632132e3cfc",),
    },
    ("c1b8f4e", "fef7af0"): {
        "pilot": ("ca3b7f0e8926798e", "f92603a1fceeebf7"),
        "random_walk": ("5a1752a8445ae849", "b77d67a4efa26e10"),
        "hamiltonian": ("7bb6914c6f0732e5", "1074a2fecde939ba"),
        "dsge/chain": ("6fa92d3f60375e96",),
    },
    ("c1b8f4e", "c1b8f4e"): {**FINGERPRINTS, "dsge/chain": ("ef07da0e70535c85",)},
}


class EarlierCode(NamedTuple):
    """Code that is known to sample the same posterior, so that its work can be carried on.

    A folder's name depends on the last bits of the chain's start, which other code may not give.
    If `facts_decide_start`, a finished chain is recognised by its facts alone.
    """

    fingerprint: str
    facts_decide_start: bool


class _Job(NamedTuple):
    """A chain's script, as `RELEASED` names it, and its model."""

    script: str
    model: str


def _job(facts: "Facts") -> _Job | None:
    """Which of the workflow's chains the facts describe. A user's own chain is none of them."""
    settings = facts.get("settings")
    if facts.get("sampler") in tuple(FINGERPRINTS) and isinstance(settings, Mapping):
        if settings.get("model") in ("re", "si", "si_common"):
            return _Job(facts["sampler"], settings["model"])
    elif facts.get("model") in ("drift", "no_drift") and "data" in facts:
        script = "dsge/hamiltonian" if "hamiltonian" in facts else "dsge/chain"
        return _Job(script, facts["model"])
    return None


def released_code(facts: "Facts") -> list[EarlierCode]:
    """The releases' code that could have run the chain with these facts, newest first."""
    job = _job(facts)
    if job is None:
        return []
    density = 1 if job.model in ("si", "si_common") else 0
    by_facts = job.script in ("pilot", "hamiltonian")  # the others start from another job's file
    found = []
    for fingerprints in RELEASED.values():
        if job.script in fingerprints:
            found.append(EarlierCode(fingerprints[job.script][density], by_facts))
    return found


def take_over(folder: Path, facts: "Facts") -> bool:
    """Whether the code in `facts` may carry on a release's work in `folder`.

    The first code to pass the probe signs the folder. From then on the work is tied to that code,
    as any chain is, so an edit that the probe would miss still starts afresh.
    """
    signature, code = folder / "taken_over_by", str(facts.get("code"))
    signed = signature.read_text(encoding="utf-8") if signature.exists() else None
    if signed == code:
        return True
    released = [earlier.fingerprint for earlier in released_code(facts)]
    if (signed and signed not in released) or not behaves_as_released(facts):
        return False
    write_text(signature, code)
    return True


def behaves_as_released(facts: "Facts") -> bool:
    """Whether today's code for this chain passes its probe. That takes a second, once compiled."""
    job = _job(facts)
    if job is None:
        return False
    if job.script.startswith("dsge/"):
        from slowtrend.released import dsge_probes

        return dsge_probes.passes(job.model, exact=job.script == "dsge/hamiltonian")
    from slowtrend.released import probes

    return probes.passes(job.model, job.script)


def equivalent_release(model: "Model", sampler: str) -> EarlierCode | None:
    """The first release's code for this job, if today's code behaves as the releases did."""
    facts = {"sampler": sampler, "settings": {"model": model.name}}
    return released_code(facts)[-1] if behaves_as_released(facts) else None
