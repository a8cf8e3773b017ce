"""Every fit behind the paper, from the publishers' files, and their stored form."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from slowtrend.common.files import read_json, write_json
from slowtrend.data.downloads.publishers import read_fred
from slowtrend.errors import InputError, InputWarning
from slowtrend.studies.news_noise.fit import AUTOREGRESSIVE, Fit, estimate
from slowtrend.studies.news_noise.measures import Measures, from_levels
from slowtrend.studies.news_noise.model import STATIC, Orders
from slowtrend.studies.news_noise.vintages import COMPONENTS, EXTRACT, PAPER_DATE, TODAY, on_alfred

FIRST, BREAK, LAST = "1978Q1", "1984Q3", "2002Q4"
SPECIFICATIONS = {
    "static": STATIC,
    "common_only": Orders((1, 0), (0, 0), (0, 0)),
    "dynamic": AUTOREGRESSIVE,
    "common_ar2": Orders((2, 0), (1, 0), (1, 0)),
    "arma": Orders((1, 1), (1, 1), (1, 1)),
}


@dataclass(frozen=True)
class Study:
    """
    Attributes:
        fits: each of `SPECIFICATIONS` on the paper's sample. With today's vintage at hand, also the
            dynamic model on it: `revised` (the paper's quarters), `latest` (to the latest quarter,
            less those excluded) and `latest_all` (with none excluded).
        paper_vintage: False if today's data had to stand in for those of September 2007.
    """

    fits: dict[str, Fit]
    paper_vintage: bool


def run_study(files: Sequence[Path], *, exclude: Sequence[str], starts: int, seed: int) -> Study:
    """`files` come from `vintages.choose_files`; `exclude` lists quarters of today's vintage."""
    paths = {path.name: path for path in files}
    today = _growth({name[:3]: paths[name] for name in TODAY}) if TODAY[0] in paths else None
    old = _paper_vintage(paths)
    replicated = old or today
    if replicated is None:
        raise InputError(
            f"news_noise: neither the 2007 vintage nor {' and '.join(TODAY)} is usable"
        )

    def fit(measures: Measures, orders: Orders = AUTOREGRESSIVE, **options: Any) -> Fit:
        return estimate(measures, orders, break_quarter=BREAK, starts=starts, seed=seed, **options)

    sample = replicated.window(FIRST, LAST)
    fits = {name: fit(sample, orders) for name, orders in SPECIFICATIONS.items()}
    if today:
        whole = today.window(FIRST, None)
        fits["revised"] = fit(today.window(FIRST, LAST)) if old else fits["dynamic"]
        fits["latest"] = fit(whole, exclude=[q for q in exclude if q in whole.quarters])
        fits["latest_all"] = fit(whole)
    return Study(fits, old is not None)


def _paper_vintage(paths: Mapping[str, Path]) -> Measures | None:
    if EXTRACT in paths:
        measures = _growth(dict.fromkeys(COMPONENTS, paths[EXTRACT]))
    elif found := {s: paths[on_alfred(s)] for s in (*COMPONENTS, "GDI") if on_alfred(s) in paths}:
        measures = _growth(found)
    else:
        return None
    if measures.quarters[-1] >= str(pd.Period(PAPER_DATE, "Q")):
        cause = f"runs to {measures.quarters[-1]}, so it is not the vintage of {PAPER_DATE}"
        warnings.warn(f"{measures.place}: {cause}, and is not used", InputWarning, stacklevel=2)
        return None
    return measures


def _growth(paths: Mapping[str, Path]) -> Measures:
    x = pd.DataFrame({series: read_fred(path, series) for series, path in paths.items()})
    if "GDI" not in x:
        x["GDI"] = x["NICUR"] + x["COFC"] - x["GNP"] + x["GDP"]
    place = ", ".join(dict.fromkeys(path.name for path in paths.values()))
    return from_levels(x[["GDP", "GDI"]], place)


def save_study(study: Study, path: Path) -> None:
    fits = {
        name: {**asdict(fit), "parameters": fit.parameters.to_dict()}
        for name, fit in study.fits.items()
    }
    write_json(path, {"paper_vintage": study.paper_vintage, "fits": fits})


def load_study(path: Path) -> Study:
    stored = read_json(path)
    fits = {}
    for name, fit in stored["fits"].items():
        fields, data = _with_tuples(fit), _with_tuples(fit["measures"])
        fields["measures"] = Measures(**{**data, "growth": np.array(data["growth"])})
        fields["orders"] = Orders(**_with_tuples(fit["orders"]))
        fits[name] = Fit(**{**fields, "parameters": pd.DataFrame(fit["parameters"])})
    return Study(fits, stored["paper_vintage"])


def _with_tuples(fields: dict[str, Any]) -> dict[str, Any]:
    """A dataclass's fields as JSON gave them back, with tuples for lists."""
    return {key: tuple(x) if isinstance(x, list) else x for key, x in fields.items()}
