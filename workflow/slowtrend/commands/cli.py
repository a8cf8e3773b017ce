"""The `slowtrend` command."""

import argparse
import shlex
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path

from slowtrend import __version__
from slowtrend.commands import backtest, compare, estimate, example, news_noise, read
from slowtrend.common.arguments import Parser
from slowtrend.common.console import print_in_any_encoding
from slowtrend.common.project import installed_root
from slowtrend.errors import InputError, Undecided
from slowtrend.runner.jobs import collect_garbage_rarely, plain_messages
from slowtrend.runner.launch import reproduce

# What `init` copies, and a wheel bundles. The library itself stays installed.
EDITABLE = (
    "Snakefile",
    "config.yaml",
    "paper",
    "profiles",
    "scripts",
    "workflow/captions",
    "workflow/envs",
    "workflow/profiles",
    "workflow/rules",
    "workflow/scales",
    "workflow/schemas",
    "results/reference/verdicts.csv",
    "results/reference/findings.json",
)
# Each module has `add_arguments(parser)` and `run(arguments)`, and is quick to import.
_COMMANDS = {
    "read": (read, "show how files are read, before fitting anything"),
    "estimate": (estimate, "estimate the trend from files of your own"),
    "example": (example, "see a briefing on simulated data, with no download"),
    "compare": (compare, "put several saved results on one page"),
    "backtest": (backtest, "see how the models would have done in real time"),
    "news-noise": (news_noise, "combine two measures of one quantity"),
}


def _parser() -> argparse.ArgumentParser:
    parser = Parser("slowtrend", description="Measure trend inflation.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, (module, purpose) in _COMMANDS.items():
        command = commands.add_parser(name, help=purpose)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    commands.add_parser("reproduce", help="run the workflow here; takes Snakemake's arguments")
    init = commands.add_parser("init", help="write an editable copy of the workflow")
    init.add_argument("folder", type=Path, metavar="DIR")
    init.set_defaults(run=_init)
    return parser


def _init(arguments: argparse.Namespace) -> None:
    folder, source = arguments.folder, installed_root()
    for name in EDITABLE:
        if (folder / name).exists():
            raise InputError(f"{folder / name}: already exists, so nothing was written")
    for name in EDITABLE:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        if (source / name).is_dir():
            shutil.copytree(
                source / name, folder / name, ignore=shutil.ignore_patterns("__pycache__")
            )
        else:
            shutil.copyfile(source / name, folder / name)
    print(f"Edit {folder / 'config.yaml'}, then run `slowtrend reproduce` in {folder}")


def _without(words: list[str], names: Sequence[str]) -> list[str]:
    """The command line without each flag that named a column by one of the names."""
    kept: list[str] = []
    for word in words:
        kept += word.split("=", 1) if word.startswith("--") else [word]
        if len(kept) > 1 and kept[-2] in ("--column", "--core-column", "--horizon"):
            name = kept[-1].rpartition("=")[0] if kept[-2] == "--horizon" else kept[-1]
            if name.strip() in names:
                del kept[-2:]
    return kept


def main(argv: Sequence[str] | None = None) -> None:
    collect_garbage_rarely()
    print_in_any_encoding()
    words = list(sys.argv[1:] if argv is None else argv)
    if words[:1] == ["reproduce"]:
        reproduce(words[1:])
    arguments = _parser().parse_args(words)
    with plain_messages():
        try:
            arguments.run(arguments)
        except Undecided as error:
            if not error.flags:
                raise
            command = shlex.join(["slowtrend", *_without(words, error.mistaken), *error.flags])
            advice = "Fill in any word in capitals, and run:"
            raise InputError(f"{error}\n\n{advice}\n  {command}") from None
