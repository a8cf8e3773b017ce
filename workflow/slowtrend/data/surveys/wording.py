"""What a survey's headings say in words: how far ahead, about what, and by which statistic.

A heading is first put into a few English words, so that one set of phrases serves every language.
A phrase counts only if it has one meaning. "Next year" may be the calendar year or the next twelve
months, and "5-year" the fifth year or the mean of five, so those are left for the user to say.
"""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from slowtrend.data.surveys.horizons import Horizon, find_horizon

# Each word of the phrases below, and its spellings without accents.
_SPELLINGS = {
    "1": "one un uno una um uma ein einem eins bir",
    "2": "two dos dois duas deux zwei due iki",
    "3": "three tres trois drei tre uc",
    "4": "four cuatro quatro quatre vier quattro",
    "5": "five cinco cinq funf cinque bes",
    "6": "six seis sechs sei",
    "10": "ten diez dix zehn dieci",
    "12": "twelve doce doze douze zwolf dodici",
    "18": "eighteen dieciocho dezoito",
    "24": "twentyfour veinticuatro",
    "36": "thirtysix",
    "60": "sixty sesenta sessenta",
    "year": "years yr yrs y ano anos an ans annee annees jahr jahre jahren anno anni yil ar jaar "
    "год года лет",
    "month": "months mth mths mo m mes meses mois monat monate monaten mese mesi ay manader "
    "maanden miesiecy mesicu месяц месяца месяцев",
    "quarter": "quarters qtr qtrs",
    "ahead": "out hence later adelante vista frente voraus sonra sonrasi sonrasinin framat sikt "
    "вперед",
    "in": "en em dentro dans tra fra через",
    "next": "coming following upcoming prox proximo proximos proxima proximas siguiente siguientes "
    "seguinte seguintes prochain prochains prochaines nachsten kommenden prossimi gelecek komende "
    "ближайшие следующие",
    "this": "current actual presente corriente corrente atual curso cari",
    "december": "dec diciembre dezembro decembre dezember dicembre end fin cierre sonu",
    "calendar": "calendario",
    "past": "last previous preceding ago perceived perception perceptions realized realised "
    "observed outturn ultimos pasados anteriores derniers letzten наблюдаемая",
    "mean": "average avg promedio media medio moyenne mittelwert durchschnitt ortalama",
    "median": "mediana mediane medyan медиана",
    "core": "underlying subyacente nucleo kern cekirdek",
}


