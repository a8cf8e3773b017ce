"""The arithmetic of the comparison with the New York Fed's trend."""

import numpy as np
import pandas as pd
import pytest

from slowtrend.studies.mct import distances, tornqvist

MONTHS = pd.period_range("2020-01", periods=3, freq="M")


def test_the_index_weights_each_sector_by_its_mean_share_in_the_two_months():
    prices = pd.DataFrame({"a": np.exp([0.0, 0.1, 0.1]), "b": np.exp([0.0, 0.0, 0.2])}, MONTHS)
    spending = pd.DataFrame({"a": [1.0, 3.0, 1.0], "b": [3.0, 1.0, 1.0]}, MONTHS)
    changes = np.log(tornqvist(prices, spending)).diff().dropna()
    assert changes.tolist() == pytest.approx([0.5 * 0.1, 0.375 * 0.2])


def test_the_distance_is_over_the_months_that_both_have():
    published = pd.DataFrame({"mct": [1.0, 2.0, 3.0]}, MONTHS)
    published = published.assign(mct_lower=published["mct"] - 0.5, mct_upper=published["mct"] + 0.5)
    row = distances({"ours": pd.Series([2.3, 3.9], MONTHS[1:])}, published).iloc[0]
    assert (row["first"], row["within_its_band"]) == ("2020-02", 0.5)
    assert (row["rms_gap"], row["mean_gap"]) == pytest.approx((np.sqrt(0.45), 0.6))
