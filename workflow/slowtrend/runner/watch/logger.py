"""A Snakemake logger plugin that feeds the display, and the run that uses it.

The plugins on PyPI print a block for each job, count all jobs as equal, and leave the jobs' own
output to cut through their display.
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

_NEWS = ("Nothing to be done", "Will exit after", "Trying to restart")
_SAID_BETTER = ("Exiting because a job", "At least one job did not complete")


class Watcher:
    """Turns Snakemake's log records into the state of the display."""

    def __init__(self, display: Display, keep_going: bool) -> None:
        self._display, self._keep_going = display, keep_going
        self._cores = 1
        self._shell_errors: list[str] = []
        self.built: dict[str, list[str]] = {}  # the files of each rule's latest job
        self.interrupted = self.failed = False

    def handle(self, record: logging.LogRecord) -> None:
        display, fields = self._display, vars(record)
        with display.lock:
            display.listen()  # what a job printed comes before the news of its end
            match fields.get("event"):
                case LogEvent.RESOURCES_INFO:
                    self._cores = fields.get("cores") or fields.get("nodes") or self._cores
                case LogEvent.RUN_INFO:
                    self._begin({k: n for k, n in fields["stats"].items() if k != "total"})
                case LogEvent.JOB_INFO if display.tally:
                    rule, logs = fields["rule_name"], tuple(map(Path, fields["log"]))
                    job = Job(rule, time.monotonic(), logs, fields["threads"])
                    display.tally.start(fields["jobid"], job)
                    self.built[rule] = fields["output"] or (
                        [] if fields["shellcmd"] else fields["input"]
                    )
                    display.redraw()
                case LogEvent.JOB_FINISHED if display.tally:
                    job = display.tally.running[fields["job_id"]]
                    display.tally.finish(fields["job_id"], time.monotonic())
                    display.job_ended(job)
                case LogEvent.JOB_ERROR if display.tally:
                    if job_that_failed := display.tally.running.pop(fields["jobid"], None):
                        self._fail(job_that_failed, fields["shellcmd"], fields["rule_msg"])
                case _:
                    self._pass_on(record.getMessage().strip(), record.levelno)

    def _announce(self) -> None:
        """A plan gains warnings while Snakemake works out its jobs."""
        for warning in Plan.latest.warnings if Plan.latest else ():
            self._display.once(warning)

    def _begin(self, counts: dict[str, int]) -> None:
        self._announce()
        settings: Unchecked = Plan.latest.settings if Plan.latest else {}
        standard = read_yaml(installed_root() / "config.yaml")
        guess = partial(guess_seconds, settings=settings, standard=standard)
        self._display.tally = Tally(counts, guess, self._cores, time.monotonic())

    def _fail(self, job: Job, command: str | None, remark: str | None) -> None:
        self._display.job_ended(job)
        if self.interrupted:
            return
        self.failed = True
        own = (text for text in self._shell_errors if command and command.strip() in text)
        status = re.findall(r"exit status \d+|died with <.*?>", "".join(own))[-1:]
        causes = "".join(f" ({cause.strip()})" for cause in [*status, remark] if cause)
        self._display.job_failed(job, f"error: a job of rule {job.rule} failed{causes}")
        self._display.stopping = "" if self._keep_going else "stopping after an error"

    def _pass_on(self, text: str, level: int) -> None:
        if self.interrupted or any(phrase in text for phrase in _SAID_BETTER):
            return
        if text.startswith("Nothing to be done"):
            self._announce()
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
    errors, plan = Screen(sys.stderr), Plan.latest
    if succeeded and display.tally:
        errors.say(f"Done in {duration(time.monotonic() - started)}.")
    if succeeded and plan and not (arguments.until or arguments.omit_from or arguments.batch):
        output = Screen(sys.stdout)
        for line in findings(
            list(arguments.targets), watcher.built, plan.results, plan.real_results
        ):
            output.paragraph(line)
    if plan and plan.simulation_notice and (succeeded or display.tally):
        errors.paragraph(plan.simulation_notice)
    if not succeeded and (display.tally or watcher.interrupted):
        reason = "Interrupted" if watcher.interrupted else "Stopped"
        hint = " --verbose shows Snakemake's own log." if watcher.failed else ""
        errors.paragraph(
            f"{reason}. Finished work is kept, and the same command goes on from it.{hint}"
        )
    return 0 if succeeded else 130 if watcher.interrupted else 1
