"""Contributions and the what-if table: exactly, on a plain linear filter, and then on the model."""

import numpy as np
import pandas as pd
import pytest

import slowtrend
from slowtrend.data.monthly import monthly_periods
from slowtrend.measure.attribution.basket import read_basket
from slowtrend.models.interface import HORIZON, Mixture, Parameter, Posterior, State
from slowtrend.models.trend_models import Listing
from slowtrend.posterior.convergence import diagnose

pytestmark = pytest.mark.filterwarnings("ignore::slowtrend.errors.InputWarning")
MONTHS = monthly_periods(12 * 2015, 12 * 2022 + 11)
SHARES = pd.Series({"Goods": 0.3, "=Services": 0.5, "Other": 0.1, "Fuel": 0.1})


def sector_rates():
    """Goods surge in 2021, and services in 2022. Fuel is wild, and is not in core."""
    noise = np.random.default_rng(1).normal(0, [1, 0.5, 1, 20], (len(MONTHS), 4))
    rates = pd.DataFrame(noise + np.array([0, 3, 2, 2]), MONTHS, SHARES.index)
    rates.loc["2021", "Goods"] += 10
    rates.loc["2022", "=Services"] += 4
    return rates


def indexes(rates):
    return (100 * np.exp(rates.cumsum() / 1200)).rename_axis("month").reset_index()


def aggregates(rates):
    core = SHARES.drop("Fuel") / 0.9
    table = pd.DataFrame({"All": rates @ SHARES, "Core": rates[core.index] @ core})
    return indexes(table)


def fit(rates, **options):
    reading = {"column": "All", "core_column": "Core", "values": "index", "core_values": "index"}
    return slowtrend.estimate(aggregates(rates), "monthly", seasonal="none", **reading, **options)


class SixMonthCore:
    """A model whose underlying inflation is the mean of core's last six rates."""

    @staticmethod
    def fit(name, data, options):
        def path(core):
            means = pd.Series(core).rolling(6, min_periods=1).mean().to_numpy()[None]
            return Mixture(means, np.full_like(means, 0.04))

        def next_month(headline, core):
            return Mixture(*(part[:, -1:] for part in path(np.append(data.monthly.core, core))))

        own, draws = path(data.monthly.core), np.random.default_rng(1).normal(size=(4, 200))
        return Posterior(
            parameters={"x": Parameter("x", draws)},
            states={"underlying": State("Underlying", own, own)},
            forecast=Mixture(np.zeros((1, HORIZON)), np.ones((1, HORIZON))),
            convergence=diagnose(draws[..., None], ["x"]),
            method="",
            refilter=lambda other: {"underlying": path(other.monthly.core)},
            next_month=next_month,
        )


@pytest.fixture
def plain_model(monkeypatch):
    monkeypatch.setattr(Listing, "load", lambda _: SixMonthCore)


def parts_and_change(result):
    parts = result.contributions.frame.pivot(index="period", columns="component", values="points")
    path = result.paths.query("measure == 'underlying' and kind == 'smoothed'")
    path = path.set_index("period")["median"]
    return parts, path[parts.index] - path[result.contributions.base]


def test_each_component_gets_its_weight_in_core_times_its_own_change(plain_model):
    rates = sector_rates()
    result = fit(rates, components=indexes(rates), weights=dict(1000 * SHARES), base="2019-12")
    parts, change = parts_and_change(result)
    np.testing.assert_allclose(parts.sum(axis=1), change, atol=1e-9)
    assert parts[["Fuel", "Left over"]].abs().max(axis=None) < 1e-6
    smooth = rates.rolling(6).mean()
    expected = (smooth["2019-12":] - smooth.loc["2019-12"]) * SHARES / 0.9
    for name in ("Goods", "=Services"):  # ordinary points are up to 5% larger than log points here
        assert (parts[name].to_numpy() / expected[name])[1:].between(1.01, 1.05).all()
    assert result.contributions.others == ("Left over",)


