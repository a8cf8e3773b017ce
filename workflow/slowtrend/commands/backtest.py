"""`slowtrend backtest`."""

import argparse
from pathlib import Path

from slowtrend.backtesting.files import FILES
from slowtrend.commands.inputs import add_input_arguments, given_options
from slowtrend.commands.monthly import add_monthly_arguments
from slowtrend.models.trend_models import TREND_MODELS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input_arguments(parser, "backtest")
    add = parser.add_argument_group("the backtest").add_argument
    add("--first-origin", metavar="DATE", help="default: ten years into the survey, or halfway")
    add(
        "--model",
        choices=TREND_MODELS,
        action="append",
        dest="models",
        help="repeat it for each; default: joint, re, si and ucsv, as far as they can use the data. "
        "monthly runs alone",
    )
    add("--refit-every", type=int, metavar="ORIGINS", help="default: 12 quarters, or 48 months")
    add("--draws", type=int, help="from each of two chains at each fit; default: 400")
    add(
        "--comparator",
        type=Path,
        action="append",
        dest="comparators",
        metavar="FILE",
        help="a published trend, to chart beside ours",
    )
    add(
        "--rival",
        type=Path,
        action="append",
        dest="rivals",
        metavar="FILE",
        help="under monthly, a measure such as the median CPI, to score beside ours",
    )
    add("--vintages", type=Path, metavar="FILE", help="a real-time workbook, such as cpiQvMd.xlsx")
    add_monthly_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    from slowtrend.backtesting.run import backtest  # so that --help does not wait for it

    result = backtest(arguments.files, **given_options(arguments, FILES))
    result.save(arguments.out)
    print(result, f"Wrote {arguments.out / 'report.html'}", sep="\n")
