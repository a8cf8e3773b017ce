import shutil

import numpy as np
import pandas as pd
import pytest

from slowtrend.common.project import root
from slowtrend.data.downloads.supply import Supply
from slowtrend.errors import InputError, InputWarning
from slowtrend.report.typeset import has_tex, typeset, undefined_references
from slowtrend.studies.news_noise import study as study_module
from slowtrend.studies.news_noise.documents import write_documents
from slowtrend.studies.news_noise.fit import views
from slowtrend.studies.news_noise.model import STATIC
from slowtrend.studies.news_noise.study import load_study, run_study, save_study
from slowtrend.studies.news_noise.vintages import COMPONENTS, TODAY, choose_files, on_alfred
from slowtrend.studies.numbers import KEY, read_published

PANDEMIC = ["2020Q1", "2020Q2", "2020Q3", "2020Q4"]


def supply(folder, monkeypatch):
    monkeypatch.setenv("SLOWTREND_OFFLINE", "1")
    options = {"timeout": 1, "retries": 0, "mirror": None}
    return Supply({"dir": folder, "cache": folder / "cache", **options})


def documents(study, folder):
    published = read_published(root() / "paper" / "news_noise" / "published.csv")
    write_documents(study, published, folder, views=views((0.5, 0.5)), coverage=0.9, recessions=[])
    return pd.read_csv(folder / "estimates.csv", dtype={"table": str})


@pytest.fixture
def accounts(tmp_path, simulate, monkeypatch):
    """Writes FRED files of made-up accounts from 1977Q4, and returns GDP and GDI growth."""
    # These tests are about files, so the models that only Table 8 shows may be the quickest.
    for name in ("common_only", "common_ar2", "arma"):
        monkeypatch.setitem(study_module.SPECIFICATIONS, name, STATIC)

    def write(names, last):
        quarters = pd.period_range("1977Q4", last, freq="Q")
        growth = simulate(len(quarters), seed=0)[0]
        gdp, gdi = (1000 * np.cumprod((1 + growth / 100) ** 0.25, axis=0)).T
        levels = {"GDP": gdp, "GDI": gdi, "GNP": gdp + 30, "COFC": gdp / 8}
        levels["NICUR"] = gdi - gdp / 8 + 30
        for name in names:
            series = name.removesuffix(".csv").split("_")[0]
            pd.Series(levels[series], quarters.to_timestamp(), name=series).to_csv(tmp_path / name)
        return growth[1:]

    return write


@pytest.mark.parametrize("series", [COMPONENTS, ("GDP", "GDI")])
def test_alfreds_files_alone_give_the_replication(accounts, tmp_path, monkeypatch, series):
    growth = accounts(map(on_alfred, series), "2007Q2")
    files = choose_files(supply(tmp_path, monkeypatch))
    assert "stops in 2002" in files.warnings[0]
    study = run_study(files.paths, exclude=PANDEMIC, starts=1, seed=0)
    assert study.paper_vintage
    np.testing.assert_allclose(study.fits["dynamic"].measures.growth, growth[:100])
    if series == COMPONENTS:
        documents(study, tmp_path / "out")
        paper = (tmp_path / "out" / "paper.tex").read_text()
        assert "this run stops in 2002Q4" in paper
        # These made-up accounts are far from the authors', and the paper must not excuse that.
        assert "cannot tell their parameters" not in paper and "nearly flat" not in paper


@pytest.mark.whole_run
def test_todays_vintage_stands_in_and_every_exhibit_says_so(accounts, tmp_path, monkeypatch):
    accounts(TODAY, "2021Q4")
    files = choose_files(supply(tmp_path, monkeypatch))
    assert "uses today's vintage" in files.warnings[0]
    save_study(run_study(files.paths, exclude=PANDEMIC, starts=1, seed=0), tmp_path / "fits.json")
    study, out = load_study(tmp_path / "fits.json"), tmp_path / "out"
    assert study.fits["latest"].observations == study.fits["latest_all"].observations - 4 == 172
    estimates = documents(study, out).set_index("statistic")
    assert estimates.loc["is_september_2007", "value"] == 0
    tables = list((out / "tables").iterdir())
    assert len(tables) == 18
    for table in tables:
        assert "current vintage" in table.read_text()
        assert ("stands in" in table.read_text()) != table.name.startswith("latest")
    figure_note = (out / "report.html").read_text().split("<img")[1].split("</figure>")[0]
    assert "stands in" in figure_note
    assert set(pd.read_csv(out / "verdicts.csv")["verdict"]) == {"not judged"}
    for name in ("paper.tex", "report.html", "headlines.txt"):
        text = (out / name).read_text()
        assert "gives no verdict" in text and "largest gap" not in text
    if has_tex():
        shutil.copy(root() / "paper" / "references.bib", out)
        typeset(out / "paper.tex")
        assert undefined_references(out / "paper.tex") == []


def test_a_later_vintage_under_the_old_name_is_not_passed_off(accounts, tmp_path):
    accounts(map(on_alfred, COMPONENTS), "2013Q1")
    with (
        pytest.warns(InputWarning, match="runs to 2013Q1, so it is not the vintage"),
        pytest.raises(InputError, match="neither"),
    ):
        run_study(list(tmp_path.iterdir()), exclude=[], starts=1, seed=0)


def test_without_any_vintage_the_files_are_named(tmp_path, monkeypatch):
    with pytest.raises(InputError, match=r"GDP\.csv, GDI\.csv not found"):
        choose_files(supply(tmp_path, monkeypatch))


def test_the_published_tables_come_out(real_data, tmp_path, monkeypatch):
    files = choose_files(supply(real_data, monkeypatch))
    old = [path for path in files.paths if path.name not in TODAY]
    if not old:
        pytest.skip("needs the September 2007 vintage of GDP and GDI")
    ours = documents(run_study(old, exclude=[], starts=1, seed=0), tmp_path)
    compared = ours.dropna().set_index(KEY).sort_index()
    gaps = (compared["value"] - compared["published"]).abs()
    assert len(gaps) == 230
    assert list(pd.read_csv(tmp_path / "verdicts.csv")["verdict"]) == ["reproduced"] * 230
    assert gaps[["6A", "6B"]].max() < 0.006

    # Three numbers miss the last printed digit, all through the first period's common variance.
    misses = gaps[gaps > 0.01].droplevel(["table", "model"])
    assert set(misses.index) <= {"sigma2_pre", "se_sigma2_pre", "variance_pre"}
    assert misses.drop("se_sigma2_pre").max() < 0.02

    paper = " ".join((tmp_path / "paper.tex").read_text().split())
    assert f"230 published numbers, {230 - len(misses)} come back" in paper
    assert f"missed in {len(misses)} of them. The furthest, a standard error, is" in paper
    assert "cannot tell their parameters from ours" in paper
    bic = ours.query("table == '8' and statistic == 'bic'").set_index("model")["value"]
    lead = bic.drop("dynamic").min() - bic["dynamic"]
    assert f"prefers the authors' model, by {lead:.1f} points" in paper

    reference = pd.read_csv(root() / "results/reference/news_noise/estimates.csv", dtype=str)
    both = ours.merge(reference, on=KEY, suffixes=("", "_kept"), validate="1:1")
    assert len(both) == len(ours) == len(reference)
    np.testing.assert_allclose(both["value"], both["value_kept"].astype(float), atol=2e-3)
