"""Questions that a survey asks again each time, and their codes: h1, y2, avg10, cal0, dec1."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from slowtrend.data.surveys.targets import Target
from slowtrend.data.tables.headings import heading_key
from slowtrend.errors import InputError

LONGEST_YEARS = 30
SKIP, KEEP = "skip", "keep"
# What `--horizon` can say of a whole survey. A month as a target is on a year earlier or on the month
# before. A year is average on average, or December on December. Values may be fractions of one.
SETTINGS = {"months": ("yoy", "mom"), "years": ("cal", "dec"), "values": ("fractions",)}
CODES = (
    "hN (the quarter N ahead), yN (the Nth year ahead), avgN (the next N years), calN or decN "
    "(this calendar year + N, average on average or December on December), mN (the twelve "
    "months that end N months ahead), or momN (the month N ahead, on the month before)"
)

_CODE = re.compile(
    r"(h|y|avg|cal|dec|mom|m|q4cal|q4avg)[ _.+]?(\d{1,3})(?:(?:-|to)(\d{1,3}))?", re.ASCII
)
_RANGES = {  # of N
    "h": range(4 * LONGEST_YEARS + 1),
    **dict.fromkeys(("m", "mom"), range(12 * LONGEST_YEARS + 1)),
    **dict.fromkeys(("y", "avg", "q4avg"), range(1, LONGEST_YEARS + 1)),
    **dict.fromkeys(("cal", "dec", "q4cal"), range(LONGEST_YEARS + 1)),
}


class Horizon(NamedTuple):
    """A code's letters and number. `h` and `y` may run on to `last`, as in y6-10."""

    kind: str
    number: int
    last: int | None = None

    @property
    def code(self) -> str:
        return f"{self.kind}{self.number}" + ("" if self.last is None else f"-{self.last}")

    def target(self, month: int) -> Target:
        """What the question means in a survey of that month."""
        quarter, year, n = month // 3, month // 12, self.number
        match self.kind:
            case "h":
                return Target.quarters(quarter + n, quarter + (self.last or n))
            case "y":
                return Target.quarters(quarter + 4 * n - 3, quarter + 4 * (self.last or n))
            case "avg":
                return Target.quarters(quarter + 1, quarter + 4 * n)
            case "cal":
                return Target.year(year + n)
            case "dec":
                return Target.month(12 * (year + n) + 11)
            case "q4cal":
                return Target.quarters(4 * (year + n), 4 * (year + n) + 3)
            case "q4avg":
                return Target.quarters(4 * year, 4 * (year + n) - 1)
            case "mom":
                return Target(month + n, 1, 1)
        return Target.month(month + n)

    @property
    def meaning(self) -> str:
        """A phrase that follows "a forecast of"."""
        n, last = self.number, self.last or self.number
        year = {0: "this calendar year", 1: "next calendar year"}.get(
            n, f"the calendar year {n} years ahead"
        )
        match self.kind:
            case "h" if last > n:
                return f"mean inflation from {n} to {last} quarters ahead"
            case "h":
                near = {0: "the survey's own quarter", 1: "the next quarter"}
                return f"inflation in {near.get(n, f'the quarter {n} ahead')}, at an annual rate"
            case "y" | "avg" if last == 1:
                return "mean inflation over the next four quarters"
            case "y":
                return f"mean inflation from {4 * n - 3} to {4 * last} quarters ahead"
            case "avg":
                return f"mean inflation over the next {n} years"
            case "cal":
                return f"inflation in {year}, average on average"
            case "dec":
                return f"inflation in {year}, December on December"
            case "q4cal":
                return f"inflation in {year}, fourth quarter on fourth quarter"
            case "q4avg":
                return f"mean inflation over {n} calendar years, starting with this one"
            case "mom":
                near = {0: "the survey's own month", 1: "the next month"}
                return f"inflation in {near.get(n, f'the month {n} ahead')}, on the month before"
        return f"inflation over the twelve months that end {n} months after the survey's date"


