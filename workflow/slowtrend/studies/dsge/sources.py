"""The FRED series behind the five observables. The Snakefile imports this: keep it light."""

FIRST, LAST = "1959Q2", "2007Q1"  # the sample
CURRENT = "current"  # stands for today's vintage, in place of a date

# The series of a past vintage. Prices are spending over real spending, whose name ends in C96.
_CONSUMPTION = ("PCEND", "PCENDC96", "PCES", "PCESC96", "PCEDG", "PCEDGC96")
MONTHLY = (*_CONSUMPTION, "CNP16OV", "CPIAUCSL", "FEDFUNDS")
QUARTERLY = ("FPI", "FPIC96", "COMPNFB")
SERIES = (*MONTHLY, *QUARTERLY)

# Today's real spending does not reach back to 1959, but these price indexes do.
CURRENT_PRICES = ("DNDGRG3Q086SBEA", "DSERRG3Q086SBEA", "DDURRG3Q086SBEA", "GPDICTPI")
CURRENT_SPENDING = ("PCND", "PCESV", "PCDG", "FPI")
CURRENT_SERIES = (*CURRENT_SPENDING, *CURRENT_PRICES, "CNP16OV", "CPIAUCSL", "FEDFUNDS", "COMPNFB")


def file_names(series: str, vintage: str) -> tuple[str, str]:
    """Name ALFRED's file for a vintage (YYYY-MM-DD), and a table with a column for each series."""
    frequency = "monthly" if series in MONTHLY else "quarterly"
    return f"{series}_{vintage}.csv", f"fred_{frequency}_{vintage[:7]}.csv"
