"""The rows of `estimates.csv`, which every model writes in the same form."""

from collections.abc import Mapping

import pandas as pd

COLUMNS = ["table", "sample", "model", "statistic", "value", "lower", "upper", "p_value"]


def estimate_rows(
    sample: str, model: str, cells: Mapping[tuple[str, str], Mapping[str, object]]
) -> pd.DataFrame:
    """Return a row for each cell, with the `COLUMNS` and the Monte Carlo standard error `mcse`.

    Args:
        cells: maps (table, statistic) to any of `value, lower, upper, p_value, mcse`.
    """
    rows = [
        {"table": table, "sample": sample, "model": model, "statistic": statistic, **cell}
        for (table, statistic), cell in cells.items()
    ]
    return pd.DataFrame(rows, columns=[*COLUMNS, "mcse"])
