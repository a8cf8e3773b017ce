"""Where a run's settings depart from the authors'. Such a run gets no verdict against them."""

from collections.abc import Mapping, Sequence

Setting = str | float | None | Sequence["Setting"] | Mapping[str, "Setting"]


def departures(settings: object, authors: Setting, key: str = "") -> list[str]:
    """Such as "priors.rho.sd is 0.5, not 1.0", for each key of `authors` that `settings` changes.

    Keep `authors` in the library, since users edit config.yaml. List in it what decides the
    quantity estimated, and no sizes or seeds. A key that `settings` lacks has its default.
    """
    if isinstance(authors, Mapping) and isinstance(settings, Mapping):
        return [
            found
            for name, value in authors.items()
            if name in settings
            for found in departures(settings[name], value, f"{key}.{name}".lstrip("."))
        ]
    ours, theirs = (list(x) if isinstance(x, tuple) else x for x in (settings, authors))
    if ours == theirs:
        return []
    ours, theirs = ("null" if x is None else x for x in (ours, theirs))
    return [f"{key} is {ours}, not {theirs}"]


def no_verdict(reasons: Sequence[str]) -> str:
    """What a document says in place of its verdict."""
    return (
        "This run does not estimate what the authors did, so it gives no verdict on their "
        f"results ({'; '.join(reasons)})."
    )
