"""Headline and sectoral PCE inflation, from the publishers' price indices or from a user's."""

import csv
import re
from pathlib import Path

import numpy as np
import pandas as pd

from slowtrend.data.downloads.publishers import read_fred
from slowtrend.data.prices import annualised_growth, quarterly_levels
from slowtrend.data.quarterly import read_quarterly
from slowtrend.data.quarters import describe_quarters, quarter_index
from slowtrend.errors import InputError
from slowtrend.models.ucsv.model import OPENING_QUARTERS
from slowtrend.studies.ucsv.records import Prices
from slowtrend.studies.ucsv.setting_types import PriceSettings

BEA_FILE = "NipaDataQ.txt"
# Stems of the codes in NIPA Tables 2.3.4 and 2.3.5; RG is a price index and RC is spending.
_GOODS = ("DMOT", "DFDH", "DREQ", "DODG", "DFXA", "DCLO", "DGOE", "DONG")
_SERVICES = ("DHLC", "DTRS", "DRCA", "DFSA", "DIFS", "DOTS", "DNPI")
_HOUSING, _ENERGY, _FUEL = "DHUT", "DNRG", "DGOE"


def _read_bea(path: Path) -> pd.DataFrame:
    """The series that the sectors need. The file has a line for each series and quarter."""
    prices = [f"{stem}RG" for stem in (*_GOODS, *_SERVICES, _HOUSING, _ENERGY)]
    spending = [f"{stem}RC" for stem in (_HOUSING, _ENERGY, _FUEL)]
    found: dict[str, dict[str, float]] = {code: {} for code in (*prices, *spending)}
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        for number, line in enumerate(file, 1):
            code = line.partition(",")[0].strip('"')
            if code not in found:
                continue
            cells = next(csv.reader([line]))
            entry = re.fullmatch(
                r"(\d{4}Q[1-4])\|([\d,]*\d(?:\.\d+)?)", "|".join(cells[1:]).strip()
            )
            if not entry:
                cause = f"expected a code, a quarter and a number, not {line.strip()[:60]!r}"
                raise InputError(f"{path}, line {number}: {cause}")
            if entry[1] in found[code]:
                raise InputError(f"{path}, line {number}: {code} has {entry[1]} twice")
            found[code][entry[1]] = float(entry[2].replace(",", ""))
    if absent := [code for code, values in found.items() if not values]:
        raise InputError(f"{path}: no lines for the series {', '.join(absent)}")
    table = pd.DataFrame(found)
    table.index = pd.PeriodIndex(table.index, freq="Q")
    return table.reindex(pd.period_range(table.index.min(), table.index.max()))


def _growth(levels: pd.Series, place: str) -> pd.Series:
    return annualised_growth(quarterly_levels(levels, place)[0], log_units=True)


def _remainder(whole: pd.Series, part: pd.Series, share: pd.Series) -> pd.Series:
    """Inflation in what is left of an aggregate, by Törnqvist's formula solved for it."""
    weight = (share + share.shift()) / 2
    return (whole - weight * part) / (1 - weight)


def _bea_sectors(path: Path) -> pd.DataFrame:
    """Stock and Watson's 17 sectors: BEA's 16, with gas and electricity taken out of housing."""
    table = _read_bea(path)
    rates = {c[:-2]: _growth(table[c], f"{path}, {c}") for c in table if c.endswith("RG")}
    housing, energy, fuel = (table[f"{stem}RC"] for stem in (_HOUSING, _ENERGY, _FUEL))
    utilities = _remainder(rates[_ENERGY], rates[_FUEL], fuel / energy)
    columns = {f"{stem}RG": rates[stem] for stem in _GOODS}
    columns["housing"] = _remainder(rates[_HOUSING], utilities, (energy - fuel) / housing)
    columns["gas and electricity"] = utilities
    return pd.DataFrame(columns | {f"{stem}RG": rates[stem] for stem in _SERVICES})


def read_sectors(path: Path) -> pd.DataFrame:
    """Sectoral inflation, from BEA's file or from a table with a column for each price index.

    In a table, a column called PCE is the total, and no sector.
    """
    if path.name.lower() == BEA_FILE.lower():
        return _bea_sectors(path)
    table = read_quarterly(path, rates=False)
    levels = pd.DataFrame(table.columns, index=pd.PeriodIndex(table.quarters, freq="Q"))
    names = [name for name in levels if name.upper() != "PCE"]
    if not names:
        raise InputError(f"{path}: no column of sectoral prices")
    return pd.DataFrame({name: _growth(levels[name], f"{path}, {name}") for name in names})


def inflation(headline: Path, sectors: Path, settings: PriceSettings) -> Prices:
    """`quarters`, series `names` and (T, N) `inflation`, 400 Δ ln P, with headline first.

    `settings` has the `first` and `last` quarters, `first_origin`, and the most `series` to keep.
    """
    first, origin, last = map(
        quarter_index, (settings["first"], settings["first_origin"], settings["last"])
    )
    if not first + OPENING_QUARTERS <= origin <= last - 12:
        raise InputError(
            f"config key ucsv.data.first_origin: {settings['first_origin']} must be at least "
            f"{OPENING_QUARTERS} quarters after first, and 12 before last"
        )
    quarters = pd.period_range(settings["first"], settings["last"], freq="Q")
    parts = {
        headline: _growth(read_fred(headline), str(headline)).to_frame("headline"),
        sectors: read_sectors(sectors).iloc[:, : settings["series"] - 1],
    }
    for path, part in parts.items():
        for name, column in part.reindex(quarters).items():
            gaps = np.flatnonzero(column.isna())
            if gaps.size:
                raise InputError(
                    f"{path}: no {name} inflation for {describe_quarters(first + gaps)}. It needs "
                    "prices for that quarter and the one before; or change ucsv.data.first or last"
                )
    table = pd.concat([part.reindex(quarters) for part in parts.values()], axis=1)
    return {
        "quarters": list(map(str, quarters)),
        "names": list(table.columns),
        "inflation": table.to_numpy(),
        "first_origin": origin - first,
    }
