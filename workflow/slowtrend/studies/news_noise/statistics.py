"""Every number of Tables 6 and 7 under a (table, model, statistic) key."""

from collections.abc import Iterator, Mapping

import numpy as np

from slowtrend.studies.news_noise.correlations import by_regression, textbook
from slowtrend.studies.news_noise.fit import Chi, Fit
from slowtrend.studies.numbers import Key

WEIGHT_LAGS = 4
INNOVATIONS = ("innovation_common", "innovation_1", "innovation_2")


def period_suffixes(fit: Fit) -> dict[str, str]:
    """The ending of a statistic's name, by the span of its period."""
    return dict(zip(fit.periods, ("_pre", "_post") if fit.break_quarter else ("",), strict=True))


def parameter_numbers(fit: Fit, model: str = "dynamic", table: str = "7") -> dict[Key, float]:
    """Table 7's top panel. Standard errors are `se_<parameter>`."""
    numbers = dict(fit.parameters["estimate"].items())
    numbers |= {f"se_{name}": error for name, error in fit.parameters["standard_error"].items()}
    numbers |= {"log_likelihood": fit.log_likelihood, "bic": fit.bic}
    return {(table, model, name): value for name, value in numbers.items()}


def weight_numbers(fit: Fit, views: Mapping[str, Chi]) -> dict[Key, float]:
    """Table 7's middle panel."""
    numbers = {}
    for view, chi in views.items():
        weights, variances = fit.weights(chi, WEIGHT_LAGS), fit.variances(chi)
        for span, suffix in period_suffixes(fit).items():
            numbers["7", view, f"variance{suffix}"] = variances[span]
            for (lag, measure), weight in np.ndenumerate(weights.loc[span]):
                numbers["7", view, f"weight_{measure + 1}_lag{lag}{suffix}"] = weight
    return numbers


def all_numbers(fit: Fit, views: Mapping[str, Chi]) -> dict[Key, float]:
    """Tables 6 and 7 for GDP and GDI with a break. Panel 6B starts at the break."""
    growth = np.where(fit.included[:, None], fit.measures.growth, np.nan)
    panels = {"6A": growth, "6B": growth[[*fit.periods.values()][-1]]}
    numbers: dict[Key, float] = {}
    for table, panel in panels.items():
        for name, series in zip(("gdp", "gdi"), panel.T, strict=True):
            numbers.update(_correlations(table, name, series))
    numbers |= parameter_numbers(fit) | weight_numbers(fit, views)
    for name, series in zip(INNOVATIONS, fit.innovations().T, strict=True):
        numbers.update(_correlations("7", name, series))
    return numbers


def _correlations(table: str, model: str, series: np.ndarray) -> Iterator[tuple[Key, float]]:
    for prefix, definition in (("", by_regression), ("textbook_", textbook)):
        for kind, values in definition(series)._asdict().items():
            for lag, value in enumerate(values, 1):
                yield (table, model, f"{prefix}{kind}{lag}"), value
