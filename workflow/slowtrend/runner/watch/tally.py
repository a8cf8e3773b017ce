"""How far a run has come, and how long it has left.

Jobs differ a thousandfold in length, so counting them says little. Each rule starts from a guess,
which is corrected by the jobs that have ended and by what the running ones say of themselves.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from slowtrend.runner.watch.costs import cost_of

# The end of a line of `inference/progress.py`, with its days, hours, minutes and seconds.
OWN_PROGRESS = re.compile(r"%\), (?:(\d+) days?, )?(\d+):(\d\d):(\d\d) left$")
_GUESS_IN_JOBS = 2  # a rule's guess weighs as much as this many of its finished jobs


@dataclass(frozen=True)
class Job:
    rule: str
    started: float
    logs: tuple[Path, ...] = ()
    threads: int = 1
    model: str = ""

    @property
    def size(self) -> float:
        """Its work, as a multiple of that of its rule's mean job."""
        return cost_of(self.rule).by_model.get(self.model, 1.0)

    def log_lines(self) -> list[str]:
        lines = []
        for log in self.logs:
            with suppress(OSError):  # not yet written
                lines += log.read_text("utf-8", "replace").splitlines()
        return lines

    def own_seconds_left(self) -> float:
        """What the last line of its log says is left, or 0 if it does not say."""
        lines = self.log_lines()
        match = OWN_PROGRESS.search(lines[-1]) if lines else None
        if not match:
            return 0
        days, hours, minutes, seconds = (int(part or 0) for part in match.groups())
        return ((24 * days + hours) * 60 + minutes) * 60 + seconds

    def seconds_left(self, mean_work: float, now: float) -> float:
        """Its time left, if its rule's mean job takes `mean_work` core-seconds."""
        own, spent = self.own_seconds_left(), now - self.started
        if own and cost_of(self.rule).is_one_chain:
            return own
        # Other phases may follow the one that reports. A job that is overdue and silent is taken
        # to need a fifth as long again.
        return max(mean_work * self.size / self.threads - spent, own or spent / 5)


class Tally:
    """`counts` are the jobs of each rule, and `guess` gives the core-seconds of its mean job."""

    def __init__(
        self, counts: Mapping[str, int], guess: Callable[[str], float], cores: int, now: float
    ) -> None:
        self.total = sum(counts.values())
        self.running: dict[int, Job] = {}
        self._waiting = Counter(counts)
        self._waiting_size = {rule: float(count) for rule, count in counts.items()}
        self._guesses = {rule: guess(rule) for rule in counts}
        self._guess, self._cores, self._started = guess, cores, now
        self._guessed_total = sum(self._guesses[rule] * count for rule, count in counts.items())
        self._took: defaultdict[str, list[float]] = defaultdict(list)  # core-seconds
        self._finished_size: defaultdict[str, float] = defaultdict(float)
        self._stage, self._share = "starting", 0.0

    @property
    def done(self) -> int:
        return sum(map(len, self._took.values()))

    def start(self, number: int, job: Job) -> None:
        self._guesses.setdefault(job.rule, self._guess(job.rule))
        self._waiting -= Counter([job.rule])
        self._waiting_size[job.rule] = max(self._waiting_size.get(job.rule, 0.0) - job.size, 0.0)
        self.running[number] = job

    def finish(self, number: int, now: float) -> None:
        job = self.running.pop(number)
        self._took[job.rule].append((now - job.started) * job.threads)
        self._finished_size[job.rule] += job.size

    def stage(self) -> str:
        """The stage of the oldest running job, so that short jobs do not make it flicker."""
        if self.running:
            self._stage = cost_of(next(iter(self.running.values())).rule).stage
        return self._stage

    def seconds_left(self, now: float) -> float:
        """The work left, shared among the cores, or the longest job left if that takes longer."""
        expected = self._expected_seconds()
        waiting = {rule: expected[rule] * self._waiting_size[rule] for rule in self._waiting}
        work = sum(waiting.values())
        longest = max((waiting[rule] / count for rule, count in self._waiting.items()), default=0)
        for job in self.running.values():
            left = job.seconds_left(expected[job.rule], now)
            work, longest = work + left * job.threads, max(longest, left)
        return max(work / self._cores, longest)

    def share(self, now: float, seconds_left: float) -> float:
        """The share of the run's whole time that has passed. It never goes back."""
        spent = now - self._started
        self._share = max(self._share, min(spent / (spent + seconds_left + 1e-9), 0.99))
        return self._share

    def _expected_seconds(self) -> dict[str, float]:
        """The core-seconds of each rule's mean job on this machine."""
        inertia = 30 + self._guessed_total / 10  # so that a first job's compiling misleads little
        took = sum(map(sum, self._took.values()))
        guessed = sum(self._guesses[rule] * size for rule, size in self._finished_size.items())
        slowness = (took + inertia) / (guessed + inertia)
        return {
            rule: (_GUESS_IN_JOBS * guess * slowness + sum(self._took[rule]))
            / (_GUESS_IN_JOBS + self._finished_size[rule])
            for rule, guess in self._guesses.items()
        }


def duration(seconds: float) -> str:
    minutes = round(seconds / 60)
    if seconds < 59.5:
        return f"{seconds:.0f} s"
    return f"{minutes} min" if minutes < 90 else f"{minutes // 60} h {minutes % 60} min"


def time_left(seconds: float) -> str:
    """The time left in words, no more exact than the estimate is."""
    if seconds < 50:
        return "under a minute left"
    step = 60 if seconds < 20 * 60 else 300
    return f"about {duration(step * round(seconds / step))} left"
