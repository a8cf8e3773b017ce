"""Comparing headings, and the words that mark a column of dates, of values or of flags."""

import re
from functools import lru_cache

from slowtrend.data.tables.month_names import unaccented

_DATE_WORDS = (
    "date dates quarter quarters qtr q yearquarter yq period periods timeperiod time month months "
    "observationdate surveydate round survey qdate tq year yr yyyy yyyymm yearmonth refdate day "
    "referenceperiod referencemonth obsdate half semester datum zeit zeitraum monat jahr quartal "
    "periode perioden mois annee trimestre fecha periodo mes ano anio data mese anno maand jaar "
    "kwartaal tid manad maned ar kvartal rok miesiac okres obdobi mesic tarih donem ay yil bulan "
    "tahun дата период месяц год квартал 年 月 年月 时间 日期 月份 時間 時点 시점 날짜"
)
_DATE_HEADINGS = frozenset(unaccented(_DATE_WORDS).split())
_ANOTHER_DATE = re.compile(
    r"releas|realtime|updat|publi|vintage|revis|retriev|download|extract|modif|creat|asof|"
    r"target|forecast|horizon|series(start|end)|baseper|baseyear|actualiz|atualiz|divulg|miseajour|"
    r"veroffent"
)
_VALUE = re.compile(
    r"(obs(ervation)?)?values?|valeur|wert|valore?|waarde|v|wartosc|hodnota|значение"
)
_ABOUT_A_VALUE = re.compile(
    r"status|flag|note|comment|^conf|decimals|update|symbol|^codes?$|prebreak|unitmult"
)
_ID = re.compile(
    r"(time)?(series?)?(id|code|key)|cdid|idbank|mnemonic|vector|ticker|.*(item|indicator)code"
)


@lru_cache(maxsize=2**16)
def heading_key(heading: str) -> str:
    """A heading without its case, accents, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", unaccented(heading[:200]))


def before_bracket(heading: str) -> str:
    """A heading without its unit: "h1" for "h1 (%)"."""
    return re.split(r"[(\[]", heading)[0]


def heads_dates(heading: str) -> bool:
    """Whether this is a usual heading for the dates of a table's rows."""
    return heading_key(before_bracket(heading)) in _DATE_HEADINGS


def heads_other_dates(heading: str) -> bool:
    """Whether dates under this heading are of a release or a target, and not of the row itself."""
    return bool(_ANOTHER_DATE.search(heading_key(heading)))


def heads_values(heading: str) -> bool:
    """Whether this marks the one column of values in a long table, and so names no series."""
    return bool(_VALUE.fullmatch(heading_key(heading)))


def heads_flags(heading: str) -> bool:
    """Whether a column describes single values, as a status or a footnote does."""
    return bool(_ABOUT_A_VALUE.search(heading_key(heading)))


def heads_ids(heading: str) -> bool:
    return bool(_ID.fullmatch(heading_key(heading)))
