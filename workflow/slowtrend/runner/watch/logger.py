"""A Snakemake logger plugin that feeds the display, and the run that uses it.

The plugins on PyPI print a block for each job, count all jobs as equal, and leave the jobs' own
output to cut through their display.

If a later Snakemake's records lack what the display needs, they are shown as they come.
"""

import logging
import re
import signal
import sys
import time
from argparse import ArgumentParser, Namespace
from functools import partial
from pathlib import Path
from types import FrameType, ModuleType

from snakemake.cli import args_to_api
from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent
from snakemake_interface_logger_plugins.registry import LoggerPluginRegistry

from slowtrend.common.project import installed_root
from slowtrend.common.settings import Unchecked, read_yaml
from slowtrend.runner.watch.costs import guess_seconds
from slowtrend.runner.watch.display import Display, displayed
from slowtrend.runner.watch.findings import findings
from slowtrend.runner.watch.screen import Screen
from slowtrend.runner.watch.tally import Job, Tally, duration
from slowtrend.studies.nason_smith.plan import Plan

# Nothing depends on these phrases: if Snakemake rewords one, a line more or less is shown.
_NEWS = ("Will exit after", "Trying to restart")
_SAID_BETTER = ("Exiting because a job", "At least one job did not complete")


class Watcher:
    """Turns Snakemake's log records into the state of the display."""

    def __init__(self, display: Display, keep_going: bool) -> None:
        self._display, self._keep_going = display, keep_going
        self._cores = 1
        self._shell_errors: list[str] = []
        self.built: dict[str, list[str]] = {}  # the files of each rule's latest job
        self.interrupted = False
        self.failed = False

    def handle(self, record: logging.LogRecord) -> None:
        display = self._display
        with display.lock:
            display.listen()  # what a job printed comes before the news of its end
            if not display.is_plain:
                try:
                    self._follow(record)
                except (AttributeError, KeyError, TypeError):
                    display.turn_plain(
                        "note: this version of Snakemake does not fit slowtrend's display, so "
                        "its own messages are shown. The results are the same."
                    )
            if display.is_plain and record.levelno >= logging.INFO and record.msg:
                display.screen.say(record.getMessage().strip())

    def _follow(self, record: logging.LogRecord) -> None:
        display, fields = self._display, vars(record)
        match fields.get("event"):
            case LogEvent.RESOURCES_INFO:
                self._cores = fields.get("cores") or fields.get("nodes") or self._cores
            case LogEvent.RUN_INFO:
                counts = dict(fields["stats"])
                counts.pop("total", None)
                self._begin(counts)
            case LogEvent.JOB_INFO:
                rule, logs = fields["rule_name"], tuple(map(Path, fields["log"]))
                model = (fields.get("wildcards") or {}).get("model", "")
                job = Job(rule, time.monotonic(), logs, fields["threads"], model)
                self._tally.start(fields["jobid"], job)
                is_only_a_target = not fields["output"] and not fields["shellcmd"]
                self.built[rule] = fields["input"] if is_only_a_target else fields["output"]
                display.redraw()
            case LogEvent.JOB_FINISHED:
                job = self._tally.running[fields["job_id"]]
                self._tally.finish(fields["job_id"], time.monotonic())
                display.job_ended(job)
            case LogEvent.JOB_ERROR:
                # Snakemake reports each failure again at the end.
                if fields["jobid"] in self._tally.running:
                    job = self._tally.running.pop(fields["jobid"])
                    self._fail(job, fields["shellcmd"], fields["rule_msg"])
            case None if "jobid" in fields:
                raise KeyError("a job's record does not say what has happened")
            case _:
                self._pass_on(record.getMessage().strip(), record.levelno)

    @property
    def _tally(self) -> Tally:
        if self._display.tally is None:
            raise KeyError("Snakemake began a job without counting its jobs")
        return self._display.tally

    def announce(self) -> None:
        """A plan gains warnings while Snakemake works out its jobs."""
        for warning in Plan.latest.warnings if Plan.latest else ():
            self._display.once(warning)

    def _begin(self, counts: dict[str, int]) -> None:
        self.announce()
        settings: Unchecked = Plan.latest.settings if Plan.latest else {}
        standard = read_yaml(installed_root() / "config.yaml")
        guess = partial(guess_seconds, settings=settings, standard=standard)
        self._display.tally = Tally(counts, guess, self._cores, time.monotonic())

    def _fail(self, job: Job, command: str | None, remark: str | None) -> None:
        if self.interrupted:
            self._display.job_ended(job)
            return
        self.failed = True
        title = f"error: a job of rule {job.rule} failed"
        for cause in (self._how_it_ended(command), remark):
            if cause:
                title += f" ({cause.strip()})"
        self._display.job_failed(job, title)
        if not self._keep_going:
            self._display.stopping = "stopping after an error"

    def _how_it_ended(self, command: str | None) -> str | None:
        """The exit status or the signal in Python's latest error about this command."""
        for text in reversed(self._shell_errors):
            if command and command.strip() in text:
                endings = re.findall(r"exit status \d+|died with <.*?>", text)
                return endings[-1] if endings else None
        return None

    def _pass_on(self, text: str, level: int) -> None:
        if self.interrupted or any(phrase in text for phrase in _SAID_BETTER):
            return
        if "CalledProcessError" in text and self._display.tally:
            self._shell_errors.append(text)  # the command in full, which buries the cause
        elif level >= logging.WARNING or text.startswith(_NEWS):
            self._display.once(text)

    def interrupt(self, number: int, frame: FrameType | None) -> None:
        """Ctrl-C also kills the jobs, which is then no failure of theirs."""
        self.interrupted, self._display.stopping = True, "interrupted"
        raise KeyboardInterrupt


