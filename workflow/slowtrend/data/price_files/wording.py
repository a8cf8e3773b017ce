"""What a series' headings and metadata say that it holds."""

import re
import unicodedata
from collections.abc import Sequence

PREVIOUS_PERIOD = "previous period"  # monthly or quarterly, as the rows are
UNUSABLE = "unusable"

# The first to fit wins: "price index, change on the year" is no index, and "q/q annualised" no q/q.
_WORDS = {
    UNUSABLE: r"moving (12.months? )?average|mv12|12.months? average rate|\bytd\b|year.to.date|"
    r"acumulad[oa] no ano|(december|dec\.?) of (the )?previous year|^(log|ln)[ _(]",
    "annualised": r"(?<!not )(?<!non.)(?<!un)(?<!non)annuali[sz]|saar\b|at (an )?annual rates?|"
    r"adjusted annual rate|compounded annual|_[pc]ca\b|rythme annuel|anualizad",
    "year-on-year": r"\by[/_ -]?o?[/_ -]?y\b|_yoy|yoy_|year.(on|over|to).year|"
    r"\b(12|twelve).?(month|mo\b|m\b|meses|mois)|"
    r"annual (rate|change|inflation|growth|percent|%|variation)|(same|corresponding) (period|month|quarter)|"
    r"(previous|preceding|last|prior) year|year (ago|earlier)|(four|4).quarter|glissement annuel|"
    r"variation annuelle|sur un an|vorjahr|(variacion|variacao|tasa|taxa) anual|interanual|homologa|"
    r"tendenzial|jaarmutatie|yillik|\.anr\b|\brch_a\b|_pc1\b|^gy$|659n\b",
    "quarterly": r"\bq[/_ -]?o?[/_ -]?q\b|_qoq|qoq_|quarter.(on|over|to).quarter|"
    r"(previous|preceding|prior) quarter|"
    r"quarterly (rate|change|growth|percent|%)|vorquartal|variation trimestrielle",
    "monthly": r"\bm[/_ -]?o?[/_ -]?m\b(?!\d)|_mom|mom_|month.(on|over|to).month|"
    r"(previous|preceding|prior) month|"
    r"monthly (rate|change|inflation|growth|percent|%|variation)|\b1.month (percent|%)|vormonat|"
    r"variation(s)? mensuelle|(variacion|variacao|var\.) ?(% )?mens[ua]a?l|congiuntural|"
    r"maandmutatie|\brch_m\b|\.mor\b",
    PREVIOUS_PERIOD: r"(previous|preceding|prior) period|period.(on|over).period|_pch\b|^g1$|657n\b|"
    r"(not|non).?annuali[sz]",
    "index": r"index|indice|indeks|= ?100|\.inx\b|\bi(05|15|25|96)\b|\blevel\b",
}
_UNADJUSTED = (
    r"(not|non|neither|sem|sin).{0,3}(seasonal|ajust)|unadjusted|"
    r"\bnsa\b|_nsa|^original$|\.u2\.n\.|\bbrut\b|^cuur"
)
_ADJUSTED = (
    r"seasonally.adjusted|saisonbereinigt|desestacionaliz|"
    r"\bs[ac]\b|_sa\b|_sa_|saar\b|\bcvs\b|\.u2\.y\.|^cusr"
)


def _plain(texts: Sequence[str]) -> list[str]:
    return [
        unicodedata.normalize("NFKD", x[:400]).encode("ascii", "ignore").decode().lower()
        for x in texts
    ]


def stated_values(texts: Sequence[str]) -> str | None:
    """One of `record.VALUES`, `PREVIOUS_PERIOD` or `UNUSABLE`; None if the texts do not say."""
    plain = _plain(texts)
    return next(
        (kind for kind, words in _WORDS.items() if any(re.search(words, x) for x in plain)), None
    )


def is_ratio(texts: Sequence[str]) -> bool:
    """Whether a change is given as an index, as in "same month of the previous year = 100"."""
    return any(
        re.search(r"(?<!base )(year|month|quarter|period) ?= ?100", x) for x in _plain(texts)
    )


def stated_adjustment(texts: Sequence[str]) -> bool | None:
    """Whether the series is said to be seasonally adjusted; None if the texts do not say."""
    for words, answer in ((_UNADJUSTED, False), (_ADJUSTED, True)):
        if any(re.search(words, text) for text in _plain(texts)):
            return answer
    return None
