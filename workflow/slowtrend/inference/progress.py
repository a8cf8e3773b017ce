"""Progress as whole lines, which stay readable when several jobs share a terminal or a log."""

import sys
import time
from collections.abc import Callable
from datetime import timedelta

Listener = Callable[[str], None]


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


class Progress:
    """Tells `listener` the share done and the time left, at most once every `interval` seconds.

    The end is always reported. `done` is how much of `total` was finished before the clock started.
    The time left goes by the later half of the work so far, because first steps are often slow.
    """

    def __init__(
        self,
        label: str,
        total: int,
        done: int = 0,
        interval: float = 10.0,
        listener: Listener = say,
    ) -> None:
        self._label, self._total, self._interval = label, total, interval
        self._listener = listener
        self._reports = [(time.monotonic(), done)]

    def update(self, done: int) -> None:
        now = time.monotonic()
        last_reported, _ = self._reports[-1]
        if done < self._total and now - last_reported < self._interval:
            return
        then, done_then = self._reports[len(self._reports) // 2]
        self._reports.append((now, done))
        left = (now - then) * (self._total - done) / max(done - done_then, 1)
        self._listener(
            f"{self._label}: {done:,} of {self._total:,} ({done / self._total:.0%}), "
            f"{timedelta(seconds=round(left))} left"
        )
