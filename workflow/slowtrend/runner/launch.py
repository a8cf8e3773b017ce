"""`slowtrend reproduce`: start Snakemake on the right copy of the workflow."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from contextlib import redirect_stderr
from pathlib import Path
from typing import NoReturn

from slowtrend.common.code import PACKAGE
from slowtrend.common.project import installed_root
from slowtrend.runner.home import find_room_for_caches
from slowtrend.runner.jobs import plain_messages

# Snakemake's options that run no job, or ask for its own log. With one, it speaks for itself.
OWN_VOICE = (
    *("verbose", "debug", "debug_dag", "printshellcmds", "logger", "dryrun", "touch", "lint"),
    *("list_rules", "list_target_rules", "list_changes", "list_input_changes", "list_untracked"),
    *("list_params_changes", "list_conda_envs", "summary", "detailed_summary", "print_compilation"),
    *("dag", "rulegraph", "filegraph", "d3dag", "report", "reporter", "archive", "containerize"),
    *("unlock", "cleanup_metadata", "cleanup_shadow", "delete_all_output", "delete_temp_output"),
    *("conda_cleanup_envs", "conda_create_envs_only", "container_cleanup_images"),
    *("generate_unit_tests", "edit_notebook", "draft_notebook", "immediate_submit"),
)


def reproduce(extra: Sequence[str]) -> None:
    """Run Snakemake in this process, so that signals reach it, and exit with its status."""
    if sys.platform == "win32":
        sys.exit("error: the workflow needs Linux or macOS; on Windows, run it under WSL")
    own_copy = Path("Snakefile").is_file() and Path("workflow/rules/common.smk").is_file()
    library = Path("workflow/slowtrend").resolve()
    if own_copy and (library / "__main__.py").is_file() and library != PACKAGE:
        # A checkout runs its own library, which must not be mixed with the one loaded here.
        paths = filter(None, [str(library.parent), os.environ.get("PYTHONPATH")])
        os.environ["PYTHONPATH"] = os.pathsep.join(paths)
        os.execv(sys.executable, [sys.executable, "-P", "-m", "slowtrend", "reproduce", *extra])
    if not {"-h", "--help", "-v", "--version"} & set(extra):
        with plain_messages():
            find_room_for_caches(_working_folder(extra))
    sys.exit(_run_snakemake(snakemake_words(extra, own_copy)))


def _working_folder(extra: Sequence[str]) -> Path:
    parser = argparse.ArgumentParser("slowtrend reproduce", add_help=False, allow_abbrev=False)
    parser.add_argument("--directory", "-d", type=Path, default=Path())
    return parser.parse_known_args(extra)[0].directory


def snakemake_words(extra: Sequence[str], own_copy: bool) -> list[str]:
    """The user's arguments, after our defaults, which they therefore override.

    Snakemake keeps only the last --configfile and the last --config, so each kind is gathered.
    """
    parser = argparse.ArgumentParser("slowtrend reproduce", add_help=False, allow_abbrev=False)
    parser.add_argument("--configfile", "--configfiles", nargs="+", action="extend", default=[])
    parser.add_argument("--config", "-C", nargs="*", action="extend", default=[])
    end = extra.index("--") if "--" in extra else len(extra)
    given, others = parser.parse_known_args(extra[:end])
    if not own_copy and Path("config.yaml").is_file():
        print("Laying ./config.yaml over the default settings.", file=sys.stderr)
        given.configfile.insert(0, "config.yaml")
    words = []
    if given.configfile:
        words += ["--configfile", *given.configfile]
    if given.config:
        words += ["--config", *given.config]
    if not any(word.startswith(("-c", "--cores", "-j", "--jobs", "--profile")) for word in others):
        words += ["--cores", "all"]
    words += ["--scheduler", "greedy"]  # the default profile says why; older copies of it do not
    snakefile = (Path.cwd() if own_copy else installed_root()) / "Snakefile"
    return [*words, "--snakefile", str(snakefile), *others, *extra[end:]]


def _lift_idle_rate_limit(arguments: argparse.Namespace) -> None:
    """Local jobs never reach Snakemake's default of 100 starts a second.

    Yet to enforce it, each finished job leaves a timer that reruns the scheduler every second.
    """
    limit = arguments.max_jobs_per_timespan
    is_default = limit and (limit.max_jobs, limit.timespan) == (100, 1)
    if is_default and arguments.executor in (None, "local"):
        arguments.max_jobs_per_timespan = None


def _wants_own_voice(words: Sequence[str], arguments: argparse.Namespace) -> bool:
    if any(word.startswith(("-q", "--quiet")) for word in words):
        return True
    return any(getattr(arguments, name, None) for name in OWN_VOICE)


def _run_snakemake(words: list[str]) -> int:
    """Run it under our display, which needs some of its private functions. Returns the status."""
    from slowtrend.studies.nason_smith.plan import Plan

    sys.argv = ["snakemake", *words]
    remarks = io.StringIO()  # which profiles are in use, or what is wrong with the arguments
    try:
        from snakemake.cli import args_to_api, parse_args
        from snakemake.exceptions import print_exception

        from slowtrend.runner.watch.logger import check_snakemake, run_calmly

        with redirect_stderr(remarks):
            parser, arguments = parse_args(words)
        _lift_idle_rate_limit(arguments)
        check_snakemake(arguments)
    except SystemExit:
        sys.stderr.write(remarks.getvalue())
        raise
    except (ImportError, AttributeError, TypeError) as error:
        print(
            f"note: this version of Snakemake does not fit slowtrend's display ({error}), "
            "so its own log is shown. The results are the same.",
            file=sys.stderr,
        )
        _become_snakemake(words)
    except Exception:  # such as a faulty profile, which Snakemake's own command will explain
        _become_snakemake(words)

    Plan.targets = list(arguments.targets)
    try:
        if not _wants_own_voice(words, arguments):
            return run_calmly(arguments, parser)
        sys.stderr.write(remarks.getvalue())
        return 0 if args_to_api(arguments, parser) else 1
    except Exception as error:  # as Snakemake's own command does
        print_exception(error)
        return 1


def _become_snakemake(words: list[str]) -> NoReturn:
    sys.stderr.flush()
    os.execv(sys.executable, [sys.executable, "-m", "snakemake", *words])
