"""From what a series holds to annualised rates, continuously compounded."""

from dataclasses import replace

import numpy as np
import pandas as pd

from slowtrend.data import units
from slowtrend.data.price_files import wording
from slowtrend.data.price_files.decide import Decision, decide, flag
from slowtrend.data.price_files.record import VALUES, YEARLY, Described, PriceSeries, log_rates
from slowtrend.data.prices import filled_months
from slowtrend.data.quarters import describe_quarters
from slowtrend.errors import InputError

_HIGH = 25.0  # percent a year, above which compounding is worth a note
_COARSE = 1.0  # points of inflation in the index's last digit
_MOST_OUTLIERS = 3  # more are a spell of high inflation, and no slips of the hand


def to_rates(
    series: pd.Series,
    about: Described,
    values: str | None = None,
    check_units: bool = True,
    *,
    usual: str | None = None,
) -> PriceSeries:
    """Quarterly rates from a series on a monthly or quarterly PeriodIndex without gaps.

    `usual` is the reading that the file's format prescribes, if it does.
    """
    if values is not None and values not in VALUES:
        raise InputError(f"values is {values!r}, and must be one of {', '.join(VALUES)}")
    is_monthly = series.index.freqstr == "M"
    try:
        decision = decide(series, about, values, usual=usual)
    except InputError:
        if check_units or is_monthly:
            raise
        decision = Decision("annualised", "as its units are to be trusted")
    kind = decision.values
    if kind == "monthly" and not is_monthly:
        raise InputError(f"{about.place}: the rows are quarterly, so they are not {flag(kind)}")
    doubts = [decision.doubt, _check_values(series, about, kind, check_units)]
    said = wording.stated_adjustment(about.tags)
    prices = PriceSeries(
        place=about.place,
        label=about.label,
        values=kind,
        as_read=series,
        rates=series,
        said_adjusted=wording.stated_adjustment(about.titles) if said is None else said,
        why=decision.why,
        months=series if is_monthly and kind != "quarterly" else None,
        file_warnings=tuple(filter(None, doubts)),
        title=about.label,
        titles=tuple(about.titles),
    )
    return _with_rates(prices, "Q")


def by_month(prices: PriceSeries) -> PriceSeries:
    """The same prices with monthly rates, not yet seasonally adjusted."""
    if prices.months is None:
        raise InputError(
            f"{prices.place}: {prices.label!r} is quarterly, and monthly prices are needed"
        )
    return _with_rates(replace(prices, as_read=prices.months, factors=None), "M")


def _with_rates(prices: PriceSeries, frequency: str) -> PriceSeries:
    """The prices with their rates by month ("M") or by quarter ("Q"), and the notes on those."""
    series, kind = prices.as_read, prices.values
    is_monthly, known = series.index.freqstr == "M", series.dropna().index
    notes = [
        f"The prices, {prices.label!r}, run {'monthly' if is_monthly else 'quarterly'} from "
        f"{known[0]} to {known[-1]}. They were read as {VALUES[kind]}, {prices.why}. "
        + _method(kind, is_monthly, frequency)
    ]
    doubts = list(prices.file_warnings)
    if kind == "index":
        rates = _from_index(series, frequency, notes, doubts)
    else:
        rates = _from_changes(series, kind, frequency, notes)
    if rates.isna().all():
        raise InputError(f"{prices.place}: needs prices for two whole quarters in a row")
    rates = rates[rates.first_valid_index() : rates.last_valid_index()].rename("inflation")
    if is_monthly and frequency == "Q" and known[-1].month % 3:
        notes.append(f"{known[-1].asfreq('Q')} is not over in this file, so it has no rate.")
    if kind != "annualised" and rates.rolling(12 if frequency == "M" else 4).mean().max() > _HIGH:
        notes.append(
            "All rates, the trend among them, are continuously compounded: 50% here is a rise of "
            f"{100 * np.expm1(0.5):.0f}% in a year, and 100% is one of {100 * np.expm1(1):.0f}%."
        )
    return replace(
        prices,
        rates=rates.rename_axis("month" if frequency == "M" else "quarter"),
        notes=(*notes, *prices.file_notes),
        warnings=tuple(doubts),
    )


def _method(kind: str, is_monthly: bool, frequency: str) -> str:
    if kind in YEARLY:
        return (
            f"{'Monthly' if frequency == 'M' else 'Quarterly'} rates were recovered from them, up "
            "to a seasonal pattern that was taken out. The price index itself would be better."
        )
    if kind == "annualised":
        return "They are used as given, in percent a year."
    if frequency == "M":
        return "Inflation is 1200 times the change in the log of the price level."
    if kind == "index":
        return "Inflation is 400 times the change in the log of the quarter's mean."
    if is_monthly and kind != "quarterly":
        return (
            "They were chained into an index, and inflation is 400 times the change in the log of "
            "its quarterly mean."
        )
    return "Inflation is 400 ln(1 + change/100)."


def _described(periods: pd.Index) -> str:
    return describe_quarters(sorted({4 * p.year + p.quarter - 1 for p in periods}))