def _without_accents(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold().replace("\u0131", "i"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


_ENGLISH = {
    spelling: word
    for word, spellings in _SPELLINGS.items()
    for spelling in _without_accents(spellings).split()
}

# The first phrase that fits is taken, and {0} stands for its number. None marks an unclear one.
_PHRASES = (
    (r"5 year 5 year", "y6-10"),
    (r"12 month after that", "m24"),
    (r"(?<!next )(?:5|6) (?:to )?10 year ahead", "y6-10"),
    (r"(?:\d+ (?:to|or|and) )\d+ (?:year|month|quarter)", None),
    (r"\d+ \d+ year", None),
    (r"next 12 month|12 next month|(?:over|during|for) the next year(?! \d)", "m12"),
    (r"(\d+) year mean(?! \d)|next (\d+) year|(\d+) next year", "avg{0}"),
    (r"(\d+) year (?:ahead|from now|time)|in (?!1 )(\d+) year", "y{0}"),
    (r"year ahead", "y1"),
    (r"next \d+ month", None),
    (r"(\d\d+) month (?:ahead|from now|time)|in (?!12 )(\d\d) month", "m{0}"),
    (r"december (?:\w+ )?(?:this year|year this)|this year december", "dec0"),
    (r"december (?:\w+ )?(?:next year|year next)|next year december", "dec1"),
    (r"this calendar year", "cal0"),
    (r"next calendar year", "cal1"),
    (r"next 4 quarter", "y1"),
    (r"(\d+) quarter ahead", "h{0}"),
    (r"this quarter", "h0"),
    (r"next quarter", "h1"),
)
# Only beside a word for expectations is "12 months" a horizon, and not the span of a past change.
_PHRASES_OF_EXPECTATIONS = ((r"1 year", "y1"), (r"(?:a|in) (\d\d) month|(12|24) month", "m{0}"))

_EXPECTATION = re.compile(
    r"\b(exp\b|expec|esperad|forecast|predict|projec|pronost|previs|anticip|erwart|attes|aspettat|"
    r"beklenti|forvant|verwacht|oczekiw|ocekav|ожида)"
)
_INFLATION = re.compile(
    r"\b(infl|enflasyon|инфляц|deflator|consumer price|price level|prices\b|prix|precios|precos|"
    r"(cpi|cpif|hicp|pce|ipc|ipca|inpc|ipch|kpi|kpif|vpi|hvpi|tufe)\b)"
)
_OTHER_SUBJECT = re.compile(
    r"\b(gdp(?! deflator| price)|gnp|pib|bip|output|unemploy|desemple|desemprego|"
    r"wage|salar|earning|income|spending|exchange|cambio|interes|yield|policy rate|cash rate|"
    r"selic|tpm|house\b|housing|home\b|rent\b|stock|oil|gas\b|gasoline|food|ppi|producer|risk premi)"
)
_NO_FORECAST = re.compile(
    r"\b(past|percentil|quartil|cuartil|decil|p \d\d\b|uncertain|disagree|dispers|distribu|probab|"
    r"std|sd\b|stdev|deviation|desvi|sapma|varian[cz]|min\b|max\b|minim|maxim|lower|upper|"
    r"count\b|number|numero|share|proportion|balance|net\b|error|revision|"
    r"target\b(?! period| month| quarter| year))"
)
_NOT_ANNUALISED = re.compile(r"\b(year|annual|december|yoy|qoq|q q|quarter on quarter)\b")
_MONTHLY_CHANGE = re.compile(r"\b(monthly|mensal|mensual|mensuel|aylik|mom|month (on )?month)")
_YEARLY_CHANGE = re.compile(r"\b(annual|anual|interanual|yillik|yoy|year (on )?year|12 month)\b")

# Words that narrow nothing down, beside those of the phrases.
_PLAIN = frozenset(
    "of the for from now to over and de del la el los las para do da dos no rate rates tasa taxa "  # noqa: SIM905
    "annual anual percent growth change total headline all overall general items data simple "
    "survey value time".split()
)


def in_english(text: str) -> str:
    """The text's words and numbers in lower case, with those that matter here translated.

    Several labels may be given as one text, with " | " between them.
    """
    return " | ".join(map(_translated, text.split(" | ")))


@lru_cache(maxsize=2**14)
def _translated(text: str) -> str:
    plain = re.sub(r"(twenty|thirty)[- ]", r"\1", _without_accents(text[:400]))
    plain = re.sub(r"^\W*[a-z]{0,2}\.?\d+[a-z]?[.):] ", "", plain)  # a question's number: "B2. "
    return " ".join(_ENGLISH.get(word, word) for word in re.findall(r"\d+|[^\W\d_]+", plain))


def stated_horizon(label: str, context: str = "") -> Horizon | None:
    """The one horizon that a label states, such as "2 years out". `context` is the text around it."""
    words = in_english(label)
    if not re.search(r"year|month|quarter", words):
        return None
    all_words = f"{words} | {in_english(context)}"
    phrases = _PHRASES + (_PHRASES_OF_EXPECTATIONS if _EXPECTATION.search(all_words) else ())
    for phrase, code in phrases:
        if not (match := re.search(rf"\b(?:{phrase})\b", words)):
            continue
        rest = f"{words[: match.start()]} | {words[match.end() :]}"
        number = next(filter(None, match.groups()), "")
        horizon = find_horizon(code.format(number)) if code else None
        return horizon if horizon and _stands_alone(horizon, rest, all_words) else None
    return None


def _stands_alone(horizon: Horizon, rest: str, all_words: str) -> bool:
    """Whether the rest of a heading leaves the phrase's meaning as it is."""
    spans = set(re.findall(r"\b\d+ (?:year|month|quarter)\b", rest))
    if spans - {"12 month"}:  # which is only the span of the change
        return False
    if horizon.kind == "h":
        return not _NOT_ANNUALISED.search(all_words.replace("annual rate", ""))
    if horizon.kind == "m":
        return horizon.number >= 12
    if horizon.kind == "y" and horizon.number > 1:
        return "over" not in rest.split()  # "over the ten years ahead" is their mean
    return horizon.kind != "cal" or "december" not in rest


def mentions_time(label: str) -> bool:
    """Whether a label seems to speak of a horizon, clearly or not."""
    return bool(re.search(r"\b(year|month|quarter|ahead|long|short)\b", in_english(label)))


def is_about_expectations(text: str) -> bool:
    return bool(_EXPECTATION.search(in_english(text)))


def is_about_inflation(text: str) -> bool:
    return bool(_INFLATION.search(in_english(text)))


def is_other_subject(text: str) -> bool:
    return bool(_OTHER_SUBJECT.search(in_english(text)))


def is_something_else(text: str) -> bool:
    """Whether a label names another variable, the past, or a statistic of the answers' spread."""
    return is_other_subject(text) or bool(_NO_FORECAST.search(in_english(text)))


def is_core(text: str) -> bool:
    return "core" in in_english(text).split()


def is_median(text: str) -> bool:
    return "median" in in_english(text).split()


def is_bare_statistic(text: str) -> bool:
    return in_english(text) in ("mean", "median")


def says_monthly_change(text: str) -> bool:
    return bool(_MONTHLY_CHANGE.search(in_english(text)))


def says_yearly_change(text: str) -> bool:
    return bool(_YEARLY_CHANGE.search(in_english(text)))


def qualifiers(labels: Iterable[str]) -> frozenset[str]:
    """The words that narrow a forecast down, such as a country, an age group or "core"."""
    found = set()
    for label in labels:
        if re.fullmatch(r"[A-Z]{2,3}", label):  # DE is Germany, and not the Spanish "of"
            found.add(label)
        else:
            found.update(filter(_narrows, in_english(label).split()))
    return frozenset(found)


def _narrows(word: str) -> bool:
    if word == "core":
        return True
    is_plain = word in _SPELLINGS or word in _PLAIN or word.isdigit() or len(word) == 1
    return not (is_plain or word.startswith("infl") or _EXPECTATION.match(word))
