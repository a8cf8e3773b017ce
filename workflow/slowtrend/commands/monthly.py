"""The options of the model `monthly`, which `estimate`, `backtest` and `read` share."""

import argparse
from pathlib import Path


def add_monthly_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("for monthly").add_argument
    add("--core", type=Path, metavar="FILE", help="core prices, as published")
    add(
        "--core-column",
        action="append",
        metavar="COLUMN",
        help="picks the core series, as --column does; without --core, in the prices' file",
    )
    add("--core-values", metavar="VALUES", help="what the core series holds, as for --values")
    add(
        "--biased",
        action="append",
        metavar="HEADING",
        help="forecasts whose level is not to be trusted, or their file; repeat it for each",
    )