def _register(watcher: Watcher) -> str:
    """Snakemake finds only plugins that are packages of their own, so this one is handed to it."""

    class LogHandler(LogHandlerBase):
        writes_to_stream = has_filter = has_formatter = True
        writes_to_file = needs_rulegraph = False

        def emit(self, record: logging.LogRecord) -> None:
            try:
                watcher.handle(record)
            except Exception:  # as logging's own handlers do: report it, and let the run go on
                self.handleError(record)

    plugin = ModuleType("slowtrend")
    vars(plugin)["LogHandler"] = LogHandler
    LoggerPluginRegistry().register_plugin(plugin.__name__, plugin)
    return plugin.__name__


def check_snakemake(arguments: Namespace) -> None:
    """Raises `AttributeError` if Snakemake lacks something that `run_calmly` needs to start."""
    for option in ("keep_going", "logger", "targets", "until", "omit_from", "batch"):
        getattr(arguments, option)
    if not callable(LoggerPluginRegistry().register_plugin):
        raise AttributeError("no plugin can be registered")


def run_calmly(arguments: Namespace, parser: ArgumentParser) -> int:
    """Run the workflow that Snakemake's parsed `arguments` describe. Returns the exit status."""
    started, succeeded = time.monotonic(), False
    with displayed() as display:
        watcher = Watcher(display, arguments.keep_going)
        arguments.logger = [_register(watcher)]
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, watcher.interrupt)
        try:
            succeeded = args_to_api(arguments, parser)
        except KeyboardInterrupt:
            watcher.interrupted = True
        if succeeded and not display.tally:
            with display.lock:
                watcher.announce()

    errors, plan = Screen(sys.stderr), Plan.latest
    began = display.tally is not None or display.is_plain
    if succeeded:
        elapsed = duration(time.monotonic() - started)
        errors.say(f"Done in {elapsed}." if began else "Nothing to be done: all is up to date.")
    whole_targets = not (arguments.until or arguments.omit_from or arguments.batch)
    if succeeded and plan and whole_targets:
        output = Screen(sys.stdout)
        targets = list(arguments.targets)
        for line in findings(targets, watcher.built, plan.results, plan.real_results):
            output.paragraph(line)
    if plan and plan.simulation_notice and (succeeded or began):
        errors.paragraph(plan.simulation_notice)
    if succeeded:
        return 0
    if began or watcher.interrupted:
        reason = "Interrupted" if watcher.interrupted else "Stopped"
        hint = " --verbose shows Snakemake's own log." if watcher.failed else ""
        errors.paragraph(
            f"{reason}. Finished work is kept, and the same command goes on from it.{hint}"
        )
    return 130 if watcher.interrupted else 1
