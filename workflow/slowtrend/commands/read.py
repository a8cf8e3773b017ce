"""`slowtrend read`: what was decided about some files, before any model is fitted to them."""

import argparse

from slowtrend.commands.inputs import add_reading_arguments
from slowtrend.commands.monthly import add_monthly_arguments
from slowtrend.models.trend_models import TREND_MODELS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_reading_arguments(parser, "surveys or prices")
    parser.add_argument("--model", choices=TREND_MODELS, help="read the files as this model would")
    add_monthly_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    # These are imported here so that --help does not wait for them.
    from slowtrend.data.monthly_files import MonthlyReading
    from slowtrend.data.preview import preview

    options = {name: value for name, value in vars(arguments).items() if value is not None}
    del options["run"]
    files, model = options.pop("files"), options.pop("model", None)
    extra = MonthlyReading(*(options.pop(name, None) for name in MonthlyReading._fields))
    needs = TREND_MODELS[model].needs if model else None
    print(preview(files, needs, extra, options.pop("seasonal", "auto"), **options))
