"""The options that `estimate`, `backtest` and `read` share."""

import argparse
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from slowtrend.report.destination import check_folder

_VALUES = (
    *("index", "annualised", "quarterly", "monthly", "year-on-year"),
    *("previous-100", "year-ago-100"),
)
_HORIZON_CODES = """horizon codes, for a heading or for --horizon NAME=CODE, where NAME is as for --column:
  h0, h1, ...      the survey's own quarter, the next, ..., at an annual rate; h0-3 is their mean
  y1, y2, ...      quarters 1 to 4 ahead, 5 to 8, ...; y6-10 is the five years from five years ahead
  avg10            the mean of the next ten years
  m12, m24, ...    the twelve months that end 12, 24, ... months after the survey
  cal0, cal1, ...  this calendar year, the next, ..., average on average
  dec0, dec1, ...  the same, December on December
  q4cal1, q4avg10  next year, fourth quarter on fourth quarter; ten such years from this one
  mom0, mom1, ...  the survey's own month, the next, ..., as a change on the month before
  base, base2      the price level that forecast levels grow from: at the survey, or 2 months before
  skip, keep       leave out the series of that name, or all the others
Where targets are dates, months=mom, months=yoy, years=cal and years=dec say what they mean.
values=fractions reads 0.025 as 2.5%."""
_NOT_OPTIONS = ("files", "out", "run")


def add_input_arguments(parser: argparse.ArgumentParser, out: str) -> None:
    """An option's name is the keyword's in Python, and it has no default of its own."""
    add_reading_arguments(parser, "the survey; for ucsv, the prices")
    parser.add_argument(
        "--out", type=Path, default=Path(out), metavar="DIR", help=f"default: {out}"
    )
    add = parser.add_argument
    add("--name", help="what to call the sample; default: the file's name")
    add("--first", metavar="QUARTER", help="the first quarter to use, such as 1990Q1")
    add("--last", metavar="QUARTER", help="the last quarter to use")
    add("--seed", type=int, help="default: 1")


def add_reading_arguments(parser: argparse.ArgumentParser, files: str) -> None:
    """The files, with `files` as their help, and the flags that say how to read them."""
    parser.add_argument("files", type=Path, nargs="+", metavar="FILE", help=files)
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.epilog = _HORIZON_CODES

    add = parser.add_argument_group("reading the prices").add_argument
    add(
        "--prices",
        type=Path,
        metavar="FILE",
        help="as published; else FILE has a column `inflation`",
    )
    add(
        "--column",
        action="append",
        help="a heading or a part of one, an id, or a position such as '#2'; repeat it to narrow",
    )
    add("--values", choices=_VALUES, help="what the series holds; by default this is worked out")
    add("--seasonal", choices=("auto", "adjust", "none"), help="default: auto, which tests for it")

    add = parser.add_argument_group("reading FILE").add_argument
    add(
        "--horizon",
        action="append",
        dest="horizons",
        metavar="NAME=CODE",
        help="what a column forecasts, such as 'Long run=y5' or '#2=m12'; repeat it for each",
    )
    add("--sheet", help="the workbook's sheet, if several fit")
    add("--first-quarter", metavar="QUARTER", help="of the first row, if the file has no dates")
    add("--order", metavar="NAMES", help="the columns, if it has no header: inflation,h1,h2,h3,h4")
    add(
        "--trust-units",
        action="store_const",
        const=False,
        dest="check_units",
        help="accept values that look like levels or fractions",
    )


def given_options(arguments: argparse.Namespace, written: Iterable[str]) -> dict[str, Any]:
    """Return the keywords that the user set, once --out is known to be safe to write.

    It must be writable, and neither `written` nor an earlier run's files may be among the inputs.
    """
    given = {name: value for name, value in vars(arguments).items() if value is not None}
    inputs = []
    for value in given.values():
        values = value if isinstance(value, list) else [value]
        inputs += [path for path in values if isinstance(path, Path) and path.is_file()]
    check_folder(arguments.out, written, inputs)
    return {name: value for name, value in given.items() if name not in _NOT_OPTIONS}
