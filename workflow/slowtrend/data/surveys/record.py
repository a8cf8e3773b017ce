"""A survey as a model sees it: questions through time, each answer with its target's weights."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from slowtrend.data.quarters import quarter_index, quarter_label
from slowtrend.data.sample import HORIZONS, Sample
from slowtrend.data.surveys.horizons import parse_horizon
from slowtrend.data.surveys.targets import Target
from slowtrend.errors import InputError


@dataclass(frozen=True, eq=False)
class SurveyColumn:
    """One question through T surveys. Its answer in row t forecasts

        sum over k of weights[t, k] * (the annualised rate of quarter t + offsets[k]).

    Attributes:
        heading: free text, escaped wherever it is shown; no two columns share one.
        meaning: a phrase that follows "a forecast of".
        values: (T,) percent a year, NaN where missing.
        offsets: (K,) consecutive integers; 0 is the survey's quarter, and negative ones are past.
        weights: (T, K), each row summing to one, those of missing answers too.
        code: the horizon's code, such as "y1", or "" if no one code fits every row.
        places: (T,) the file and row of each quarter's last answer, "" where there is none. It is
            empty for answers that come from no file.
    """

    heading: str
    meaning: str
    values: np.ndarray
    offsets: np.ndarray
    weights: np.ndarray
    code: str = ""
    places: tuple[str, ...] = ()

    @classmethod
    def from_targets(
        cls,
        heading: str,
        meaning: str,
        values: ArrayLike,
        first: int,
        targets: Sequence[Sequence[Target]],
        code: str = "",
    ) -> "SurveyColumn":
        """`values[t]`, of the quarter `first + t`, is the mean of forecasts of `targets[t]`."""
        parts = [
            (row, start - first - row, shares / len(several))
            for row, several in enumerate(targets)
            for start, shares in map(Target.weights, several)
        ]
        lowest = min(offset for _, offset, _ in parts)
        offsets = np.arange(lowest, max(offset + len(shares) for _, offset, shares in parts))
        weights = np.zeros((len(targets), len(offsets)))
        for row, offset, shares in parts:
            weights[row, offset - lowest : offset - lowest + len(shares)] += shares
        return cls(heading, meaning, np.array(values, dtype=float), offsets, weights, code)

    @property
    def spans(self) -> np.ndarray:
        """(T, 2) the first and last offset that each answer's target weighs."""
        used = self.weights > 0
        ends = used.argmax(axis=1), len(self.offsets) - 1 - used[:, ::-1].argmax(axis=1)
        return self.offsets[np.column_stack(ends)]

    @property
    def centres(self) -> np.ndarray:
        """(T,) the weighted mean offset: where an answer stands on a term structure."""
        return self.weights @ self.offsets


@dataclass(frozen=True, eq=False)
class Survey:
    """Consecutive survey quarters, oldest first, and the questions asked in them.

    Attributes:
        name: free text, escaped wherever it is shown.
        quarters: (T,) labels such as "1981Q4".
        notes: each choice or omission made on the way, as a sentence for the reader.
        warnings: doubts that the reader should look into, as sentences.
        sources: the files and sheets that it was read from.
    """

    name: str
    quarters: tuple[str, ...]
    columns: tuple[SurveyColumn, ...]
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    sources: tuple[str, ...] = ()

    @classmethod
    def from_arrays(
        cls, first: str, answers: Mapping[str, ArrayLike], *, name: str = "survey"
    ) -> "Survey":
        """From (T,) values under each horizon's code, such as {"y1": ..., "cal2": ...}.

        `first` labels the first quarter. `mN` counts from a quarter's first month.
        """
        start, arrays = quarter_index(first), [np.asarray(values) for values in answers.values()]
        if len({array.shape for array in arrays}) != 1 or arrays[0].ndim != 1 or not arrays[0].size:
            raise InputError(f"{name}: give one or more columns of answers, of the same length")
        quarters = range(start, start + len(arrays[0]))
        columns = []
        for heading, values in zip(answers, arrays, strict=True):
            horizon = parse_horizon(heading)
            targets = [[horizon.target(3 * quarter)] for quarter in quarters]
            columns.append(
                SurveyColumn.from_targets(
                    heading, horizon.meaning, values, start, targets, horizon.code
                )
            )
        return cls(name, tuple(map(quarter_label, quarters)), tuple(columns))

    @classmethod
    def from_sample(cls, sample: Sample) -> "Survey":
        """Those of a sample's h1 to h4 that hold a value. Its notes stay with the sample."""
        answers = dict(zip(HORIZONS, sample.forecasts.T, strict=True))
        return cls.from_arrays(sample.quarters[0], answers, name=sample.name).window()

    @property
    def values(self) -> np.ndarray:
        """(T, J) the columns side by side."""
        return np.array([c.values for c in self.columns]).reshape(-1, len(self.quarters)).T

    def with_values(self, values: np.ndarray) -> "Survey":
        """The same questions with other (T, J) answers, such as simulated ones."""
        pairs = zip(self.columns, np.array(values, dtype=float).T, strict=True)
        return replace(self, columns=tuple(replace(column, values=new) for column, new in pairs))

    def window(
        self, first: str | None = None, last: str | None = None, *, keep_empty: bool = False
    ) -> "Survey":
        """Exactly the quarters from `first` to `last`, with NaN where the survey does not reach.

        Columns with no answer there are left out, unless `keep_empty`; none may remain.
        """
        own_first, length = quarter_index(self.quarters[0]), len(self.quarters)
        first, last = first or self.quarters[0], last or self.quarters[-1]
        quarters = np.arange(quarter_index(first), quarter_index(last) + 1)
        if not quarters.size:
            raise InputError(f"{self.name}: there are no quarters from {first} to {last}")
        rows = quarters - own_first
        inside = (rows >= 0) & (rows < length)
        # Beyond the ends, the weights are those of the nearest row in the same season.
        in_season = np.where(rows < 0, rows % 4, length - 1 - (length - 1 - rows) % 4)
        rows = np.where(inside, rows, in_season).clip(0, length - 1)
        columns = []
        for column in self.columns:
            values = np.where(inside, column.values[rows], np.nan)
            places = np.where(inside, np.array(column.places)[rows], "") if column.places else ()
            columns.append(
                replace(
                    column,
                    values=values,
                    weights=column.weights[rows],
                    places=tuple(map(str, places)),
                )
            )
        kept = tuple(c for c in columns if keep_empty or not np.isnan(c.values).all())
        return replace(self, quarters=tuple(map(quarter_label, quarters.tolist())), columns=kept)

    def quarterly_forecasts(self) -> np.ndarray | None:
        """(T, 4) h1 to h4 as a `Sample` holds them; None if RE and SI cannot use this survey."""
        by_code = {column.code: column.values for column in reversed(self.columns)}
        if not all(code in by_code for code in HORIZONS[:3]):
            return None
        missing = np.full(len(self.quarters), np.nan)
        return np.column_stack([by_code.get(code, missing) for code in HORIZONS])
