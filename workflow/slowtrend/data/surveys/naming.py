"""Finding the series that the user means by each name in `--horizon`."""

from collections.abc import Sequence
from pathlib import Path

from slowtrend.data.surveys import rivals
from slowtrend.data.surveys.horizons import KEEP, SKIP, OwnHeadings
from slowtrend.data.surveys.refusals import header_place
from slowtrend.data.tables.choose import listed, matching
from slowtrend.data.tables.headings import heading_key
from slowtrend.data.tables.series import DatedSeries
from slowtrend.errors import InputError, Undecided

Files = Sequence[tuple[str, Sequence[DatedSeries]]]  # each file's place, and its series


def kept(place: str, candidates: Sequence[DatedSeries], own: OwnHeadings) -> list[DatedSeries]:
    """A file's series, narrowed by each name with the code `keep` that any of them answers to."""
    left = list(candidates)
    for name, code in own.codes.items():
        if code == KEEP and (found := _answering([(place, left)], name)):
            own.mark_met(name)
            left = found
    return left


def named_series(files: Files, own: OwnHeadings) -> dict[DatedSeries, str]:
    """The code of each series that the user names. A name may skip many, but gives a horizon to one.

    Files that have the same heading are the exception: the name stands for the column of each.
    """
    codes: dict[DatedSeries, str] = {}
    for name, code in own.codes.items():
        found = [] if code == KEEP else _answering(files, name)
        if code != SKIP and found:
            found = _one_in_each_file(found, files, name, code)
        for series in found:
            own.mark_met(name)
            if codes.setdefault(series, code) != code:
                raise InputError(f"--horizon: {series.name} is given two meanings")
    return codes


def is_named(series: DatedSeries, among: Sequence[DatedSeries], own: OwnHeadings) -> bool:
    """Whether the user gives a horizon to just this series of a file."""
    names = [name for name, code in own.codes.items() if code != KEEP]
    return any(matching(among, name) == [series] for name in names)


def _answering(files: Files, name: str) -> list[DatedSeries]:
    """Semicolons part the steps of a name such as "survey.xlsx;Data;#2", unless it has them itself."""
    left = [series for _, own in files for series in own]
    if found := matching(left, name, whole=";" in name):
        return found
    file_of = {series: Path(place.split(", sheet ")[0]) for place, own in files for series in own}
    for step in name.split(";"):
        by_place = [
            series
            for series in left
            if heading_key(step) == heading_key(series.sheet or "")
            or step.strip() in (str(file_of[series]), file_of[series].name)
        ]
        left = by_place or matching(left, step)
    return left


def _one_in_each_file(
    found: list[DatedSeries], files: Files, name: str, code: str
) -> list[DatedSeries]:
    """A position may be any sheet's, so only words are settled in favour of inflation."""
    if "#" not in name:
        found = rivals.plainest(found)
    chosen = set(found)
    is_one_each = all(len(chosen.intersection(own)) <= 1 for _, own in files)
    if is_one_each and len({series.heading for series in found}) == 1:
        return found
    raise Undecided(
        f"{header_place(found[0])}: --horizon names {name!r}, which fits {len(found)} series. Give "
        "more of its heading, or its id, or put its file or sheet first, as in 'Data;#2'. "
        f"They are {listed(found)}",
        ["--horizon", f"NAME={code}"],
        mistaken=[name],
    )
