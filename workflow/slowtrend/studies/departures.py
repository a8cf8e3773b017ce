"""Where a run's settings depart from the authors'. Such a run gets no verdict against them."""

from collections.abc import Mapping, Sequence

Setting = str | float | None | Sequence["Setting"] | Mapping[str, "Setting"]


def departures(settings: object, authors: Setting, key: str = "") -> list[str]:
    """List each key of `authors` that `settings` changes, as in "priors.rho.sd is 0.5, not 1.0".

    `authors` belongs in the library, because users edit config.yaml. It should hold what decides
    the quantity that is estimated, and no sizes or seeds. A key that `settings` lacks has its
    default, and is no departure.
    """
    if isinstance(authors, Mapping) and isinstance(settings, Mapping):
        found = []
        for name, value in authors.items():
            if name in settings:
                found += departures(settings[name], value, f"{key}.{name}" if key else name)
        return found
    ours, theirs = _as_in_yaml(settings), _as_in_yaml(authors)
    return [] if ours == theirs else [f"{key} is {ours}, not {theirs}"]


def _as_in_yaml(value: object) -> object:
    if value is None:
        return "null"
    return list(value) if isinstance(value, tuple) else value


def no_verdict(reasons: Sequence[str]) -> str:
    """What a document says in place of its verdict."""
    return (
        "This run does not estimate what the authors did, so it gives no verdict on their "
        f"results ({'; '.join(reasons)})."
    )
