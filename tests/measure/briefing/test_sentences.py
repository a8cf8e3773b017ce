from dataclasses import replace

import pandas as pd
import pytest

from slowtrend.measure.briefing import parts, sentences
from slowtrend.measure.briefing.measures import measures_of


@pytest.mark.parametrize(
    ("lower", "upper", "above", "words"),
    [
        (2.5, 3.5, 0.99, "above"),
        (2.1, 3.5, 0.87, "probably above"),
        (2.5, 3.5, None, "probably above"),
        (0.5, 1.5, 0.02, "below"),
        (0.5, 1.9, 0.13, "probably below"),
        (1.9, 2.2, 0.7, "close to"),
        (2.02, 2.06, 0.99, "close to"),  # the band is printed as 2.0 to 2.1
        (1.0, 3.1, 0.52, "not clearly above or below"),
        (1.9, 4.0, 0.82, "not clearly above or below"),
        (2.4, 2.6, 0.6, "not clearly above or below"),  # a narrow band was asked for
    ],
)
def test_a_side_is_named_only_if_the_band_is_on_it(briefing, lower, upper, above, words):
    measure = measures_of(briefing)[0]._replace(lower=lower, upper=upper, probability_above=above)
    assert sentences.standing(measure, 2.0) == words


@pytest.mark.parametrize(
    ("year_ago", "coverage", "word"),
    [(2.0, 0.68, "risen"), (4.0, 0.68, "fallen"), (2.3, 0.68, None), (2.0, 0.3, None)],
)
def test_a_direction_needs_bands_that_are_apart(briefing, year_ago, coverage, word):
    medians = pd.Series([year_ago] + 12 * [3.0])
    path = pd.DataFrame({"lower": medians - 0.4, "upper": medians + 0.4})
    measure = measures_of(briefing)[0]._replace(filtered=path, smoothed=path)
    assert sentences.direction(measure, coverage) == word
    flat = pd.DataFrame({"lower": 13 * [2.6], "upper": 13 * [3.4]})
    assert sentences.direction(measure._replace(smoothed=flat), coverage) is None


def test_the_opening_gives_both_measures_or_refuses(briefing):
    assert sentences.opening(briefing).replace("\xa0", " ") == (
        "Underlying inflation was about 3.1% in October 2025, above the 2% target, and has probably "
        "risen over the past year. Forecasters expect inflation to settle at about 2.1%, close to "
        "the target."
    )
    refused = replace(briefing, objections=["a price is mistyped"])
    assert sentences.opening(refused) == "Do not quote this estimate, because a price is mistyped."


def test_a_comparison_dates_a_result_that_is_much_older(briefing):
    old = replace(briefing, paths=briefing.paths.query("period <= '2019-06'"))
    sentence = sentences.comparison({"New": briefing, "Old": old})
    assert "Old (as of June\xa02019)" in sentence and "New (" not in sentence


def test_a_tiny_move_gets_a_tiny_bar_and_a_plain_name(briefing):
    prices, remainder = parts.newest_period(briefing).parts
    assert prices.length == pytest.approx(0.02) and "volatilit" not in remainder.label


def test_the_largest_components_and_the_rest_add_up(briefing):
    shown = parts.largest_contributions(briefing)
    totals = briefing.contributions.groupby("period")["points"].sum()
    assert list(shown)[6:] == ["All other components (11)", "Surveys", "Left over"]
    assert shown.sum(axis=1).to_numpy() == pytest.approx(totals.to_numpy())