def test_a_component_without_prices_is_left_over(plain_model):
    rates = sector_rates()
    result = fit(rates, components=indexes(rates.drop(columns="Other")[:"2022-06"]), weights=SHARES)
    parts, change = parts_and_change(result)
    np.testing.assert_allclose(parts.sum(axis=1), change, atol=1e-9)
    assert (result.contributions.base, parts.index[-1]) == ("2016-12", "2022-06")
    notes = " ".join(result.contributions.notes)
    assert "left over: 'Other'" in notes and "end in 2022-06" in notes


@pytest.mark.parametrize("layout", ["down", "across", "yearly with a total", "monthly"])
def test_weights_are_read_in_their_usual_layouts(layout, tmp_path):
    shares = pd.concat([SHARES, pd.Series({"Tobacco": 0.25})])
    spending = (800 * shares).rename(str.upper)
    tables = {
        "down": spending.rename_axis("component").reset_index(name="weight"),
        "across": spending.to_frame().T,
        "yearly with a total": pd.DataFrame({"year": range(2012, 2024), "All": 1000, **spending}),
        "monthly": pd.DataFrame({"month": MONTHS, **spending}),
    }
    tables[layout].to_csv(tmp_path / "weights.csv", index=False)
    basket = read_basket(indexes(sector_rates()), tmp_path / "weights.csv", MONTHS, "none")
    np.testing.assert_allclose(basket.shares, np.tile(SHARES / 1.25, (len(MONTHS), 1)))
    np.testing.assert_allclose(basket.rates[1:], sector_rates()[1:], atol=1e-6)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weights": None}, "both needed"),
        ({"weights": {"Food": 1, "Rent": 2}}, "components' names. It has 'Food' and 'Rent'"),
        ({"weights": dict(SHARES) | {"Fuel": -1}}, "'Fuel' has a negative weight"),
        ({"base": "2030-01"}, "must be from 2015-02 to 2022-11"),
    ],
)
def test_what_cannot_be_split_is_refused_before_the_fit(options, message, monkeypatch):
    monkeypatch.setattr(Listing, "load", None)
    with pytest.raises(slowtrend.InputError, match=message):
        fit(sector_rates(), **{"components": indexes(sector_rates()), "weights": SHARES} | options)


def test_the_what_if_table_is_what_the_next_release_would_give(plain_model):
    rates = sector_rates()
    table = fit(rates[:-1]).what_if
    assert (
        set(table["period"]) == {"2022-12"} and table["change"].iloc[0] < table["change"].iloc[-1]
    )
    row = table.iloc[-1]
    rates.iloc[-1] = 1200 * np.log1p(row["monthly_change"] / 100)
    now = fit(rates).current
    assert [now["trend"], now["lower"]] == pytest.approx([row["median"], row["lower"]], abs=1e-6)


@pytest.mark.whole_run
def test_the_monthly_model_tells_the_same_story_and_its_parts_add_up(tmp_path):
    rates, sizes = sector_rates(), {"draws": 100, "chains": 2}
    before = fit(rates[:-1], **sizes)
    before.save(tmp_path)
    row = before.what_if.iloc[-1]
    rates.iloc[-1] = 1200 * np.log1p(row["monthly_change"] / 100)
    split = {"components": indexes(rates), "weights": SHARES, "base": "2019-12"}
    result = fit(rates, since=tmp_path, **split, **sizes)
    assert result.current["trend"] == pytest.approx(row["median"], abs=0.2)

    result.save(tmp_path)
    changes = pd.read_csv(tmp_path / "changes.csv").set_index("source")["points"]
    assert changes.sum() == pytest.approx(
        result.current["trend"] - before.current["trend"], abs=1e-4
    )
    assert changes.idxmax() == "new prices" and changes["revised data"] == 0
    parts = pd.read_csv(tmp_path / "contributions.csv").set_index(["period", "component"])["points"]
    assert (parts["2021-08"].idxmax(), parts["2022-10"].idxmax()) == ("Goods", "'=Services")
    # The parts are means and their total is a median. Those differ in the last month, whose
    # surprise may be either an outlier or a shift.
    assert parts[:, "Left over"].drop("2022-12").abs().max() < 0.2