def find_horizon(text: str) -> Horizon | None:
    """The horizon that `text` is the code of, if it is one."""
    match = _CODE.fullmatch(text.strip().lower())
    if not match:
        return None
    kind, number, last = match[1], int(match[2]), int(match[3] or match[2])
    if number not in _RANGES[kind] or last not in _RANGES[kind] or last < number:
        return None
    if last == number:
        return Horizon(kind, number)
    return Horizon(kind, number, last) if kind in ("h", "y") else None


def parse_horizon(text: str) -> Horizon:
    """As `find_horizon`, but what is no code is refused."""
    if horizon := find_horizon(str(text)):
        return horizon
    raise InputError(
        f"{str(text)[:40]!r} is not a horizon. Write {CODES}, up to {LONGEST_YEARS} years ahead"
    )


def horizon_of_heading(heading: str) -> Horizon | None:
    """The horizon that a heading such as "h1 (%)" names, unless it may well mean something else.

    M2 is money, and Dec25 a date. As the value of `--horizon`, both are codes.
    """
    horizon = find_horizon(re.split(r"[(\[]", heading)[0])
    if horizon is None or (horizon.kind == "m" and horizon.number < 5):
        return None
    return None if horizon.kind in ("cal", "dec") and horizon.number > 10 else horizon


class OwnHeadings:
    """What the user says that columns mean. It keeps track of the names that were never met.

    Attributes:
        codes: under each name as it was typed, a horizon's code, `skip`, `keep`, or `baseN` for
            the price level N months before the survey.
        settings: those of `SETTINGS` that the user gives.
        unmet: the names that nothing has matched so far.
    """

    def __init__(self, given: Mapping[str, str] | Iterable[str] | None) -> None:
        """From {"Two years out": "y2"}, or ["Two years out=y2"]."""
        if isinstance(given, Mapping):
            given = [f"{name}={code}" for name, code in given.items()]
        self.codes: dict[str, str] = {}
        self.settings: dict[str, str] = {}
        self.unmet: dict[str, str] = {}
        for pair in [given] if isinstance(given, str) else given or ():
            name, _, code = (part.strip() for part in str(pair).rpartition("="))
            if not name:
                raise InputError(f"--horizon {pair!r}: write it like 'Two years out=y2'")
            if code.lower() in SETTINGS.get(name.lower(), ()):
                meanings, name, code = self.settings, name.lower(), code.lower()
            else:
                meanings, code = self.codes, _checked_code(code, pair)
            name = self.unmet.setdefault(signed_key(name), name)
            if meanings.setdefault(name, code) != code:
                raise InputError(f"--horizon: {name!r} is given two meanings")

    def __contains__(self, heading: str) -> bool:
        return self._name(heading) is not None

    def meet(self, heading: str) -> Horizon | None:
        """The horizon given for a heading that is among these; None if it is to be skipped."""
        name = self._name(heading) or heading
        self.mark_met(name)
        return find_horizon(self.codes[name])

    def mark_met(self, name: str) -> None:
        self.unmet.pop(signed_key(name), None)

    def _name(self, heading: str) -> str | None:
        names = {signed_key(name): name for name in self.codes}
        before_bracket = re.split(r"[(\[]", heading)[0]
        return names.get(signed_key(heading)) or names.get(signed_key(before_bracket))


def months_before(code: str) -> int | None:
    """The N of the code `baseN`, which is 0 if it is left out. None for any other code."""
    match = re.fullmatch(r"base(\d{0,2})", code)
    return int(match[1] or 0) if match else None


def signed_key(heading: str) -> str:
    """Case and punctuation do not count, but t-1 is not t+1, and #2 is not 2."""
    parts = re.split(r"([+#])", heading)
    return "".join(part if part in ("+", "#") else heading_key(part) for part in parts)


def _checked_code(code: str, pair: str) -> str:
    if code.lower() in (SKIP, KEEP) or months_before(code.lower()) is not None:
        return code.lower()
    try:
        return parse_horizon(code).code
    except InputError as error:
        raise InputError(f"--horizon {pair!r}: {error}") from None
