import json
from dataclasses import replace

import pandas as pd
import pytest

from slowtrend.commands.cli import main
from slowtrend.measure.briefing import charts
from slowtrend.measure.briefing.record import FILE, write_briefing


@pytest.fixture(scope="module")
def short(briefing):
    """Two years and no optional parts, which are quick to draw."""
    return replace(
        briefing,
        name="A",
        paths=briefing.paths.query("period >= '2024'"),
        inflation=briefing.inflation.query("period >= '2024'"),
        answers=pd.DataFrame(),
        split=None,
    )


def test_each_is_set_against_its_own_target_and_a_refused_one_has_no_number(
    short, tmp_path, capsys
):
    results = {
        "one": short,
        "two": replace(short, target=4.5, probabilities={"underlying": 0.0, "anchor": 0.0}),
        "three": replace(short, name="B", objections=["a price is mistyped"]),
    }
    for folder, result in results.items():
        write_briefing(result, tmp_path / folder)
    main(["compare", *(str(tmp_path / x) for x in results), "--out", str(tmp_path / "out")])
    sentence = "Underlying inflation is above target for A (one); below target for A (two)."
    assert capsys.readouterr().out.startswith(sentence)
    opening = (tmp_path / "out/report.html").read_text().split("<details")[0]
    assert opening.count("<table") == opening.count("<figure") == 1
    refused_row = opening.split("<b>B</b>")[1].split("</tr>")[0]
    assert "Not to be quoted" in refused_row and "2.1%" not in refused_row
    assert "because a price is mistyped" in opening
    assert (tmp_path / "out/figures/comparison.png").exists()
    gaps = [trace.values.iloc[-1] for trace in charts.comparison(results).traces]
    assert gaps == pytest.approx([1.14, -1.36])


def test_a_folder_of_an_earlier_release_is_shown_in_ordinary_percent(short, tmp_path, capsys):
    """It has a trend of 10 in logs, which it took to be below a target of 10.2."""
    now = {"trend": 10.0, "lower": 9.9, "upper": 10.1}
    summary = {
        "name": "Old",
        "model": "ucsv",
        "simulated": False,
        "current": {"quarter": "2020Q2", **now, "change": 0.0, "probability_above": 0.02},
        "settings": {"target": 10.2, "coverage": 0.68},
        "notes": ["They were read as a price index, by its values."],
        "warnings": [],
    }
    (tmp_path / "summary.json").write_text(json.dumps(summary))
    rows = [
        f"2020Q{q},trend,{kind},10,9.9,10.1" for kind in ("filtered", "smoothed") for q in (1, 2)
    ]
    heading = "quarter,state,kind,median,pointwise_lower,pointwise_upper"
    (tmp_path / "all_states.csv").write_text("\n".join([heading, *rows]))
    short.forecast.to_csv(tmp_path / "forecast.csv", index=False)
    main(["compare", str(tmp_path), "--out", str(tmp_path / "out")])
    assert "probably above target for Old" in capsys.readouterr().out
    page = (tmp_path / "out/report.html").read_text()
    assert "<b>10.5%</b>" in page and "did not keep its data" in page


@pytest.mark.parametrize(
    ("content", "out", "message"),
    [
        (None, "out", "is not a whole result"),
        ("{", "out", "is damaged"),
        (json.dumps({"format_version": 99}), "out", "a later slowtrend"),
        ("", "result", "would replace it"),
    ],
)
def test_refusals(content, out, message, tmp_path):
    (tmp_path / "result").mkdir()
    if content is not None:
        (tmp_path / "result" / FILE).write_text(content)
    with pytest.raises(SystemExit, match=message):
        main(["compare", str(tmp_path / "result"), "--out", str(tmp_path / out)])
    assert not (tmp_path / "out").exists()
