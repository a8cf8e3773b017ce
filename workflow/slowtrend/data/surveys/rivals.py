"""Choosing among series that all state the same horizon.

A publisher's file asks "a year ahead" of many things: of wages as well as prices, of each age group
as well as of everyone, and for the median as well as the quartiles. The forecast of inflation is the
one whose headings speak of inflation and narrow it down the least.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

from slowtrend.data.surveys import wording
from slowtrend.data.tables.series import DatedSeries

T = TypeVar("T")


def prefer(candidates: Sequence[T], test: Callable[[T], object]) -> list[T]:
    """Those that pass the test, or all of them if none does."""
    return [each for each in candidates if test(each)] or list(candidates)


def own_words(series: DatedSeries) -> str:
    return " | ".join(series.labels)


def table_words(series: DatedSeries) -> str:
    return " | ".join([series.sheet or "", *series.titles[:8]])


def is_something_else(series: DatedSeries) -> bool:
    """By its own labels, or by its table's titles where nothing speaks of inflation."""
    if any(map(wording.is_something_else, series.labels)):
        return True
    around = table_words(series)
    if wording.is_about_inflation(own_words(series)) or wording.is_about_inflation(around):
        return False
    return wording.is_other_subject(around)


def about_inflation(candidates: Sequence[DatedSeries]) -> list[DatedSeries]:
    """Those whose labels speak of inflation; failing that, whose titles do; failing that, all."""
    in_labels = [each for each in candidates if wording.is_about_inflation(own_words(each))]
    return in_labels or prefer(
        candidates, lambda each: wording.is_about_inflation(table_words(each))
    )


def qualifiers(series: DatedSeries) -> frozenset[str]:
    labels = [label for label in series.labels if label != series.id]
    return wording.qualifiers([*labels, series.sheet or ""])


def plainest(rivals: Sequence[DatedSeries]) -> list[DatedSeries]:
    """The rivals that no other is plainer than. Of a mean and a median, that is the median."""
    left = about_inflation(prefer(rivals, lambda each: not is_something_else(each)))
    left = prefer(left, lambda each: not wording.is_core(own_words(each)))
    words = {each: qualifiers(each) for each in left}
    distinct = set(words.values())
    left = [each for each in left if not any(other < words[each] for other in distinct)]
    # The rows under one question may be the shares of its answers, and then their median.
    is_one_question = len({each.labels[:1] for each in left}) == 1 and not left[0].keys
    if len({words[each] for each in left}) > 1 and not is_one_question:
        return left
    return prefer(left, lambda each: wording.is_median(f"{own_words(each)} {each.sheet or ''}"))


def best_of_each(rivals: Mapping[T, Sequence[DatedSeries]]) -> dict[T, list[DatedSeries]]:
    """The plainest series for each target.

    What lost for one target loses for all. If core inflation is asked two years ahead and the
    headline only one year ahead, the core forecast is not taken for want of a rival.
    """
    best = {target: plainest(some) for target, some in rivals.items()}
    narrowing = {
        qualifiers(loser) - qualifiers(best[target][0])
        for target, some in rivals.items()
        for loser in some
        if loser not in best[target]
    } - {frozenset()}
    kept = {
        target: [x for x in some if not any(words <= qualifiers(x) for words in narrowing)]
        for target, some in best.items()
    }
    return {target: some for target, some in kept.items() if some} or best
