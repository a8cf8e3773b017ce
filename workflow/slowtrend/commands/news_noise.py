"""`slowtrend news-noise`: combine any two measures of one quantity."""

import argparse
from functools import partial
from pathlib import Path

from slowtrend.data.quarters import quarter_index, quarter_label
from slowtrend.errors import InputError
from slowtrend.report.destination import check_folder, result_folder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.description = "Combine two quarterly measures of one quantity, as news and as noise."
    add = parser.add_argument
    add("file", type=Path, help="CSV, TSV, xlsx or xls, with quarters and two series")
    add("--out", type=Path, default=Path("news-noise"), metavar="DIR", help="default: %(default)s")
    add("--columns", nargs=2, default=(), metavar="NAME", help="the two series, if there are more")
    kind = parser.add_mutually_exclusive_group().add_argument
    kind("--levels", action="store_const", const=True, help="turn levels into annual growth rates")
    kind("--rates", action="store_const", const=False, dest="levels", help="use values as they are")
    add("--first", metavar="QUARTER", help="the first quarter to use, such as 1978Q1")
    add("--last", metavar="QUARTER", help="the last quarter to use")
    add("--break", dest="break_quarter", metavar="QUARTER", help="a new mean and common variance")
    add(
        "--exclude",
        nargs="+",
        action="extend",
        default=[],
        metavar="QUARTERS",
        help="left out of the likelihood, such as 2020Q2 or 2020Q1-2020Q4",
    )
    add_order = partial(add, nargs=2, type=int, metavar=("P", "Q"))
    add_order("--common", default=(1, 0), help="the common part's ARMA order (default: 1 0)")
    add_order("--own", default=(1, 0), help="each idiosyncratic part's (default: 1 0)")
    add_order("--own-second", help="the second idiosyncratic part's, if it differs")
    add("--chi", nargs=2, type=float, help="add a mixed model with these shares of news, 0 to 1")
    add("--coverage", type=float, default=0.9, help="of the bands (default: %(default)s)")
    add("--starts", type=int, default=3, help="searches for the maximum (default: %(default)s)")
    add("--seed", type=int, default=0, help="of the starting values (default: %(default)s)")
    add("--first-quarter", metavar="QUARTER", help="of the first row, if the file has no dates")
    add("--sheet", help="the workbook's sheet, if several fit")
    add("--decimal", choices=(".", ","), metavar="MARK", help="'.' or ',' if no cell shows which")


def run(arguments: argparse.Namespace) -> None:
    # Imported here so that the other commands, and --help, do not wait for statsmodels.
    from slowtrend.studies.news_noise import fit, measures, model, results

    views = fit.views(arguments.chi)
    fit.check_coverage(arguments.coverage)
    parts = (arguments.common, arguments.own, arguments.own_second or arguments.own)
    orders = model.Orders(*((p, q) for p, q in parts))
    exclude: list[str] = []
    for span in arguments.exclude:
        exclude += _quarters(span)
    check_folder(arguments.out, results.FILES, [arguments.file])
    data = measures.read_measures(
        arguments.file,
        arguments.columns,
        levels=arguments.levels,
        first_quarter=arguments.first_quarter,
        sheet=arguments.sheet,
        decimal=arguments.decimal,
    )
    fitted = fit.estimate(
        data.window(arguments.first, arguments.last),
        orders,
        break_quarter=arguments.break_quarter,
        exclude=exclude,
        starts=arguments.starts,
        seed=arguments.seed,
    )
    print(results.summary(fitted, views, arguments.coverage))
    with result_folder(arguments.out, "news-noise") as folder:
        results.write_results(fitted, folder, views, arguments.coverage)
    print(f"\nWrote {', '.join(results.FILES)} in {arguments.out}")


def _quarters(span: str) -> list[str]:
    first, _, last = span.partition("-")
    indices = range(quarter_index(first), quarter_index(last or first) + 1)
    if not indices:
        raise InputError(f"--exclude {span}: the first quarter comes after the last")
    return list(map(quarter_label, indices))
