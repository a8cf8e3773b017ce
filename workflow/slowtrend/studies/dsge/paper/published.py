"""The paper's own parameters. They are for comparison: no estimate depends on this module."""

from pathlib import Path

from slowtrend.studies.numbers import Numbers, read_published

# What the paper says outside its tables, under the keys of our counterparts in `explanations.csv`.
CLAIMS: Numbers = {
    ("technology", "drift", "falls"): 8,  # section 4.6
    ("technology", "drift", "negative_innovations"): 103,
    ("determinacy", "drift", "least_response"): 0.98,  # appendix 6.6
}
VOLCKER_RESPONSE = 2.0  # which the response to inflation exceeds in his years (section 4.7)
VOLATILITY_AXIS = 4.0  # the highest tick in Figure 4.2's panel for the intertemporal shock


def published_parameters(path: Path) -> dict[str, float]:
    """The posterior mode of Tables 4.2-4.4."""
    return modes_of(read_published(path))


def modes_of(published: Numbers) -> dict[str, float]:
    return {
        statistic.removesuffix(".mode"): value
        for (_, _, statistic), value in published.items()
        if statistic.endswith(".mode")
    }
