import shutil
from pathlib import Path
from typing import TypedDict

import pytest

from slowtrend.common.project import installed_root
from slowtrend.common.settings import load_settings
from slowtrend.data.downloads.supply import Supply
from slowtrend.errors import InputError
from slowtrend.models.nason_smith.priors import DEFAULTS
from slowtrend.runner import jobs
from slowtrend.studies.nason_smith.plan import Plan

ROOT = installed_root()


@pytest.fixture
def plan(tmp_path, monkeypatch):
    monkeypatch.setenv("SLOWTREND_OFFLINE", "1")
    monkeypatch.delenv("SLOWTREND_DATA", raising=False)
    monkeypatch.chdir(tmp_path)

    def plan(**overrides):
        settings = load_settings(ROOT, overrides)
        return Plan(settings, Supply(settings["data"]))

    return plan


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"sclae": "smoke"}, "sclae: unknown; did you mean scale"),
        ({"scale": "huge"}, "scale: 'huge' is not one of"),
        ({"pilot": {"step": 3}}, "pilot.step: unknown; did you mean steps"),
        ({"random_walk": {"steps": "-5"}}, "random_walk.steps: -5 is less than"),
        ({"seed": 1.5}, "seed: 1.5 is not of type"),
        ({"states": {"coverage": 68}}, "states.coverage"),
        ({"priors": {"rho": {"sd": "nan"}}}, "priors.rho.sd: nan is not a finite number"),
        ({"priors": {"rho": {"lower": 0.5, "upper": 0.2}}}, "priors.rho: lower must be less"),
        (
            {"samples": {"cpi": {"first": "1981-10"}}},
            "samples.cpi.first: '1981-10' is not a quarter",
        ),
        ({"samples": {"cpi": {"first": "2020Q1"}}}, "samples.cpi: first, 2020Q1, comes after last"),
        ({"latest": {"samples": {"x": {}}}}, "latest.samples.x: {} is not a sample with either"),
        (
            {"latest": {"samples": {"cpi": {"series": "cpi"}}}},
            "'CPI' and 'cpi' would share a folder",
        ),
        ({"data": "folder"}, "data: 'folder' is not of type 'object'"),
    ],
)
def test_a_bad_value_is_refused_by_name(plan, overrides, message):
    with pytest.raises(InputError) as error:
        plan(**overrides)
    assert message in str(error.value)


def test_text_from_the_command_line_gets_its_type():
    given = {
        "data": {"refresh": "false", "timeout": "1e-3"},
        "states": {"draws": "null"},
        "random_walk": {"steps": "2e6"},
    }
    settings = load_settings(ROOT, given)
    assert settings["data"]["refresh"] is False and settings["data"]["timeout"] == 0.001
    assert (
        settings["states"]["draws"] is None and repr(settings["random_walk"]["steps"]) == "2000000"
    )


def test_the_users_values_beat_the_scales_and_null_removes_an_entry():
    settings = load_settings(
        ROOT, {"scale": "smoke", "pilot": {"steps": 99}, "latest": {"samples": {"CPI": None}}}
    )
    assert (settings["pilot"]["steps"], settings["pilot"]["groups"]) == (99, 2)
    assert list(settings["latest"]["samples"]) == ["PCE", "GDP deflator", "Euro area"]


def test_the_large_scales_have_the_published_sizes():
    paper, full = (load_settings(ROOT, {"scale": scale}) for scale in ("paper", "full"))
    assert [paper["pilot"][key] for key in ("particles", "groups", "steps")] == [
        100_000,
        20,
        30_000,
    ]
    assert paper["random_walk"]["steps"] == full["random_walk"]["steps"] == 2_250_000
    assert paper["states"]["draws"] is None and paper["priors"] == DEFAULTS
    for large in (paper, full):
        assert [large["sbc"][key] for key in ("data_sets", "quarters", "particles")] == [
            200,
            60,
            64,
        ]
        assert (large["hamiltonian"]["chains"], large["sensitivity"]["draws"]) == (4, 1500)
        assert large["pilot"]["from_hamiltonian"] == ["si_common"]


@pytest.mark.parametrize(
    ("extra", "encoding", "message"),
    [
        ("", "utf-16", None),
        ("", "utf-8-sig", None),
        ("seed: 2\n", "utf-8", "'seed' is given twice"),
        ("\tx: 1\n", "utf-8", r"config.yaml, line \d+"),
    ],
)
def test_the_config_as_editors_save_it(tmp_path, extra, encoding, message):
    shutil.copytree(
        ROOT / "workflow", tmp_path / "workflow", ignore=shutil.ignore_patterns("slowtrend")
    )
    text = (ROOT / "config.yaml").read_text(encoding="utf-8") + extra
    (tmp_path / "config.yaml").write_text(text, encoding=encoding, newline="\r\n")
    if message is None:
        assert load_settings(tmp_path) == load_settings(ROOT)
    else:
        with pytest.raises(InputError, match=message):
            load_settings(tmp_path)


def test_without_data_the_plan_simulates_or_refuses(plan):
    fallback = plan()
    assert (
        str(fallback.results) == "results/simulated-standard"
        and "cpiQvMd.xlsx" in fallback.warnings[0]
    )
    with pytest.raises(InputError, match=r"nowhere \(no such folder\).*SLOWTREND_OFFLINE"):
        plan(data={"if_unavailable": "error", "dir": "nowhere"})


def test_the_papers_four_files_are_enough_and_what_is_left_out_is_said(plan, tmp_path):
    for name in ("Mean_CPI_Level.xlsx", "meanGrowth.xlsx", "cpiQvMd.xlsx", "pQvQd.xlsx"):
        (tmp_path / name).touch()
    real = plan(data={"dir": str(tmp_path)})
    assert str(real.results) == "results/standard" and "medians" not in real.variants
    assert [
        any(word in line for line in real.warnings) for word in ("medians", "USREC", "SIMULATED")
    ] == [True, True, False]


def test_a_sample_whose_files_are_missing_is_left_out_with_a_note(plan, tmp_path):
    (tmp_path / "PCECTPI.csv").touch()
    (tmp_path / "meanLevel.xlsx").touch()
    made = plan(data={"dir": str(tmp_path)})
    pce = [("Mean_PCE_Level.xlsx", "meanLevel.xlsx"), ("PCECTPI.csv",)]
    assert made.available("PCE", pce) == [tmp_path / "meanLevel.xlsx", tmp_path / "PCECTPI.csv"]
    assert made.available("Euro area", [("ecb_hicp_adjusted.csv",), *pce]) is None
    assert list(made.left_out) == ["Euro area"] and "ecb_hicp" in made.left_out["Euro area"]
    assert "Euro area is left out" in made.warnings[-1]
    assert made.optional("Mean_PCE10_Level.xlsx", "meanLevel.xlsx") == [tmp_path / "meanLevel.xlsx"]


def test_a_script_reads_a_typed_record_as_json(monkeypatch):
    class Sizes(TypedDict):
        draws: int

    def main(settings: Sizes, files: list[Path], chain: int = 1):
        seen.append((settings, files, chain))

    seen = []
    main.__module__ = "slowtrend.runner.jobs"
    monkeypatch.setattr(jobs.gc, "freeze", lambda: None)
    monkeypatch.setattr("sys.argv", ["job", "--settings", '{"draws": 3}', "--files", "a", "b"])
    jobs.run(main)
    assert seen == [({"draws": 3}, [Path("a"), Path("b")], 1)]
