"""The paper's own parameters. They are for comparison: no estimate depends on this module."""

from pathlib import Path

from slowtrend.studies.numbers import read_published


def published_parameters(path: Path) -> dict[str, float]:
    """The posterior mode of Tables 4.2-4.4."""
    return {
        statistic.removesuffix(".mode"): value
        for (_, _, statistic), value in read_published(path).items()
        if statistic.endswith(".mode")
    }
