"""From what a series holds to annualised quarterly rates, continuously compounded."""

from dataclasses import replace

import numpy as np
import pandas as pd

from slowtrend.data import units
from slowtrend.data.price_files import wording
from slowtrend.data.price_files.decide import Decision, decide, doubt_annualised, flag
from slowtrend.data.price_files.record import VALUES, Described, PriceSeries
from slowtrend.data.prices import annualised_growth, filled_months, quarterly_levels
from slowtrend.data.quarters import describe_quarters
from slowtrend.errors import InputError

_METHODS = {
    "index": "Inflation is 400 times the change in the log of the quarter's mean.",
    "annualised": "They are used as given, in percent a year.",
    "quarterly": "Inflation is 400 ln(1 + change/100).",
    "monthly": "They were chained into an index, and inflation is 400 times the change in the log of "
    "its quarterly mean.",
    "year-on-year": "Quarterly rates were recovered from them, up to a seasonal pattern that was "
    "taken out. The price index itself would be better.",
}
_HIGH = 25.0  # percent a year, above which compounding is worth a note
_COARSE = 1.0  # points of inflation in the index's last digit


def to_rates(
    series: pd.Series, about: Described, values: str | None = None, check_units: bool = True
) -> PriceSeries:
    """`series` is on a monthly or quarterly PeriodIndex without gaps."""
    if values is not None and values not in VALUES:
        raise InputError(f"values is {values!r}, and must be one of {', '.join(VALUES)}")
    try:
        decision = decide(series, about, values)
    except InputError:
        if check_units or series.index.freqstr == "M":
            raise
        decision = Decision("annualised", "as its units are to be trusted")
    kind, monthly = decision.values, series.index.freqstr == "M"
    known = series.dropna().index
    notes = [
        f"The prices, {about.label!r}, run {'monthly' if monthly else 'quarterly'} from {known[0]} to "
        f"{known[-1]}. They were read as {VALUES[kind]}, {decision.why}. {_METHODS[kind]}"
    ]
    doubts = [decision.doubt]
    if kind == "monthly" and not monthly:
        raise InputError(f"{about.place}: the rows are quarterly, so they are not {flag(kind)}")
    if kind == "index":
        rates = _from_index(series, about.place, notes, doubts)
    else:
        changes = series - 100 * decision.ratio
        doubts += _check_rates(changes, about, kind, check_units)
        rates = _from_changes(changes, kind, about.place, notes)
        if values is None and "nothing says" in decision.why:
            notes[0] += f" If they are {flag('quarterly', 'year-on-year')}, say so."
            doubts.append(doubt_annualised(series))
    if rates.isna().all():
        raise InputError(f"{about.place}: needs prices for two whole quarters in a row")
    rates = rates[rates.first_valid_index() : rates.last_valid_index()].rename("inflation")
    if monthly and known[-1].month % 3:
        notes.append(f"{known[-1].asfreq('Q')} is not over in this file, so it has no rate.")
    if kind != "annualised" and rates.rolling(4).mean().max() > _HIGH:
        notes.append(
            "All rates, the trend among them, are continuously compounded: 50% here is a rise of "
            f"{100 * np.expm1(0.5):.0f}% in a year, and 100% is one of {100 * np.expm1(1):.0f}%."
        )
    said = wording.stated_adjustment(about.tags)
    return PriceSeries(
        about.place,
        about.label,
        kind,
        series,
        rates.rename_axis("quarter"),
        wording.stated_adjustment(about.titles) if said is None else said,
        notes=tuple(notes),
        warnings=tuple(filter(None, doubts)),
    )


def by_month(prices: PriceSeries) -> PriceSeries:
    """The same prices with monthly rates: 1200 times the change in the log of the price level."""
    series, kind = prices.as_read, prices.values
    if series.index.freqstr != "M" or kind == "quarterly":
        raise InputError(
            f"{prices.place}: {prices.label!r} is quarterly, and monthly prices are needed"
        )
    if kind != "index" and series.min() > 50 and series.median() < 125:
        series = series - 100
    if kind == "index":
        rates = 1200 * np.log(filled_months(series)[0]).diff()
        rates[_breaks(series)] = np.nan
    elif kind == "year-on-year":
        rates = _from_yearly(100 * np.log(filled_months(1 + series / 100)[0]))
    else:
        rates = series if kind == "annualised" else 1200 * np.log1p(series / 100)
    rates = rates[rates.first_valid_index() : rates.last_valid_index()]
    first = prices.notes[0].replace(
        _METHODS[kind], "Inflation is 1200 times the change in the log."
    )
    notes = [note for note in prices.notes[1:] if "is not over" not in note]
    return replace(
        prices, rates=rates.rename("inflation").rename_axis("month"), notes=(first, *notes)
    )


def _described(periods: pd.Index) -> str:
    return describe_quarters(sorted({4 * p.year + p.quarter - 1 for p in periods}))


