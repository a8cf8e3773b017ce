"""The briefing's words. Each claim is made only if the bands, as they are printed, bear it out."""

from collections.abc import Mapping

from slowtrend.measure.briefing.measures import Measure, measures_of, stale_among, yearly_inflation
from slowtrend.measure.briefing.record import Briefing
from slowtrend.report.periods import in_words, last_month, months_in
from slowtrend.report.text import listing, number

_SURE, _PROBABLE = 0.95, 0.8  # the probabilities that "above" and "probably above" need
_CLOSE = 0.3  # points: a band that lies this near the target on both sides is "close to" it
_LEAST_COVERAGE = 0.68  # narrower bands can be apart by chance


def rate(value: float, digits: int = 1) -> str:
    return f"{number(value, digits)}%"


def target_rate(target: float) -> str:
    """The target as it was given, such as "2%" or "2.25%"."""
    return f"{target:g}%".replace("-", "−")


def signed(points: float, digits: int = 2) -> str:
    """With a plus or a minus, unless it rounds to zero."""
    text = number(points, digits)
    return f"+{text}" if round(points, digits) > 0 else text


def standing(measure: Measure, target: float) -> str:
    """Where the measure stands, as words that go before "the target".

    A side is named only if the whole band, exact and rounded, is on that side of the target, and
    that side is probable too. The last matters when the user asks for a narrow band.
    """
    above = measure.probability_above
    if min(measure.lower, round(measure.lower, 1)) > target:
        side, probability = "above", _PROBABLE if above is None else above
    elif max(measure.upper, round(measure.upper, 1)) < target:
        side, probability = "below", _PROBABLE if above is None else 1 - above
    else:
        side, probability = "", 0.0
    if probability >= _SURE:
        return side
    if probability >= _PROBABLE:
        return f"probably {side}"
    if target - _CLOSE <= measure.lower and measure.upper <= target + _CLOSE:
        return "close to"
    return "not clearly above or below"


def direction(measure: Measure, coverage: float) -> str | None:
    """Whether it has "risen" or "fallen" in a year; None unless the two dates' bands are apart.

    They must be apart both as first estimated and with hindsight.
    """
    year = 12 // months_in(measure.period)
    paths = (measure.filtered, measure.smoothed)
    if coverage < _LEAST_COVERAGE or len(measure.filtered) <= year:
        return None
    if all(path["lower"].iloc[-1] > path["upper"].iloc[-1 - year] for path in paths):
        return "risen"
    if all(path["upper"].iloc[-1] < path["lower"].iloc[-1 - year] for path in paths):
        return "fallen"
    return None


def opening(briefing: Briefing) -> str:
    """The one or two sentences that answer the question, or that refuse to."""
    if briefing.objections:
        return f"Do not quote this estimate, because {listing(list(briefing.objections))}."
    lead, *others = measures_of(briefing)
    name = lead.label
    if lead.role == "anchor":
        name += ", where forecasters expect inflation to settle,"
    level = (
        f"{name} was about {rate(lead.median)} in {in_words(lead.period)}, "
        f"{standing(lead, briefing.target)} the {target_rate(briefing.target)} target"
    )
    moved = direction(lead, briefing.coverage)
    if moved:
        level += f", and has probably {moved} over the past year"
    if others:
        anchor = others[0]
        return (
            f"{level}. Forecasters expect inflation to settle at about {rate(anchor.median)}, "
            f"{standing(anchor, briefing.target)} the target."
        )
    inflation = yearly_inflation(briefing)
    if inflation.empty:
        return f"{level}."
    period = in_words(inflation.index[-1])
    return f"Inflation was {rate(inflation.iloc[-1])} in the year to {period}. {level}."


def dateline(briefing: Briefing) -> str:
    """How far the data go, such as "Prices to April 2026, surveys to Q1 2026"."""
    ends = []
    for role, words in (("prices", "Prices"), ("survey", "surveys")):
        periods = [source["last"] for source in briefing.sources if source["role"] == role]
        if periods:
            ends.append(f"{words} to {in_words(max(periods, key=last_month))}")
    return ", ".join(ends)


def subject(measure: Measure) -> str:
    """The measure's name within a sentence."""
    return "the anchor" if measure.key == "anchor" else measure.label.lower()


def movement(measure: Measure, points: float) -> str:
    """How the estimate, as against the thing itself, has changed. That needs no band."""
    if round(points, 2) == 0:
        return f"The estimate of {subject(measure)} is unchanged."
    verb = "rose" if points > 0 else "fell"
    return f"The estimate of {subject(measure)} {verb} by {number(abs(points), 2)} points."


def comparison(briefings: Mapping[str, Briefing]) -> str:
    """A sentence for each kind of leading measure, which groups the named results by standing."""
    groups: dict[str, dict[str, list[str]]] = {"underlying": {}, "anchor": {}}
    stale = stale_among(briefings)
    for name, briefing in briefings.items():
        if not briefing.objections:
            lead = measures_of(briefing)[0]
            label = f"{name} (as of {in_words(lead.period)})" if name in stale else name
            groups[lead.role].setdefault(standing(lead, briefing.target), []).append(label)
    found = []
    for role, by_standing in groups.items():
        clauses = [f"{words} target for {listing(names)}" for words, names in by_standing.items()]
        if clauses:
            start = "Underlying inflation is" if role == "underlying" else "The anchor is"
            found.append(f"{start} {'; '.join(clauses)}.")
    return " ".join(found) or "None of these estimates may be quoted."
