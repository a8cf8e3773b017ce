"""What a person sees of a run: its status, its warnings, and why a job failed."""

import select
import sys
import threading
import time
from collections import deque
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
        self.is_plain = False  # whether every line is shown as it comes, with no status
        self._said: set[str] = set()
        self._held: list[str] = []  # lines of standard output, until a log is known to have them
        self._recent_errors: deque[str] = deque(maxlen=_LINES_OF_A_FAILURE)

    def once(self, text: str) -> None:
        """Show the text, unless it has been shown."""
        if text not in self._said:
            self._said.add(text)
            self.screen.say(text)

    def turn_plain(self, note: str) -> None:
        """Stop following the jobs, and show all that they print."""
        self.is_plain, self.tally = True, None
        self.show_unlogged()
        self.screen.say(note)

    def listen(self, *, last: bool = False) -> None:
        """Deal with the lines printed since the last call."""
        for line in self._errors.lines(last=last):
            if line.startswith(_NOTICES) or line in self._said:
                self.once(line)
            else:
                self.screen.say(line)
                self._recent_errors.append(line)
        for line in self._output.lines(last=last):
            if line.startswith(_NOTICES) or line.endswith(_ALSO_WARNINGS):
                self.once(line)
            elif self.is_plain:
                self._output.screen.say(line)
            else:
                self._held.append(line)

    def job_ended(self, job: Job) -> None:
        self._forget_logged_lines(job)
        if not job.logs:
            self.show_unlogged()

    def show_unlogged(self) -> None:
        """Show what has been printed and is in no job's log."""
        self._forget_running_jobs_lines()
        self.screen.clear_status()
        for line in self._held:
            self._output.screen.say(line)
        self._held = []

    def job_failed(self, job: Job, title: str) -> None:
        """`title`, then the end of the job's log, unless another job has failed in the same words.

        If the log is empty, the cause is among the lines that no log has.
        """
        logged = job.log_lines()
        self._forget_logged_lines(job)
        if logged:
            self.screen.say(f"{title}; see {', '.join(map(str, job.logs))}")
            lines = [x for x in logged if x not in self._said and not OWN_PROGRESS.search(x)]
        else:
            self._forget_running_jobs_lines()
            lines = [*self._held, *self._recent_errors]
            self._held = []
            self._recent_errors.clear()
            pointer = " The run's last unlogged lines:" if lines else ""
            self.screen.say(f"{title}, and logged nothing.{pointer}")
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

    def _forget_running_jobs_lines(self) -> None:
        if self.tally:
            for job in self.tally.running.values():
                self._forget_logged_lines(job)

    def _forget_logged_lines(self, job: Job) -> None:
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
