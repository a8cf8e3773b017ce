"""The statistics of Tables 4 and A.1-A.3: is a series white noise with unit variance?"""

from typing import TypedDict

import numpy as np
from scipy.special import chdtrc

from slowtrend.posterior.monte_carlo import Interval, batch_error, summarise

ACF_LAGS = (1, 2, 3, 4, 8)
LJUNG_BOX_LAGS = (4, 8)


def serial_statistics(
    series: np.ndarray, ljung_box_lags: tuple[int, ...] = LJUNG_BOX_LAGS
) -> dict[str, np.ndarray]:
    """Return `sd`, `acf<lag>` and Ljung-Box `q<lags>` for each row of (n, T), leaving NaNs out."""
    count = np.isfinite(series).sum(axis=1)
    centred = np.nan_to_num(series - np.nanmean(series, axis=1, keepdims=True))
    lags = np.arange(max(*ACF_LAGS, *ljung_box_lags) + 1)[:, None]
    length = centred.shape[1]
    sums = np.empty((len(lags), len(centred)))
    for lag in range(len(lags)):
        sums[lag] = (centred[:, lag:] * centred[:, : max(length - lag, 0)]).sum(axis=1)
    acf = sums / sums[0]
    terms = count * (count + 2) * acf**2 / (count - lags)
    return {
        "sd": np.sqrt(sums[0] / (count - 1)),
        **{f"acf{lag}": acf[lag] for lag in ACF_LAGS},
        **{f"q{lag}": terms[1 : lag + 1].sum(axis=0) for lag in ljung_box_lags},
    }


class MeanWithTest(TypedDict):
    """The mean of a test statistic over draws, its mean p-value, and the first's Monte Carlo error."""

    value: float
    p_value: float
    mcse: float


def summarise_statistic(name: str, values: np.ndarray) -> Interval | MeanWithTest:
    """Give quantiles over draws, or for a Ljung-Box statistic its mean and its mean p-value."""
    if not name.startswith("q"):
        return summarise(values)
    p_value = float(chdtrc(int(name[1:]), values).mean())
    return {"value": float(values.mean()), "p_value": p_value, "mcse": batch_error(values)}
