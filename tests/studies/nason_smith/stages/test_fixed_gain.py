import numpy as np
import pytest

from slowtrend.models.nason_smith.states import GAIN
from slowtrend.studies.nason_smith.stages.fixed_gain import formula, gain_study


@pytest.mark.parametrize(("truth", "gain"), [(0.0, GAIN), (0.8, GAIN), (0.4, 0.5)])
def test_the_formula_is_what_a_plain_filter_gives_on_a_known_trend(truth, gain):
    generator, quarters = np.random.default_rng(0), 40_000
    log_variance = truth * generator.standard_normal(quarters).cumsum()
    signals = log_variance + np.log(generator.standard_normal(quarters) ** 2) + 1.27
    level, changes = 0.0, []
    for signal in signals:
        changes.append(gain * (signal - level))
        level += changes[-1]
    assert np.std(changes) == pytest.approx(formula(truth, gain), rel=0.03)  # 5 standard errors


def test_the_gain_sets_the_backed_out_sigma_eta_and_the_truth_hardly_does():
    found = {(x["truth"], x["gain"] / GAIN): x["value"] for x in gain_study(12, seed=0)["cells"]}
    for truth in (0.0, 0.1, 0.2, 0.4, 0.8):
        assert 0.35 < found[truth, 1] < 0.52
        assert 1.8 < found[truth, 2] / found[truth, 1] < 2.3
