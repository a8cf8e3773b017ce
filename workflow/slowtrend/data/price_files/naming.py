"""A price series' name and source, for the title of a report."""

import re
from pathlib import Path

from slowtrend.data.tables.headings import heads_values
from slowtrend.data.tables.month_names import unaccented
from slowtrend.data.tables.series import DatedSeries

# FRED's and the ECB's files give a code and nothing else.
_KNOWN = {
    "CPIAUCSL": "US CPI",
    "CPIAUCNS": "US CPI",
    "CPILFESL": "US core CPI",
    "CPILFENS": "US core CPI",
    "PCEPI": "US PCE prices",
    "PCECTPI": "US PCE prices",
    "PCEPILFE": "US core PCE prices",
    "GDPCTPI": "US GDP prices",
    "GDPDEF": "US GDP deflator",
    "CP0000EZ19M086NEST": "Euro area HICP",
    "ICP.M.U2.Y.000000.3.INX": "Euro area HICP",
    "ICP.M.U2.N.000000.4.INX": "Euro area HICP",
    "HICP.M.U2.Y.000000.4F0.INX": "Euro area HICP",
    "ICP.M.U2.Y.XEF000.3.INX": "Euro area core HICP",
    "HICP.M.U2.Y.XEF000.4F0.INX": "Euro area core HICP",
}
_ABOUT_PRICES = re.compile(
    r"price|infla|prix|preis|preci|preco|prezz|fiyat|цен|物价|物價|物価|물가|\b(h?icp|cpi|ipca?|pce)\b"
)
_SOURCE = re.compile(r"(?:(?:data )?sources?|fuente|fonte|quelle|bron|kaynak) ?: ?(.+)|©(.+)", re.I)
_LONGEST = 100  # characters


def title_of(series: DatedSeries) -> str:
    """The heading, and a label or title that mentions prices if the heading does not."""
    for code in (series.heading, series.id, *series.labels):
        if code in _KNOWN:
            return _KNOWN[code]
    parts = [] if heads_values(series.heading) else [series.heading]
    if not _ABOUT_PRICES.search(unaccented(series.heading)):
        texts = [*series.labels, *series.titles[:3]]
        parts += [text for text in texts if _ABOUT_PRICES.search(unaccented(text))][:1]
    title = ", ".join(part.strip(" ;:") for part in parts if part)
    title = re.sub(r", \([^()]*\)$", "", title)  # a unit, from a second row of the header
    title = re.sub(r" ?; ", ", ", title) or Path(series.place.split(", sheet")[0]).stem
    return title if len(title) <= _LONGEST else title[:_LONGEST].rpartition(" ")[0] + "…"


def source_of(series: DatedSeries) -> str:
    """The publisher, if the file names one."""
    named = [f"{name}: {text}" for name, text in series.metadata.items()]
    for text in (*named, *series.titles):
        if match := _SOURCE.fullmatch(text):
            return (match[1] or match[2]).strip()[:_LONGEST]
    return ""
