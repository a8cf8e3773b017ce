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
        self._first = done
        self._listener = listener
        self._started = self._reported = time.monotonic()

    def update(self, done: int) -> None:
        now = time.monotonic()
        if done < self._total and now - self._reported < self._interval:
            return
        self._reported = now
        left = (now - self._started) * (self._total - done) / max(done - self._first, 1)
        self._listener(
            f"{self._label}: {done:,} of {self._total:,} ({done / self._total:.0%}), "
            f"{timedelta(seconds=round(left))} left"
        )
