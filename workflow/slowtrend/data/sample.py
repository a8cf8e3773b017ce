"""A sample of realized inflation and survey forecasts, and its stored form."""

import hashlib
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from slowtrend.common.files import read_json, write_json
from slowtrend.data.quarters import quarter_index, quarter_label
from slowtrend.errors import InputError

FORMAT_VERSION = 1
PRESAMPLE_QUARTERS = 40
HORIZONS = ("h1", "h2", "h3", "h4")


@dataclass(frozen=True, eq=False)
class Sample:
    """Consecutive quarters, oldest first, with NaN for what is missing.

    The first row only supplies lags, so a sample of T observations has T + 1 rows.

    Attributes:
        name: free text, escaped wherever it is shown.
        quarters: (T + 1,) labels such as "1981Q4".
        inflation: (T + 1,) realized inflation, percent a year.
        forecasts: (T + 1, 4) forecasts for 1 to 4 quarters ahead, dated by survey, same units.
        presample: realized inflation in up to 40 quarters before the first row, for the priors.
        notes: each repair or omission made on the way, as a sentence for the reader.
        simulated: whether the numbers come from the model rather than from a publisher.
        logged: whether the rates are known to be continuously compounded, 100 ln(1 + x/100).
    """

    name: str
    quarters: tuple[str, ...]
    inflation: np.ndarray
    forecasts: np.ndarray
    presample: np.ndarray = field(default_factory=lambda: np.empty(0))
    notes: tuple[str, ...] = ()
    simulated: bool = False
    logged: bool = False

    @property
    def observations(self) -> int:
        """T, the number of quarters that enter the likelihood."""
        return len(self.quarters) - 1

    def between(self, first: int, last: int) -> "Sample":
        """The rows from one `quarter_index` to another, empty where this sample does not reach."""
        start = first - quarter_index(self.quarters[0])
        rows = np.arange(start, start + last - first + 1)
        inside = (rows >= 0) & (rows < len(self.quarters))
        prices, rows = (
            np.append(self.presample, self.inflation),
            rows.clip(0, len(self.quarters) - 1),
        )
        earlier = self.presample.size + start  # the first row's place among all the prices
        padded = np.concatenate(
            [np.full(max(-earlier, 0), np.nan), prices, np.full(rows.size, np.nan)]
        )
        earlier = max(earlier, 0)
        return replace(
            self,
            quarters=tuple(map(quarter_label, range(first, last + 1))),
            inflation=padded[earlier : earlier + rows.size],
            forecasts=np.where(inside[:, None], self.forecasts[rows], np.nan),
            presample=padded[:earlier][-PRESAMPLE_QUARTERS:],
        )

    @property
    def checksum(self) -> str:
        """SHA-256 of the quarters and values, to ten decimals so that it holds across platforms."""
        rows = zip(self.quarters, self.inflation, self.forecasts, strict=True)
        lines = (",".join([q, *(f"{x:.10f}" for x in (pi, *row))]) for q, pi, row in rows)
        return hashlib.sha256("\n".join(lines).encode()).hexdigest()


def _with_nulls(values: np.ndarray) -> list:
    return np.where(np.isnan(values), np.array(None), values).tolist()


def save_sample(sample: Sample, path: Path) -> None:
    """Store a sample exactly, as JSON."""
    arrays = {key: _with_nulls(getattr(sample, key)) for key in _ARRAYS}
    write_json(path, {"format_version": FORMAT_VERSION, **vars(sample), **arrays})


def load_sample(path: Path) -> Sample:
    """Read what `save_sample` stored."""
    stored = read_json(path)
    if stored.pop("format_version") > FORMAT_VERSION:
        raise InputError(f"{path}: written by a newer slowtrend; upgrade to read it")
    arrays = {key: np.array(stored[key], dtype=float) for key in _ARRAYS}
    texts = {key: tuple(stored[key]) for key in ("quarters", "notes")}
    return Sample(**{**stored, **arrays, **texts})


_ARRAYS = ("inflation", "forecasts", "presample")
