"""`slowtrend estimate`."""

import argparse
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from slowtrend.commands.inputs import add_input_arguments, given_options
from slowtrend.commands.monthly import add_monthly_arguments
from slowtrend.models.trend_models import FILES, TREND_MODELS
from slowtrend.report.forking import hand_over

if TYPE_CHECKING:
    from slowtrend.measure.result import Estimate

_NO_TARGET = "Assumed, because none was given."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input_arguments(parser, "trend")
    add = parser.add_argument_group("the model").add_argument
    add("--model", choices=TREND_MODELS, help="default: re, or joint if re cannot use the survey")
    add("--target", type=float, help="the inflation target, percent; default: 2")
    add("--coverage", type=float, help="of the bands; default: 0.68")
    add("--draws", type=int, help="from each of four chains; default: until they converge")
    add("--simulated", action="store_true", help="stamp the page and the charts as simulated")
    add("--since", type=Path, metavar="DIR", help="an earlier result, to say what has changed")
    add_monthly_arguments(parser)
    add = parser.add_argument_group("for monthly, to say what is behind it").add_argument
    add("--components", type=Path, metavar="FILE", help="monthly prices, a column for each")
    add("--weights", type=Path, metavar="FILE", help="their spending or shares, by the same names")
    add("--base", metavar="MONTH", help="to count from; default: a December five years back")
    add = parser.add_argument_group("for re and si").add_argument
    add("--sampler", choices=("hamiltonian", "random_walk"), help="default: hamiltonian")
    add("--missing-h4", choices=("skip", "forecast"), help="default: skip")
    add("--as-published", action="store_const", const=True, help="the paper's start and priors")


def _prepare_to_save() -> None:
    import_module("slowtrend.measure.output")
    import_module("slowtrend.report.style").warm_up()


def run(arguments: argparse.Namespace) -> None:
    from slowtrend.measure.fit import estimate  # so that --help does not wait for it

    options = given_options(arguments, FILES)
    simulated = options.pop("simulated")
    target_note = _NO_TARGET if arguments.target is None else ""

    def fit() -> "Estimate":
        result = estimate(arguments.files, **options)
        if simulated:
            return replace(result, sample=replace(result.sample, simulated=True))
        return result

    result = hand_over(
        work=fit,
        finish=lambda result: result.save(arguments.out, target_note=target_note, fork=True),
        prepare=_prepare_to_save,
    )
    print(result, *result.behind(), sep="\n")
    print(result.summary().round(3).to_string(na_rep=""), *result.notes, sep="\n")
    print(f"Wrote {arguments.out / 'report.html'}")
