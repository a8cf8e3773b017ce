"""`slowtrend example`."""

import argparse
import shlex
from pathlib import Path

from slowtrend.commands import estimate
from slowtrend.common.arguments import Parser
from slowtrend.report.destination import check_folder, result_folder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out", type=Path, default=Path("example"), metavar="DIR", help="default: example"
    )


def estimate_arguments(data: Path, out: Path) -> list[str]:
    """What follows `slowtrend estimate` to read the simulated files in the folder `data`."""
    return [
        str(data / "survey.csv"),
        *("--prices", str(data / "prices.csv"), "--core", str(data / "core_prices.csv")),
        *("--components", str(data / "components.csv"), "--weights", str(data / "weights.csv")),
        *("--model", "monthly", "--target", "2", "--name", "Exampleland CPI"),
        *("--simulated", "--out", str(out)),
    ]


def run(arguments: argparse.Namespace) -> None:
    from slowtrend.data.example import write_example  # so that --help does not wait for it

    # A name that starts with a hyphen would be taken for an option.
    out = arguments.out.resolve() if str(arguments.out).startswith("-") else arguments.out
    check_folder(out)
    with result_folder(out / "data", "example") as scratch:
        write_example(scratch)
    words = estimate_arguments(out / "data", out)
    print(f"Wrote a simulated country's prices and survey in {out / 'data'}. Running:\n")
    print(shlex.join(["slowtrend", "estimate", *words]), end="\n\n", flush=True)
    parser = Parser("slowtrend estimate")
    estimate.add_arguments(parser)
    estimate.run(parser.parse_args(words))
