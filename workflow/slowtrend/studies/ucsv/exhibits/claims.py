"""Li and Koopman's findings in plain words, each judged on our results, a model at a time."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Literal, NamedTuple

import numpy as np
from scipy import special

from slowtrend.report.text import number
from slowtrend.studies.ucsv.estimator.catalogue import MODELS, MULTIVARIATE, UNIVARIATE
from slowtrend.studies.ucsv.estimator.diagnostics import LEVEL
from slowtrend.studies.ucsv.exhibits.gaps import critical_fall
from slowtrend.studies.ucsv.exhibits.results import Results
from slowtrend.studies.ucsv.experiments.constant_variance import CONSTANT
from slowtrend.studies.ucsv.records import Fit

# The authors name no dates, so these first and last years are our reading of their words.
EARLY_1980S, RECENT = (1980, 1982), (2012, 2016)
BEFORE_CRISIS, CRISIS = (1998, 2002), (2008, 2009)
_LEAST_RISE = 2.0  # they report that transitory volatility doubled or trebled in the crisis

Verdict = Literal["holds", "in part", "fails"]


class Claim(NamedTuple):
    """`finding` is a clause that can follow "that", and `evidence` is whole sentences."""

    finding: str
    verdict: Verdict
    evidence: str


def _verdict(passes: Sequence[bool]) -> Verdict:
    if all(passes):
        return "holds"
    return "in part" if any(passes) else "fails"


def _span(values: Iterable[float], digits: int) -> str:
    ordered = sorted(values)
    least, greatest = number(ordered[0], digits), number(ordered[-1], digits)
    return least if least == greatest else f"{least} to {greatest}"


def _years(window: tuple[int, int]) -> str:
    return f"{window[0]}–{window[1]}"


def path_claims(quarters: Sequence[str], fits: Mapping[str, Fit]) -> Iterator[Claim]:
    """The findings on Figures 2 and 3. One whose years lie outside the sample is left out."""
    years = np.array([int(quarter[:4]) for quarter in quarters])

    def covers(*windows: tuple[int, int]) -> bool:
        return bool(np.isin(windows, years).all())

    def means(state: str, window: tuple[int, int]) -> np.ndarray:
        """(models,) the state's average over those years."""
        rows = (window[0] <= years) & (years <= window[1])
        return np.array([np.array(fit["states"][state][0])[rows].mean() for fit in fits.values()])

    if covers(EARLY_1980S, RECENT):
        for state, finding, subject in (
            ("trend", "trend inflation has fallen since the early 1980s", "It"),
            (
                "permanent_volatility",
                "lasting shocks have become smaller since the early 1980s",
                "Their standard deviation",
            ),
        ):
            early, recent = means(state, EARLY_1980S), means(state, RECENT)
            yield Claim(
                finding,
                _verdict(list(recent < early)),
                f"{subject} was {_span(early, 1)} percent a year in {_years(EARLY_1980S)}, "
                f"depending on the model, and {_span(recent, 1)} in {_years(RECENT)}.",
            )
    if covers(BEFORE_CRISIS, CRISIS):
        passing, lasting = (
            means(state, CRISIS) / means(state, BEFORE_CRISIS)
            for state in ("transitory_volatility", "permanent_volatility")
        )
        yield Claim(
            "passing shocks at least doubled in the financial crisis",
            _verdict(list(passing >= _LEAST_RISE)),
            f"In {_years(CRISIS)} they were {_span(passing, 1)} times their size of "
            f"{_years(BEFORE_CRISIS)}.",
        )
        yield Claim(
            "lasting shocks did not grow in the financial crisis",
            _verdict(list(lasting <= 1)),
            f"In {_years(CRISIS)} they were {_span(lasting, 1)} times their size of "
            f"{_years(BEFORE_CRISIS)}, and they grew in {(lasting > 1).sum() or 'none'} of the "
            f"{lasting.size} models.",
        )


def volatility_claim(results: Results) -> Claim:
    gain = results["4", "UCSV-SW", "log_likelihood"] - results["A.5", CONSTANT, "log_likelihood"]
    return Claim(
        "inflation is fitted better when the size of its shocks may change",
        _verdict([gain > critical_fall(3)]),
        f"The log likelihood changes by {number(gain, 1)} points, where "
        f"{number(critical_fall(3), 1)} would pass a usual test.",
    )


def correlation_claim(results: Results) -> Claim:
    rhos = np.array([results["4", model, "rho"] for model in UNIVARIATE])
    errors = np.array([results["4", model, "rho_se"] for model in UNIVARIATE])
    sectors = [results["4", model, "rho"] for model in MULTIVARIATE]
    significant = rhos > special.ndtri(1 - LEVEL / 2) * errors  # never, without an error
    return Claim(
        "the sizes of lasting and passing shocks rise and fall together",
        _verdict(list(significant)),
        f"Our estimates of that correlation are {_span(rhos, 2)} in the {rhos.size} models of one "
        f"series, and it is significantly positive in {significant.sum() or 'none'}. The models with "
        f"sectors, where the parameter has other meanings, give {_span(sectors, 2)}.",
    )


def cycle_claim(results: Results) -> Claim:
    keys = [("5", model, "mpls_h1") for model in UNIVARIATE[1:]]
    ours, theirs = [results[key] for key in keys], [results.published(*key) for key in keys]
    return Claim(
        "forecasts improve markedly when passing shocks may linger",
        _verdict([gain >= published / 2 for gain, published in zip(ours, theirs, strict=True)]),
        f"One quarter ahead, the forecasts' score changes by {_span(ours, 2)}, where the "
        f"authors gain {_span(theirs, 2)}. Half of their gain would have passed.",
    )


def sector_claim(results: Results) -> Claim:
    ratios = np.array([[results["5", m, f"rmse_h{h}"] for h in (8, 12)] for m in MULTIVARIATE])
    return Claim(
        "sectors' prices improve forecasts two and three years ahead",
        _verdict([max(row) < 1 for row in ratios]),
        f"Errors are {_span(ratios.ravel(), 2)} times those of the simplest model. Like the "
        "authors, we do not test that difference.",
    )


def weights_claim(results: Results) -> Claim:
    sound = [not results.degenerate("A.1", model, "_period") for model in MODELS]
    return Claim(
        "their simulation method, as we read it, measures the likelihood reliably",
        _verdict(sound),
        "It averages over random draws, and a few of them carry nearly all the weight in "
        f"{sound.count(False) or 'none'} of the {len(sound)} models.",
    )


def judge_claims(results: Results, quarters: Sequence[str], fits: Mapping[str, Fit]) -> list[Claim]:
    return [
        volatility_claim(results),
        *path_claims(quarters, fits),
        sector_claim(results),
        correlation_claim(results),
        cycle_claim(results),
        weights_claim(results),
    ]