def _check_values(series: pd.Series, about: Described, kind: str, check_units: bool) -> str:
    """Refuse values that cannot be of this kind. Returns a warning of any that may be mistyped."""
    is_ratio = kind.endswith("-100")
    if kind == "index" or is_ratio:
        for period, level in series[series <= 0].items():
            place = about.where(series, period)
            raise InputError(f"{place}: {level:g} is not a level, which must be positive")
    if kind == "index":
        return ""
    changes = series - 100 if is_ratio else series
    if kind != "annualised" or check_units:
        for period in series.index[changes <= -100]:
            raise about.not_a_rate(series, period, "is not a credible rate in percent")
    rates = log_rates(series, kind)
    assert rates is not None
    if check_units and (fault := units.misfit_as_rate(changes.to_numpy(), rates.to_numpy())):
        raise about.not_a_rate(series, series.index[fault[0]], fault[1])
    far = series.index[units.outliers(series.to_numpy())]
    if not 0 < far.size <= _MOST_OUTLIERS:
        return ""
    places = ", ".join(about.where(series, period).rpartition(", ")[2] for period in far)
    return f"Values far from the rest of {about.label} were kept: {places}."


def _levels(levels: pd.Series, frequency: str, notes: list[str]) -> pd.Series:
    """A level with its short gaps filled, and averaged over whole quarters if those are wanted."""
    if levels.index.freqstr != "M":
        return levels
    levels, filled = filled_months(levels)
    if filled:
        more = f" and {len(filled) - 8} more" if len(filled) > 8 else ""
        months = ", ".join(map(str, filled[:8]))
        notes.append(f"Missing months were filled by log-linear interpolation: {months}{more}.")
    return levels if frequency == "M" else quarterly_means(levels)


def quarterly_means(months: pd.Series) -> pd.Series:
    """NaN for a quarter that lacks a month."""
    return months.groupby(months.index.asfreq("Q")).sum(min_count=3) / 3


def _growth(levels: pd.Series) -> pd.Series:
    return (1200 if levels.index.freqstr == "M" else 400) * np.log(levels / levels.shift(1))


def _from_index(index: pd.Series, frequency: str, notes: list[str], doubts: list[str]) -> pd.Series:
    rates = _growth(_levels(index, frequency, notes))
    for period in _breaks(index):
        before = index[: period - 1].dropna()
        # A break within a quarter spoils its mean, and so the next quarter's rate too.
        last = period.asfreq(frequency)
        if period != last.asfreq(period.freq, "start"):
            last += 1
        rates[(before.index[-1] + 1).asfreq(frequency) : last] = np.nan
        doubts.append(
            f"The index jumps from {before.iloc[-1]:g} to {index[period]:g} in {period}, as if it "
            "were rebased or mistyped. Inflation there is treated as missing."
        )
    known = index.dropna()
    tick = _last_digit(known)
    points = (1200 if frequency == "M" else 400) * tick / known
    if index.index.freqstr == "M" and frequency == "Q":
        points /= np.sqrt(3)  # the errors of three months partly cancel
    if (coarse := points.index[points > _COARSE]).size:
        notes.append(
            f"The index is rounded to {tick:g}, which is up to {points.max():.1f} points of "
            f"inflation. That adds noise in {_described(coarse)}; --first leaves early years out."
        )
    return rates


def _last_digit(values: pd.Series) -> float:
    """The step to which the values are rounded, or 0 if it is finer than 0.01."""
    for tick in (1, 0.1, 0.01):
        if np.allclose(values / tick, np.round(values / tick), rtol=0, atol=1e-6):
            return tick
    return 0


def _breaks(series: pd.Series) -> pd.Index:
    """Where an index changes its base: a jump that dwarfs the changes around it."""
    changes = np.log(series.dropna()).diff()
    around = changes.abs().rolling(13, center=True, min_periods=4).quantile(0.7)
    lands_on_base = np.abs(np.log(series.dropna() / 100)) < 0.03
    falls = (changes < -0.15) | ((changes < -0.04) & lands_on_base)
    consecutive = series.shift().notna().reindex(changes.index)
    return changes.index[(changes.abs() > 5 * around) & (falls | ((changes > 0.6) & consecutive))]


def _from_changes(series: pd.Series, kind: str, frequency: str, notes: list[str]) -> pd.Series:
    rates = log_rates(series, kind)
    assert rates is not None
    if kind in YEARLY:
        return _from_yearly(100 * np.log(_levels(np.exp(rates / 100), frequency, notes)))
    if series.index.freqstr[0] == frequency:
        return rates
    if kind == "quarterly":
        notes.append("Each quarter's change is that of its last month.")
        return rates.where(series.index.month % 3 == 0).groupby(series.index.asfreq("Q")).last()
    # The month before the first has a level too. A gap spoils each rate that spans it.
    logs = (rates / 1200).reindex(pd.period_range(series.index[0] - 1, series.index[-1], freq="M"))
    is_whole = logs.notna().rolling(5).sum().groupby(logs.index.asfreq("Q")).last() == 5
    return _growth(quarterly_means(np.exp(logs.fillna(0).cumsum()))).where(is_whole)


def _from_yearly(yearly: pd.Series) -> pd.Series:
    """π[t] = π[t−n] + n (y[t] − y[t−1]) with n rows a year, in each unbroken run of y.

    A run starts with a year of equal rates. That is wrong by a fixed seasonal pattern, which is taken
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
