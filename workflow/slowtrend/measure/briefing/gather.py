"""From a result in memory to its `Briefing`."""

from collections.abc import Sequence
from pathlib import PurePath

import numpy as np
import pandas as pd

from slowtrend.data.price_files.convert import by_month
from slowtrend.data.price_files.record import VALUES, PriceSeries
from slowtrend.errors import InputError
from slowtrend.measure import units
from slowtrend.measure.briefing.record import Briefing, Earlier, Source, Split
from slowtrend.measure.findings import Findings
from slowtrend.report.periods import first_month, last_month


def briefing_of(
    result: Findings, recessions: Sequence[Sequence[float]] = (), target_note: str = ""
) -> Briefing:
    since, split, explanation = result.since, result.contributions, result.explanation
    inflation, answers = _inflation(result), _answers(result)
    # A doubt about what the prices are bears on every number.
    price_doubts = result.prices.warnings if result.prices else ()
    cautions = list(dict.fromkeys([*result.cautions, *price_doubts]))
    earlier = None
    if since:
        earlier = Earlier(period=since.period, before=since.before, notes=since.notes)
    return Briefing(
        name=result.title or result.sample.name,
        model=result.model,
        target=result.settings["target"],
        coverage=result.settings["coverage"],
        probabilities={key: now["probability_above"] for key, now in result.currents.items()},
        paths=result.paths,
        forecast=result.forecast_in_percent,
        inflation=inflation,
        answers=answers,
        changes=since.changes if since else pd.DataFrame(),
        contributions=split.frame if split else pd.DataFrame(),
        what_if=pd.DataFrame() if result.what_if is None else result.what_if,
        earlier=earlier,
        split=Split(base=split.base, others=split.others, notes=split.notes) if split else None,
        news=result.news or (),
        outliers=explanation.outliers if explanation else None,
        sources=[*_price_sources(result), *_survey_sources(result)],
        objections=result.objections,
        cautions=cautions,
        warnings=[warning for warning in result.warnings if warning not in cautions],
        notes=result.notes,
        method=f"{result.method} The seed was {result.settings['seed']}.",
        target_note=target_note,
        simulated=result.sample.simulated,
        recessions=recessions,
    )


def _last_month_shown(result: Findings) -> float:
    """Prices are shown to the newest month, unless the estimate stops short of it."""
    end = last_month(result.trend.index[-1])
    if result.monthly is not None:
        return max(end, result.monthly.last_published)
    whole = result.whole_sample
    later_prices = whole.inflation[whole.quarters.index(result.sample.quarters[-1]) + 1 :]
    return end if np.isfinite(later_prices).any() else np.inf


def _rates(result: Findings, prices: PriceSeries | None) -> pd.Series:
    """In the model's units, with their seasons, and by month if the file has months."""
    if prices is None:
        sample = result.whole_sample
        rates = pd.Series(sample.inflation, pd.PeriodIndex(sample.quarters, freq="Q"))
    else:
        try:
            rates = prices.rates if prices.is_monthly else by_month(prices).rates
        except InputError:
            rates = prices.rates
    end = _last_month_shown(result)
    return rates[[last_month(str(period)) <= end for period in rates.index]]


def _price_series(result: Findings) -> dict[str, PriceSeries | None]:
    if result.core_prices is None:
        return {"prices": result.prices}
    return {"prices": result.prices, "core": result.core_prices}


def _inflation(result: Findings) -> pd.DataFrame:
    """The change on a year earlier, which is the mean of a year's rates in logs."""
    start = first_month(result.trend.index[0])
    frames = []
    for series, prices in _price_series(result).items():
        rates = _rates(result, prices)
        logs = rates if result.logged else units.in_model_units(rates, logged=True)
        year = 12 if rates.index.freqstr == "M" else 4
        yearly = units.in_percent(logs.rolling(year).mean(), logged=True).dropna()
        yearly = yearly[[first_month(str(period)) >= start for period in yearly.index]]
        periods = yearly.index.astype(str)
        frames.append(pd.DataFrame({"period": periods, "series": series, "rate": yearly.array}))
    return pd.concat(frames, ignore_index=True)


def _answers(result: Findings) -> pd.DataFrame:
    frames = []
    for question in result.observed:
        if question.role == "survey":
            answers = result.in_percent(question.values.dropna())
            frame = pd.DataFrame({"heading": question.heading, "answer": answers})
            offset = result.offsets.get(question.heading, np.nan)
            frame["offset"] = answers - result.in_percent(question.values - offset)
            frames.append(frame.rename(index=str).rename_axis("period").reset_index())
    return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame()


def _how_read(prices: PriceSeries | None) -> str:
    if prices is None:
        return "Given as annualised rates"
    facts = [f"Read as {VALUES[prices.values]}"]
    if prices.id and prices.id != prices.label:
        facts.append(f"series {prices.id}")
    if prices.source:
        facts.append(f"from {prices.source}")
    return "; ".join(facts)


def _price_sources(result: Findings) -> list[Source]:
    """Files are given by name alone, because a briefing is forwarded and a path is private."""
    sources = []
    for role, prices in _price_series(result).items():
        known = _rates(result, prices).dropna().index
        source = Source(
            role=role,
            file=PurePath(prices.place).name if prices else "",
            heading=prices.label if prices else "inflation",
            meaning=_how_read(prices),
            first=str(known[0]),
            last=str(known[-1]),
        )
        sources.append(source)
    return sources


def _survey_sources(result: Findings) -> list[Source]:
    places = result.survey.sources if result.survey else ()
    files = ", ".join(dict.fromkeys(PurePath(place).name for place in places))
    sources = []
    for question in result.observed:
        if question.role == "survey" and question.values.notna().any():
            source = Source(
                role="survey",
                file=files,
                heading=question.heading,
                meaning=question.meaning[:1].upper() + question.meaning[1:],
                first=str(question.values.first_valid_index()),
                last=str(question.values.last_valid_index()),
            )
            sources.append(source)
    return sources
