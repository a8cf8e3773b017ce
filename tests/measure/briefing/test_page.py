"""The briefing's page, as text and in a browser."""

import html
import json
import re
import shutil
import subprocess
import warnings
from dataclasses import replace

import pytest
from PIL import Image

from slowtrend.measure.briefing import charts, drawing
from slowtrend.measure.briefing.page import notebook_cell, write_page

needs_browser = pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium")

# Frames stand in for screens, since the browser's window cannot be as narrow as a phone.
SCREENS = """<body><script>
const seen = {};
function look(frame) {
  const page = frame.contentDocument, window = frame.contentWindow;
  const chart = page.querySelector(".chart");
  const shown = () => [...chart.querySelectorAll(".view")].filter((view) => view.offsetHeight);
  const found = {
    years: shown().map((view) => view.ariaLabel),
    chartEnds: shown()[0].getBoundingClientRect().bottom,
    fetched: window.performance.getEntriesByType("resource").map((each) => each.name),
  };
  chart.querySelector(".years label").click();
  found.chosen = shown().map((view) => view.ariaLabel);
  const line = [...shown()[0].querySelectorAll("path")].findLast((x) => x.style.stroke === "rgb(11, 90, 157)");
  const end = line.getPointAtLength(line.getTotalLength()).matrixTransform(line.getScreenCTM());
  shown()[0].dispatchEvent(new window.PointerEvent("pointermove", { clientX: end.x }));
  found.readout = chart.querySelector(".readout")?.textContent ?? null;
  for (const fold of page.querySelectorAll("details")) fold.open = true;
  found.width = page.documentElement.scrollWidth;
  seen[frame.id] = found;
  document.title = JSON.stringify(seen);
}
</script>
<iframe id=phone src=report.html width=360 height=740 scrolling=no onload=look(this)></iframe>
<iframe id=desktop src=report.html width=1280 height=720 scrolling=no onload=look(this)></iframe>
<iframe id=no_scripts src=report.html width=360 height=740 scrolling=no onload=look(this)
  sandbox=allow-same-origin></iframe>"""


@pytest.fixture(scope="module")
def page(briefing, tmp_path_factory):
    folder = tmp_path_factory.mktemp("page")
    (folder / "tables").mkdir()
    (folder / "tables/parameters.html").write_text("R-hat")
    write_page(briefing, [], folder / "report.html")
    return folder / "report.html"


def words(text):
    text = re.sub(r"<(style|script|svg).*?</\1>", "", text, flags=re.DOTALL)
    return " ".join(html.unescape(re.sub("<[^>]+>", " ", text)).split())


def chromium(file, *options):
    flags = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"]
    flags += [f"--user-data-dir={file.parent / 'profile'}", "--allow-file-access-from-files"]
    command = ["chromium", *flags, *options, file.as_uri()]
    return subprocess.run(command, capture_output=True, text=True, timeout=180).stdout


def test_what_a_board_needs_is_open_and_the_rest_is_folded(page, briefing):
    text = page.read_text()
    shown, folded = map(words, text.split("<details", 1))
    order = [
        briefing.name,
        "was about 3.1%",
        briefing.cautions[0],
        "Inflation now",
        "Since last time",
    ]
    order += ["rose by 0.14 points", "Before the next release", "What is behind it", "Offset"]
    places = [shown.index(part) for part in order]
    assert places == sorted(places)
    assert not re.search("sup-t|pointwise|volatilit|filtered|smoothed|R-hat|hard to read", shown)
    assert "hard to read" in folded and "R-hat" in folded
    assert "<b>land" not in text and "<i>Households" not in text and "://" not in text


def test_a_result_that_must_not_be_quoted_shows_no_estimate(briefing):
    cell = notebook_cell(replace(briefing, objections=["a price is mistyped"], simulated=True))
    assert "Do not quote this estimate, because a price is mistyped." in words(cell)
    assert "DO NOT QUOTE" in cell and "SIMULATED DATA" in words(cell)
    assert not re.search(r"3\.14|about 3\.1|Range|Since last time|next release", words(cell))


@pytest.mark.whole_run
@needs_browser
def test_the_first_screen_the_years_and_pointing_in_a_browser(page):
    (page.parent / "screens.html").write_text(SCREENS)
    dump = chromium(page.parent / "screens.html", "--virtual-time-budget=5000", "--dump-dom")
    seen = json.loads(html.unescape(re.search("<title>(.*)</title>", dump)[1]))
    sizes = {"phone": (360, 740), "desktop": (1280, 720), "no_scripts": (360, 740)}
    for screen, (width, height) in sizes.items():
        found = seen[screen]
        assert found["width"] <= width and found["chartEnds"] <= height and not found["fetched"]
        assert found["years"] == ["Inflation and its outlook: 10 years"]
        assert found["chosen"] == ["Inflation and its outlook: 3 years"]
    for screen in ("phone", "desktop"):  # the pointer was put on the end of the drawn line
        assert seen[screen]["readout"].startswith("October\xa02025Underlying inflation: 3.14 (2.7")
    assert seen["no_scripts"]["readout"] is None


@pytest.mark.whole_run
@needs_browser
def test_it_prints_on_two_pages(page):
    chromium(page, f"--print-to-pdf={page.with_suffix('.pdf')}")
    assert len(re.findall(rb"/Type /Page\b", page.with_suffix(".pdf").read_bytes())) == 2


@pytest.mark.parametrize("name", ["$5 or $^", "総合"])
def test_a_slide_takes_any_name(briefing, name, tmp_path):
    with warnings.catch_warnings(action="error"):  # matplotlib warns of letters that it lacks
        drawing.save_slide(charts.overview(briefing), name, tmp_path, simulated=False)
    assert Image.open(tmp_path / "figures/briefing.png").size == (1920, 1080)