def _check_rates(series: pd.Series, about: Described, kind: str, check_units: bool) -> list[str]:
    """Refuse what no percent change can be, and warn of values that may be mistyped."""
    yearly = series.to_numpy() * {"monthly": 12, "quarterly": 4}.get(kind, 1)
    faults = [(period, "is not a rate in percent") for period in series.index[series <= -100]]
    faults *= kind != "annualised" or check_units
    if check_units and (fault := units.misfit_as_rate(series.to_numpy(), yearly)):
        faults.append((series.index[fault[0]], fault[1]))
    for period, cause in faults:
        raise InputError(
            f"{about.where(series, period)}: '{series[period]:g}' in column {about.label} {cause}. "
            "If the values are right, pass --trust-units (check_units=False)"
        )
    far = series.index[units.outliers(series.to_numpy())]
    is_isolated = 0 < far.size <= 3  # more are a spell of high inflation
    places = ", ".join(about.where(series, period).rpartition(", ")[2] for period in far[:3])
    return [f"Values far from the rest of {about.label} were kept: {places}."] * is_isolated


def _quarterly_means(levels: pd.Series, place: str, notes: list[str]) -> pd.Series:
    means, filled = quarterly_levels(levels, place)
    if filled:
        months = ", ".join(map(str, filled[:8])) + " and more" * (len(filled) > 8)
        notes.append(f"Missing months were filled by log-linear interpolation: {months}.")
    return means


def _from_index(series: pd.Series, place: str, notes: list[str], doubts: list[str]) -> pd.Series:
    rates = annualised_growth(_quarterly_means(series, place, notes), log_units=True)
    for period in _breaks(series):
        # A break within a quarter spoils its mean, and so the next quarter's rate too.
        quarter, is_inside = (
            period.asfreq("Q"),
            period != period.asfreq("Q").asfreq(period.freq, "start"),
        )
        rates[quarter : quarter + int(is_inside)] = np.nan
        doubts.append(
            f"The index jumps from {series[: period - 1].dropna().iloc[-1]:g} to {series[period]:g} in "
            f"{period}, as if it were rebased or mistyped. Inflation there is treated as missing."
        )
    x = series.dropna()
    tick = next(
        (t for t in (1, 0.1, 0.01) if np.allclose(x / t, np.round(x / t), rtol=0, atol=1e-6)), 0
    )
    points = 400 * tick / x / (np.sqrt(3) if series.index.freqstr == "M" else 1)
    if (coarse := points.index[points > _COARSE]).size:
        notes.append(
            f"The index is rounded to {tick:g}, which is up to {points.max():.1f} points of "
            f"inflation. That adds noise in {_described(coarse)}; --first leaves early years out."
        )
    return rates


def _breaks(series: pd.Series) -> pd.Index:
    """Where an index changes its base: a jump that dwarfs the changes around it."""
    changes = np.log(series.dropna()).diff()
    around = changes.abs().rolling(13, center=True, min_periods=4).quantile(0.7)
    lands_on_base = np.abs(np.log(series.dropna() / 100)) < 0.03
    falls = (changes < -0.15) | ((changes < -0.04) & lands_on_base)
    consecutive = series.shift().notna().reindex(changes.index)
    return changes.index[(changes.abs() > 5 * around) & (falls | ((changes > 0.6) & consecutive))]


def _from_changes(series: pd.Series, kind: str, place: str, notes: list[str]) -> pd.Series:
    monthly = series.index.freqstr == "M"
    if kind == "year-on-year":
        return _from_yearly(100 * np.log(_quarterly_means(1 + series / 100, place, notes)))
    logs = series / (1200 if monthly else 400) if kind == "annualised" else np.log1p(series / 100)
    if not monthly:
        return series.copy() if kind == "annualised" else 400 * logs
    quarters = series.index.asfreq("Q")
    if kind == "quarterly":
        notes.append("Each quarter's change is that of its last month.")
        return 400 * logs.where(series.index.month % 3 == 0).groupby(quarters).last()
    # The month before the first has a level too. A gap spoils each rate that spans it.
    logs = logs.reindex(pd.period_range(series.index[0] - 1, series.index[-1], freq="M"))
    means = np.exp(logs.fillna(0).cumsum()).groupby(logs.index.asfreq("Q")).sum(min_count=3)
    whole = logs.notna().rolling(5).sum().groupby(logs.index.asfreq("Q")).last() == 5
    return annualised_growth(means, log_units=True).where(whole)


def _from_yearly(yearly: pd.Series) -> pd.Series:
    """π[t] = π[t−4] + 4 (y[t] − y[t−1]), in each unbroken run of y.

    A run starts with four equal rates. That is wrong by a fixed seasonal pattern, which is taken
    out. A run of under two years cannot show its pattern, and gets no rates.
    """
    rates, year = yearly.copy(), 12 if yearly.index.freqstr == "M" else 4
    for _, run in yearly.dropna().groupby(yearly.isna().cumsum()):
        steps, season = year * run.diff().fillna(0), run.index.month
        found = run.iloc[0] + steps.groupby(season).cumsum()
        pattern = (found - run).groupby(season).median()
        if len(run) < 2 * year:
            found *= np.nan
        rates[run.index] = found - (pattern - pattern.mean()).reindex(season).to_numpy()
    return rates
