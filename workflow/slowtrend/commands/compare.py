"""`slowtrend compare`."""

import argparse
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folders", type=Path, nargs="+", metavar="DIR", help="a folder that `estimate` wrote"
    )
    parser.add_argument(
        "--out", type=Path, default=Path("comparison"), metavar="DIR", help="default: comparison"
    )


def run(arguments: argparse.Namespace) -> None:
    from slowtrend.measure.briefing.comparison import compare  # so that --help does not wait

    print(compare(arguments.folders, arguments.out))
    print(f"Wrote {arguments.out / 'report.html'}")
