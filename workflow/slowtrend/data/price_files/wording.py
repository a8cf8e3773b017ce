"""What a series' headings and metadata say that it holds."""

import re
from collections.abc import Sequence

from slowtrend.data.price_files.record import RATIOS
from slowtrend.data.tables.month_names import unaccented

PREVIOUS_PERIOD = "previous period"  # monthly or quarterly, as the rows are
CHANGE = "change"  # over a span that is not said
UNUSABLE = "unusable"
HINTS = ("index", CHANGE)  # a "consumer price index" may well be given as its changes

# The first to fit wins: "price index, change on the year" is no index, and "q/q annualised" no q/q.
_WORDS = {
    UNUSABLE: (
        r"moving (12.months? )?average|mv12|12.months? average rate|\bytd\b|year.to.date",
        r"acumulad[oa] (no|en el|en lo que va del?) ano|variacion acumulada(?!.*12)|\bno ano\b|ano corrido",
        r"^(log|ln)[ _(]",
        r"(december|dec\.?) (of )?(the )?(previous|last) year|since (last )?december",
        r"grudzien poprzedniego|narastajac|к декабрю|с начала года|до грудня|累计|yilin aralik",
    ),
    "annualised": (
        r"(?<!not )(?<!non.)(?<!un)(?<!non)annuali[sz]|saar\b|at (an )?annual rates?",
        r"adjusted annual rate|compounded annual|_[pc]ca\b|rythme annuel|anualizad|m158sfrb|年率",
    ),
    "year-on-year": (
        r"\by[/_ -]?o?[/_ -]?y\b|_yoy|yoy_|year.(on|over|to).year|\br/r\b|\bг/г\b",
        r"\b(12|twelve|doce|doze).?(month|mo\b|m\b|meses|mois|mesi|maned|manad)|(four|4).quarter",
        r"annual (rate|change|inflation|growth|percent|%|variation)|yearly (change|rate|inflation)",
        r"(same|corresponding) (period|month|quarter)|(previous|preceding|last|prior) year",
        r"year (ago|earlier)|glissement annuel|variation annuelle|sur un an|vorjahr",
        r"(variacion|variacao|tasa|taxa|inflacion|var\.?) ?(% )?anual|interanual|homologa",
        r"ano anterior|tendenzial|jaarmutatie|yillik|aret før|onceki yilin|arsforandring|vuosimuutos",
        r"(poprzedniego|ubieglego) roku|roku poprzedniego|predchoziho roku|mezirocn|elozo ev",
        r"(предыдущего|прошлого) года|попереднього року|同比|上年同|前年同|전년\s?동|年增率",
        r"\.anr\b|\brch_a\b|_pc1\b|^gy$|659n\b|^v_i_a_|^agrwth$",
    ),
    "quarterly": (
        r"\bq[/_ -]?o?[/_ -]?q\b|_qoq|qoq_|quarter.(on|over|to).quarter",
        r"(previous|preceding|prior) quarter|quarterly (rate|change|growth|percent|%)|vorquartal",
        r"variation trimestrielle|(variacion|variacao) trimestral|poprzedni kwartal",
        r"предыдущему кварталу",
    ),
    "monthly": (
        r"\bm[/_ -]?o?[/_ -]?m\b(?!\d)|_mom|mom_|month.(on|over|to).month|\bм/м\b",
        r"(previous|preceding|prior|last) month|\b1.month (percent|%)|vormonat",
        r"monthly (rate|change|inflation|growth|percent|%|variation)|variations? mensuelle",
        r"(variacion|variacao|inflacion|var\.?) ?(% )?mens[ua]a?l|% a\.m\.|mes anterior|\bno mes\b",
        r"congiuntural|maandmutatie|manadsforandring|maneden før|manedsendring|aylik degisim|onceki aya",
        r"poprzedni miesiac|miesiac poprzedni|predchozi mesic|mezimesicn|elozo ho",
        r"предыдущ\w+ месяц|попереднього місяця|上月|前月|전월|\brch_m\b|\.mor\b|^v_m_",
    ),
    PREVIOUS_PERIOD: (
        r"(previous|preceding|prior) period|period.(on|over).period|_pch\b|^g1$|657n\b",
        r"(not|non).?annuali[sz]|periodo anterior|poprzedni okres|okres poprzedni|环比|前期比",
        r"предыдущему периоду",
    ),
    CHANGE: (r"%|percent|\bchange|variacion|variacao|variation|veranderung|\brate\b",),
    "index": (
        r"index|indice|indeks|endeks|индекс|індекс|指数|指數|지수|= ?100|\blevel\b|^nivel$",
        r"\.inx\b|\bi(05|15|25|96)\b|\bidx",
    ),
}
_PATTERNS = {kind: re.compile(unaccented("|".join(words))) for kind, words in _WORDS.items()}
_BASE = re.compile(r"\d{4}\w{0,4}\)? ?= ?100|base\D{0,12}\d{4}|\bidx\d{4}|\bi(05|15|25|96)\b")
_UNADJUSTED = (
    r"(not|non|neither|sem|sin).{0,3}(seasonal|ajust)|unadjusted|"
    r"\bnsa\b|_nsa|^original$|\.u2\.n\.|\bbrut\b|^cuur"
)
_ADJUSTED = (
    r"seasonally.adjusted|saisonbereinigt|desestacionaliz|"
    r"\bs[ac]\b|_sa\b|_sa_|saar\b|\bcvs\b|\.u2\.y\.|^cusr|"
    r"^(cpi[a-z]{3}sl|pce(ct)?pi(lfe)?|gdpctpi|gdpdef)(_\w+)?$"  # FRED's
)


def _plain(texts: Sequence[str]) -> list[str]:
    return [unaccented(text[:400]) for text in texts]


def stated_values(texts: Sequence[str]) -> str | None:
    """A key of `_WORDS`, or None if the texts do not say what the series holds."""
    plain = _plain(texts)
    plain += [text.replace("_", " ") for text in plain if "_" in text]
    for kind, pattern in _PATTERNS.items():
        if any(map(pattern.search, plain)):
            return kind
    return None


def readings_that_fit(stated: str | None, frequency: str) -> set[str]:
    """The keys of `record.VALUES` that agree with what is stated, for rows "M" or "Q".

    A change may be written as a percentage or as a ratio around 100, so both fit.
    """
    own = "monthly" if frequency == "M" else "quarterly"
    if stated in (None, UNUSABLE) or (stated == "monthly" and frequency != "M"):
        return set()
    if stated == "index":
        return {"index", *RATIOS.values()}
    if stated == CHANGE:
        return {own, "annualised", "year-on-year", *RATIOS.values()}
    kind = own if stated == PREVIOUS_PERIOD else stated
    return {kind, RATIOS[kind]} if kind in (own, "year-on-year") else {kind}


def names_a_change(texts: Sequence[str]) -> bool:
    """Whether the series is called a change, and not merely a rate or a percentage."""
    return any(re.search(r"\bchange|varia[ct]|veranderung", text) for text in _plain(texts))


def names_a_base(texts: Sequence[str]) -> bool:
    """Whether an index is given a base year, as in "2015 = 100"."""
    return any(map(_BASE.search, _plain(texts)))


def stated_adjustment(texts: Sequence[str]) -> bool | None:
    """Whether the series is said to be seasonally adjusted; None if the texts do not say."""
    for words, answer in ((_UNADJUSTED, False), (_ADJUSTED, True)):
        if any(re.search(words, text) for text in _plain(texts)):
            return answer
    return None
