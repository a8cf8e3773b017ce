"""A simulated country, in files shaped as a statistical office and a central bank publish theirs.

Its anchor stays near 2%. Goods prices surge in 2021, and housing and services follow and linger.
Rates are 1200 times the monthly change in log prices.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from slowtrend.common.files import write_text

_MONTHS = pd.period_range("2010-01", "2025-10", freq="M")
_SEED = 1
_PERSISTENCE = 0.94  # of the gap between underlying inflation and the anchor, a month
_SEEN = 0.8  # the share of that gap that forecasters see
_FOOD_AND_ENERGY = 0.2  # their weight in the headline
_BASE_YEAR = 2015
_NOTICE = "Simulated data: Exampleland does not exist"


class _Component(NamedTuple):
    """A part of core prices. Its surge adds `height` points at its `peak`, and lasts `width` months."""

    weight: float
    noise: float
    peak: str
    height: float
    width: float


_COMPONENTS = {
    "Goods": _Component(0.3, 2.0, "2021-12", 8.0, 6),
    "Housing": _Component(0.3, 0.7, "2023-02", 4.5, 18),
    "Health and education": _Component(0.15, 1.2, "2023-06", 1.5, 12),
    "Other services": _Component(0.25, 1.2, "2023-03", 3.5, 24),
}
# Each question's heading, and the months ahead over which it asks for average inflation.
_QUESTIONS = {"1 year ahead": (3, 15), "2 years ahead": (15, 27), "5 years ahead": (51, 63)}


class Country(NamedTuple):
    """Monthly rates, and a quarterly survey in ordinary percent."""

    headline: pd.Series
    core: pd.Series
    components: pd.DataFrame
    survey: pd.DataFrame


def _autoregression(persistence: float, sd: float, generator: np.random.Generator) -> pd.Series:
    values = generator.normal(0, sd, len(_MONTHS))
    for month in range(1, len(values)):
        values[month] += persistence * values[month - 1]
    return pd.Series(values, _MONTHS)


def _surge(peak: str, height: float, width: float) -> pd.Series:
    """A bell that rises over no more than eight months, and falls over `width`."""
    distance = _MONTHS.asi8 - pd.Period(peak, "M").ordinal
    scale = np.where(distance < 0, min(width, 8), width)
    return pd.Series(height * np.exp(-0.5 * (distance / scale) ** 2), _MONTHS)


def _survey(anchor: pd.Series, gap: pd.Series, generator: np.random.Generator) -> pd.DataFrame:
    """Forecasters answer in each quarter's first month, and expect the gap to fade."""
    rounds = _MONTHS[_MONTHS.month % 3 == 1]
    answers = {}
    for heading, (first, last) in _QUESTIONS.items():
        remaining = np.mean(_PERSISTENCE ** np.arange(first, last))
        expected = anchor[rounds] + remaining * _SEEN * gap[rounds]
        answers[heading] = 100 * np.expm1(expected / 100) + generator.normal(0, 0.05, len(rounds))
    return pd.DataFrame(answers).set_axis(rounds.asfreq("Q"))


def simulate_country() -> Country:
    generator = np.random.default_rng(_SEED)
    anchor = 2 + _autoregression(0.99, 0.02, generator) + _surge("2023-03", 0.2, 24)
    common = anchor + _autoregression(_PERSISTENCE, 0.12, generator)
    lasting, rates = {}, {}
    for name, part in _COMPONENTS.items():
        lasting[name] = common + _surge(part.peak, part.height, part.width)
        rates[name] = lasting[name] + generator.normal(0, part.noise, len(_MONTHS))
    weights = [part.weight for part in _COMPONENTS.values()]
    components, underlying = pd.DataFrame(rates), pd.DataFrame(lasting) @ weights
    core = components @ weights
    food_and_energy = core + _autoregression(0.3, 8.0, generator) + _surge("2022-04", 18.0, 4)
    headline = (1 - _FOOD_AND_ENERGY) * core + _FOOD_AND_ENERGY * food_and_energy
    components["Food and energy"] = food_and_energy
    return Country(headline, core, components, _survey(anchor, underlying - anchor, generator))


def _write_table(path: Path, titles: list[str], table: pd.DataFrame, digits: int) -> None:
    """Titles above the table and a footnote below it, as offices set theirs."""
    body = table.to_csv(float_format=f"%.{digits}f", lineterminator="\n")
    write_text(path, "\n".join([*titles, "", body, _NOTICE, ""]))


def _write_index(path: Path, title: str, rates: pd.DataFrame) -> None:
    levels = np.exp(rates.cumsum() / 1200)
    index = 100 * levels / levels[levels.index.year == _BASE_YEAR].mean()
    index = index.set_axis(index.index.strftime("%YM%m")).rename_axis("Month")
    _write_table(path, [title, f"Index {_BASE_YEAR}=100; seasonally adjusted"], index, 2)


def write_example(folder: Path) -> None:
    """Write prices.csv, core_prices.csv, components.csv, weights.csv and survey.csv."""
    country, title = simulate_country(), "Exampleland consumer prices"
    _write_index(folder / "prices.csv", title, country.headline.to_frame("Exampleland CPI"))
    core = country.core.to_frame("CPI less food and energy")
    _write_index(folder / "core_prices.csv", title, core)
    _write_index(folder / "components.csv", title, country.components)
    weights = {name: (1 - _FOOD_AND_ENERGY) * part.weight for name, part in _COMPONENTS.items()}
    weights["Food and energy"] = _FOOD_AND_ENERGY
    by_month = 100 * pd.DataFrame(weights, pd.Index(_MONTHS.strftime("%YM%m"), name="Month"))
    _write_table(folder / "weights.csv", ["Weights in consumer prices; percent"], by_month, 1)
    titles = ["Exampleland survey of forecasters", "Mean expected inflation; percent a year"]
    _write_table(folder / "survey.csv", titles, country.survey.rename_axis("Survey round"), 2)
