"""`slowtrend backtest`."""

import argparse
from pathlib import Path

from slowtrend.backtesting.files import FILES
from slowtrend.commands.inputs import add_input_arguments, given_options
from slowtrend.models.trend_models import TREND_MODELS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input_arguments(parser, "backtest")
    add = parser.add_argument_group("the race").add_argument
    add("--first-origin", metavar="QUARTER", help="default: ten years into the survey, or halfway")
    add(
        "--model",
        choices=TREND_MODELS,
        action="append",
        dest="models",
        help="repeat it for each; default: joint, re, si and ucsv, as far as they can use the data",
    )
    add("--refit-every", type=int, metavar="QUARTERS", help="default: 12")
    add("--draws", type=int, help="from each of two chains at each fit; default: 400")
    add(
        "--comparator",
        type=Path,
        action="append",
        dest="comparators",
        metavar="FILE",
        help="a published trend, to chart beside ours",
    )


def run(arguments: argparse.Namespace) -> None:
    from slowtrend.backtesting.run import backtest  # so that --help does not wait for it

    result = backtest(arguments.files, **given_options(arguments, FILES))
    result.save(arguments.out)
    print(result, f"Wrote {arguments.out / 'report.html'}", sep="\n")
