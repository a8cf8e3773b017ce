"""Splitting the change in underlying inflation among the components of prices.

Given the volatilities, the smoothed estimate is linear in the data. Headline and core inflation
are nearly weighted sums of their components' rates. So the filter, run on one component's weighted
rates with all other data at zero, gives that component's part. The surveys' part is found in the
same way, and what the parts miss gets a line of its own.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from slowtrend.data.monthly import month_label
from slowtrend.data.tables.grid import TableSource
from slowtrend.errors import InputError
from slowtrend.measure.attribution.basket import FEWEST_MONTHS, Basket, Weights, read_basket
from slowtrend.measure.attribution.refilter import Refilter
from slowtrend.measure.findings import Contributions, Findings
from slowtrend.measure.observed import Observed
from slowtrend.measure.screening.screen import SeriesKey
from slowtrend.measure.units import points_per_unit
from slowtrend.measure.window import last_month
from slowtrend.report.text import listing

SURVEYS, LEFT_OVER = "Surveys", "Left over"

_USUAL_YEARS = 5  # from the base to the end, unless the user chooses the base
_MONTHS_AS_USUAL = 36  # up to the base: each series counts by its distance from their mean
_MONTHS_TO_MATCH = 120  # the latest, in which the components are matched to core
_LEAST_CORRELATION = 0.8  # of the weighted sum with headline or core; less is doubtful


class Split(NamedTuple):
    """What to split: the basket in the model's months, and the change from `base` until `last`."""

    basket: Basket
    base: pd.Period
    last: pd.Period


def plan_split(
    components: TableSource | None,
    weights: Weights | None,
    base: str | None,
    observed: Sequence[Observed],
    seasonal: str,
) -> Split | None:
    """Read the files before the fit, and refuse what cannot be split."""
    if components is None and weights is None and base is None:
        return None
    months = observed[0].values.index
    if months.freqstr != "M":
        raise InputError("--components, --weights and --base are for the model monthly")
    if components is None or weights is None:
        raise InputError("--components (components=) and --weights (weights=) are both needed")
    basket = read_basket(components, weights, months, seasonal)
    covered = months[basket.rates.notna().mean(axis=1) >= 0.5]
    first, last = covered[0], covered[-1]
    if base is None:
        december = pd.Period(year=(last + 1).year - _USUAL_YEARS - 1, month=12, freq="M")
        return Split(basket, max(december, first), last)
    chosen = pd.Period(month_label(last_month(base)), "M")
    if not first <= chosen < last:
        raise InputError(
            f"base is {base!r}, and must be from {first} to {last - 1}, where there are components"
        )
    return Split(basket, chosen, last)


def contributions(split: Split, result: Findings, refilter: Refilter) -> Contributions:
    """Return each component's part of the change in smoothed underlying inflation since the base."""
    basket, base, observed = split.basket, split.base, result.observed
    by_role = {series.role: series for series in observed}
    headline, core = by_role["prices"], by_role.get("core")
    notes = list(basket.notes)

    in_headline = basket.rates * basket.shares
    inputs = {name: {headline.key: in_headline[name]} for name in basket.rates}
    if core:
        members = _core_members(basket, core.values)
        in_core = _weighted_rates(basket, members)
        for name in members:
            inputs[name][core.key] = in_core[name]
        outside = [name for name in basket.rates if name not in members]
        if outside:
            notes.append(f"Core prices were matched best by leaving out {listing(outside)}.")
    if "survey" in by_role:
        inputs[SURVEYS] = {each.key: each.values for each in observed if each.role == "survey"}

    def response(given: Mapping[SeriesKey, pd.Series]) -> pd.Series:
        path = refilter.mean_path(_departures(observed, given, base), "underlying")
        return path[base : split.last] - path[base]

    to_nothing = response({})  # what the priors and constants add to every response
    parts = pd.DataFrame({name: response(given) - to_nothing for name, given in inputs.items()})

    smoothed = result.smoothed.query("state == 'underlying'")["median"].to_numpy()
    levels = pd.Series(smoothed, headline.values.index)[base : split.last]
    scales = [points_per_unit(levels[base], level, result.logged) for level in levels]
    parts = parts.mul(scales, axis=0)
    change = result.in_percent(levels) - result.in_percent(levels[base])
    parts[LEFT_OVER] = change - parts.sum(axis=1)

    notes += _doubts(in_headline.sum(axis=1, min_count=1), observed, split)
    frame = parts.set_axis(parts.index.astype(str)).rename_axis(index="period", columns="component")
    others = tuple(name for name in parts if name not in basket.rates)
    return Contributions(str(base), frame.stack().reset_index(name="points"), others, tuple(notes))


def _departures(
    observed: Sequence[Observed], given: Mapping[SeriesKey, pd.Series], base: pd.Period
) -> list[Observed]:
    """Return data that are missing where the real ones are, and zero but for the `given` series.

    Those count by their distance from their own usual level. The filter's weights drift with the
    volatilities, and that drift would otherwise credit a steady series with a change.
    """
    changed = []
    for series in observed:
        values = 0 * series.values
        if series.key in given:
            own = given[series.key]
            before = own[base - _MONTHS_AS_USUAL + 1 : base].dropna()
            usual = before.mean() if before.size else own.mean()
            values += (own - usual).fillna(0.0)
        changed.append(series._replace(values=values))
    return changed


def _weighted_rates(basket: Basket, members: list[str]) -> pd.DataFrame:
    """Return the terms whose sum is the inflation of an index of these components alone."""
    shares = basket.shares[members]
    return basket.rates[members] * shares.div(shares.sum(axis=1), axis=0)


def _core_members(basket: Basket, core: pd.Series) -> list[str]:
    """Leave components out one by one, for as long as that brings their sum clearly nearer core."""
    months = basket.rates.dropna(how="all").index.intersection(core.dropna().index)
    months = months[-_MONTHS_TO_MATCH:]

    def miss(members: list[str]) -> float:
        return float((_weighted_rates(basket, members).sum(axis=1) - core)[months].std())

    members = list(basket.rates)
    while len(members) > 1 and len(months) >= FEWEST_MONTHS:
        best = min(([x for x in members if x != name] for name in members), key=miss)
        if miss(best) > 0.95 * miss(members):
            break
        members = best
    return members


def _doubts(summed: pd.Series, observed: Sequence[Observed], split: Split) -> list[str]:
    notes = []
    recent = slice(split.base - _MONTHS_AS_USUAL, split.last)
    prices = [series.values for series in observed if series.role != "survey"]
    correlation = np.nanmax([summed[recent].corr(rates[recent]) for rates in prices])
    if np.isnan(correlation) or correlation < _LEAST_CORRELATION:
        notes.append(
            f"The weighted components follow the index poorly (correlation {correlation:.2f}), so "
            "much may be left over. Are they the parts of this index, each counted once?"
        )
    if split.last < prices[0].last_valid_index():
        notes.append(f"The components end in {split.last}, and so does their split.")
    return notes
