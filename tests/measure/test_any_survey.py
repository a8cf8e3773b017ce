"""From a survey and a price file to the page, and that page in a browser."""

import json
import re
import shutil
import subprocess
import warnings

import numpy as np
import pandas as pd
import pytest

import slowtrend
from slowtrend.commands.cli import main
from slowtrend.data.inputs import read_inputs
from slowtrend.models.joint.simulate import questions, typical

pytestmark = pytest.mark.filterwarnings("ignore::slowtrend.errors.InputWarning")
HEADING = "Two <i>years</i> out & " + "x" * 60
MEASURE = """<script>addEventListener("load", () => {
  const parts = [...document.querySelectorAll("main > *")];
  const right = Math.max(...parts.map(x => x.getBoundingClientRect().right));
  parent.postMessage(JSON.stringify({
    width: innerWidth, right, scroll: document.documentElement.scrollWidth,
    images: [...document.images].map(x => x.naturalWidth > 0),
    firstChart: document.querySelector(".view.first svg").getBoundingClientRect().top,
    fetched: performance.getEntriesByType("resource").map(x => x.name),
  }), "*");
})</script>"""


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """The survey has one quarter more than the prices, which have an outlier."""
    folder, asked = tmp_path_factory.mktemp("any"), questions(["y1", "y2", "cal1"], 70)
    simulation, _ = typical(asked, np.random.default_rng(3), {40: 12.0})
    table = pd.DataFrame(simulation.history.survey.values, columns=["y1", HEADING, "cal1"])
    table = 100 * np.expm1(table / 100)
    table.assign(quarter=asked.quarters).to_csv(folder / "survey.csv", index=False)
    levels = 100 * np.exp(np.cumsum(np.append(0, simulation.history.inflation[:-1])) / 400)
    prices = pd.DataFrame({"date": ["1979Q4", *asked.quarters[:-1]], "CPI index": levels})
    prices.to_csv(folder / "prices.csv", index=False)
    return folder, simulation


@pytest.fixture(scope="module")
def out(files):
    folder = files[0]
    words = ["--prices", str(folder / "prices.csv"), "--horizon", f"{HEADING}=y2"]
    with warnings.catch_warnings():
        main(["estimate", str(folder / "survey.csv"), *words, "--out", str(folder / "out")])
    return folder / "out"


def test_other_horizons_get_the_joint_model_which_uses_the_newest_survey(files, out):
    summary = json.loads((out / "summary.json").read_text())
    assert (summary["model"], summary["last_prices"], summary["last_survey"]) == (
        "joint",
        "1997Q1",
        "1997Q2",
    )
    assert not summary["objections"] and [x[0] for x in summary["outliers"]] == ["1990Q1"]
    trend = pd.read_csv(out / "all_states.csv").query("state == 'trend' and kind == 'smoothed'")
    errors = trend["median"].to_numpy() - files[1].trend
    assert np.sqrt(np.mean(errors**2)) < 0.5 * files[1].trend.std()
    assert {"Prices", "y1", HEADING} <= {source for source, _ in summary["news"]}


def test_the_page_says_it_all_in_order_and_keeps_headings_as_text(out):
    page = (out / "report.html").read_text()
    parts = ["Range ", "<svg", "What moved it", "<details", "term structure", "Outliers"]
    places = [page.index(part) for part in parts]
    assert places == sorted(places) and "<i>years" not in page
    assert "Mean inflation from 5 to 8 quarters ahead" in page and "a price index" in page


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs the browser chromium")
def test_the_page_fits_a_phone_and_fetches_nothing(out, tmp_path):
    (tmp_path / "page.html").write_text((out / "report.html").read_text() + MEASURE)
    (tmp_path / "phone.html").write_text(
        "<script>onmessage = e => document.title = e.data</script>"
        '<iframe src="page.html" width="360" height="740" scrolling="no"></iframe>'
    )
    flags = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"]
    flags += [f"--user-data-dir={tmp_path / 'profile'}", "--virtual-time-budget=5000", "--dump-dom"]
    run = subprocess.run(
        ["chromium", *flags, (tmp_path / "phone.html").as_uri()],
        capture_output=True,
        text=True,
        timeout=120,
    )
    seen = json.loads(re.search("<title>(.*)</title>", run.stdout)[1])
    assert seen["width"] == 360 and max(seen["right"], seen["scroll"]) <= 360
    assert len(seen["images"]) >= 3 and all(seen["images"]) and seen["firstChart"] < 500
    assert seen["fetched"] == []


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        ("re", {"prices": "prices.csv"}, "RE needs forecasts 1, 2 and 3 quarters ahead.*joint"),
        ("joint", {}, "no column called inflation. Give the prices with --prices"),
        ("joint", {"prices": "prices.csv", "sampler": "random_walk"}, "--sampler .* not for joint"),
        ("joint", {"prices": "prices.csv", "first": "1996Q1"}, "only 5 quarters have both"),
    ],
)
def test_refusals(files, model, options, message, monkeypatch):
    monkeypatch.chdir(files[0])
    with pytest.raises(slowtrend.InputError, match=message):
        slowtrend.estimate("survey.csv", model, **options)


def test_a_monthly_survey_with_its_own_price_column():
    months = pd.period_range("2000-01", periods=90, freq="M")
    table = pd.DataFrame({"month": months, "h1": 2.0, "h2": 2.0, "h3": 2.0})
    inputs = read_inputs(table.assign(**{"Inflation (m/m)": 0.25 + 0.1 * np.sin(np.arange(90))}))
    assert inputs.has_quarterly_forecasts and np.nanmean(inputs.sample.inflation) == pytest.approx(
        3, abs=0.1
    )


def test_the_briefing_has_the_prices_own_name_and_says_that_the_target_is_assumed(out):
    page = (out / "report.html").read_text()
    assert "<h1>CPI index</h1>" in page and "Assumed, because none was given" in page
    sources = pd.read_excel(out / "trend.xlsx", "Sources", engine="calamine")
    assert sources["File"].tolist() == ["prices.csv", *3 * ["survey.csv"]]
    assert {x.stem for x in out.glob("figures/*.svg")} < {x.stem for x in out.glob("figures/*.png")}
