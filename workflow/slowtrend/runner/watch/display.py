"""What a person sees of a run: its status, its warnings, and why a job failed."""

import select
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from slowtrend.runner.watch.screen import Tap, tapped
from slowtrend.runner.watch.tally import OWN_PROGRESS, Job, Tally, time_left

_REDRAW_SECONDS = 0.5
_LINES_OF_A_FAILURE = 12
_NOTICES = ("warning:", "SIMULATED DATA")
_ALSO_WARNINGS = ("; starting afresh", "; waiting for it")  # of inference/chain.py


class Display:
    """Jobs send their messages to standard output and to their logs. Of those, only warnings show.

    Whatever else is printed shows too, since no log keeps it. Each warning shows once.
    Hold `lock` to call a method, or to touch `tally`.
    """

    def __init__(self, output: Tap, errors: Tap) -> None:
        self._output, self._errors = output, errors
        self.lock, self.screen = threading.RLock(), errors.screen
        self.tally: Tally | None = None
        self.stopping = ""  # why no more jobs will start
        self._said: set[str] = set()
        self._held: list[str] = []

    def once(self, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            self.screen.say(text)

    def listen(self, *, last: bool = False) -> None:
        for line in self._errors.lines(last=last):
            is_warning = line.startswith(_NOTICES) or line in self._said
            (self.once if is_warning else self.screen.say)(line)
        for line in self._output.lines(last=last):
            if line.startswith(_NOTICES) or line.endswith(_ALSO_WARNINGS):
                self.once(line)
            else:
                self._held.append(line)

    def job_ended(self, job: Job) -> None:
        self._forget(job)
        if not job.logs:
            self.show_unlogged()

    def show_unlogged(self) -> None:
        for job in self.tally.running.values() if self.tally else ():
            self._forget(job)
        self.screen.clear_status()
        for line in self._held:
            self._output.screen.say(line)
        self._held = []

    def job_failed(self, job: Job, title: str) -> None:
        """`title`, then the end of the job's log, unless another job has failed in the same words."""
        lines = [x for x in job.log_lines() if x not in self._said and not OWN_PROGRESS.search(x)]
        self.screen.say(f"{title}{'; see ' if job.logs else ''}{', '.join(map(str, job.logs))}")
        if lines:
            self.once("\n".join(f"  {line}" for line in lines[-_LINES_OF_A_FAILURE:]))

    def redraw(self) -> None:
        if not (self.tally and self.tally.running):
            return
        now, tally = time.monotonic(), self.tally
        left = tally.seconds_left(now)
        text = f"{time_left(left)} | {tally.stage()} | {tally.done} of {tally.total} jobs done"
        if self.stopping:
            text = f"{self.stopping}; waiting for {len(tally.running)} still running"
        self.screen.status(tally.share(now, left), text)

    def _forget(self, job: Job) -> None:
        logged = set(job.log_lines())
        self._held = [line for line in self._held if line not in logged]

    def _follow(self, finished: threading.Event) -> None:
        while not finished.is_set():
            select.select([self._output, self._errors], [], [], _REDRAW_SECONDS)
            with self.lock:
                self.listen()
                self.redraw()


@contextmanager
def displayed() -> Iterator[Display]:
    """Take over standard output and error until the block ends."""
    with tapped(1) as output, tapped(2) as errors:
        display, finished = Display(output, errors), threading.Event()
        follower = threading.Thread(target=display._follow, args=(finished,), daemon=True)
        follower.start()
        try:
            yield display
        finally:
            sys.stdout.flush()
            sys.stderr.flush()
            finished.set()
            follower.join()
            display.listen(last=True)
            display.show_unlogged()
