"""The layouts of Tables 6 and 7. Published values, where given, are set below ours."""

import re
from collections.abc import Iterator, Mapping, Sequence

from slowtrend.report.exhibit import Below, Caption, Heading, Row, Table
from slowtrend.report.text import TeX, number, number_or_dash
from slowtrend.studies.news_noise.correlations import LAGS
from slowtrend.studies.news_noise.fit import Chi, Fit
from slowtrend.studies.news_noise.statistics import WEIGHT_LAGS, period_suffixes
from slowtrend.studies.numbers import Key, Numbers

ERRORS_NOTE = TeX(
    r"Exact maximum likelihood, with standard errors from the Hessian in parentheses. $\sigma^2$ "
    r"and $\tau^2$ are innovation variances."
)
WEIGHTS_NOTE = (
    "Each estimate's sample variance, and its steady-state weights on current and past data."
)
_KINDS = {"acf": "Autocorrelation", "pacf": "Partial"}


def view_title(view: str, chi: Chi) -> str:
    return TeX(f"Mixed ({_shares(chi)})") if view == "mixed" else view.title()


def _shares(chi: Chi) -> str:
    return rf"$\chi_1 = {chi[0]:g}$ and $\chi_2 = {chi[1]:g}$"


def symbol(parameter: str) -> TeX:
    """`sigma2_pre` or `phi_1_lag2` in mathematics."""
    stem, *marks = parameter.split("_")
    marks = [re.sub(r"lag(\d)", r"\\mathrm{lag}\\,\1", mark) for mark in marks]
    below = ",".join(rf"\mathrm{{{mark}}}" if mark.isalpha() else mark for mark in marks)
    return TeX("$\\" + stem.replace("2", "^2") + (f"_{{{below}}}" if below else "") + "$")


def parameter_table(caption: Caption, panels: Mapping[str, Numbers], names: Sequence[str]) -> Table:
    """A row of estimates, and one of standard errors, for each titled set of numbers."""
    rows: list[Row] = []
    for title, numbers in panels.items():
        estimates = [number_or_dash(numbers["7", "dynamic", name], 2) for name in names]
        errors = [number_or_dash(numbers["7", "dynamic", f"se_{name}"], 2) for name in names]
        rows += [[title, *estimates], Below(["", *(f"({error})" for error in errors)])]
    return Table(caption, ["", *map(symbol, names)], rows, align="l" + "r" * len(names))


def weight_table(
    caption: Caption, fit: Fit, views: Mapping[str, Chi], ours: Numbers, published: Numbers
) -> Table:
    lags = range(WEIGHT_LAGS + 1)
    statistics, columns = ["variance"], ["", "Variance"]
    for lag in lags:
        statistics += [f"weight_1_lag{lag}", f"weight_2_lag{lag}"]
        columns += fit.measures.names
    rows: list[Row] = []
    for span, suffix in period_suffixes(fit).items():
        rows.append(Heading(span.replace("-", "–")))
        for view in views:
            keys = [("7", view, statistic + suffix) for statistic in statistics]
            rows += _beside_published(view.title(), keys, ours, published)
    groups = [("", 2), *((TeX(f"$t-{lag}$" if lag else "$t$"), 2) for lag in lags)]
    table = Table(caption, columns, rows, groups, "l" + "r" * len(statistics))
    if "mixed" in views:
        table.notes.append(TeX(f"The mixed model has {_shares(views['mixed'])}."))
    return table


def correlation_table(
    caption: Caption, panels: Mapping[str, tuple[str, str]], ours: Numbers, published: Numbers
) -> Table:
    """`panels` maps each panel's title to the (table, model) of its numbers."""
    lags = range(1, LAGS + 1)
    rows: list[Row] = []
    for title, place in panels.items():
        rows.append(Heading(title))
        for kind, label in _KINDS.items():
            keys = [(*place, f"{kind}{lag}") for lag in lags]
            rows += _beside_published(label, keys, ours, published)
            textbook = (number(ours[*place, f"textbook_{kind}{lag}"], 2) for lag in lags)
            rows.append(Below([TeX(r"\quad textbook"), *textbook]))
    return Table(caption, ["Lag", *map(str, lags)], rows, align="l" + "r" * LAGS)


def specification_table(caption: Caption, fits: Sequence[Fit]) -> Table:
    rows = []
    for fit in fits:
        orders = [f"({p}, {q})" for p, q in vars(fit.orders).values()]
        scores = [number(fit.log_likelihood, 2), number(fit.bic, 2)]
        rows.append([*orders, str(len(fit.parameters)), *scores])
    columns = ["Common", *fits[0].measures.names, "Parameters", "Log likelihood", "BIC"]
    return Table(caption, columns, rows, [("ARMA orders", 3), ("", 3)], "ccccrr")


def _beside_published(
    label: str, keys: Sequence[Key], ours: Numbers, published: Numbers
) -> Iterator[Row]:
    yield [label, *(number(ours[key], 2) for key in keys)]
    if keys[0] in published:
        yield Below([TeX(r"\quad published"), *(number(published[key], 2) for key in keys)])
