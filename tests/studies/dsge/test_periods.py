import numpy as np
import pytest

from slowtrend.studies.dsge.periods import MOMENTS, WINDOWS, annualised, moments, within
from slowtrend.studies.numbers import read_published


@pytest.mark.parametrize("chair", WINDOWS)
def test_the_windows_give_the_data_rows_of_table_6_1(us_data, published, chair):
    printed = read_published(published)
    seen = annualised(us_data.to_numpy(), list(us_data.columns))
    ours = moments(seen, within(list(map(str, us_data.index)), WINDOWS[chair]))
    gaps = np.abs(ours - [printed["6.1", "data", f"{chair}.{moment}"] for moment in MOMENTS])
    inflation, _, funds_rate = gaps.reshape(2, 3).max(axis=0)
    assert funds_rate < 5e-5 and inflation < 0.005
