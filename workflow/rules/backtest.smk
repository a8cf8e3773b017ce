# How the models would have done in real time, on each sample of the config's `latest` section.

from slowtrend.data.series import SERIES

BACKTEST, BACKTEST_RESULTS = SETTINGS["backtest"], REAL_RESULTS / "backtest"
COMPARATORS = ("chan_clark_koop_2026Q3_extract.csv", "mct-charts-public_202310.xlsx")


localrules:
    backtest,
    backtest_documents,


def backtest_settings(stem):
    own = {"name": LATEST_NAMES[stem], "entry": LATEST_ENTRIES[stem], "seed": SETTINGS["seed"]}
    return BACKTEST | own


def vintage_file(stem):
    series = SERIES.get(LATEST_ENTRIES[stem].get("series"))
    without = f"the backtest of {LATEST_NAMES[stem]} uses today's vintage"
    return PLAN.optional(series.real_time, without=without) if series and series.real_time else []


def backtest_paths(stem):
    """A published trend is charted if it is in the data folder; none is downloaded."""
    files, parts = latest_files(stem), range(1, BACKTEST["jobs"] + 1)
    paths = {
        "files": files.main,
        "ten_year": files.ten_year,
        "vintages": vintage_file(stem),
        "parts": [BACKTEST_RESULTS / f"{stem}/parts/{part}.json" for part in parts],
        "comparators": [
            path for path in map(SUPPLY.path, COMPARATORS) if is_american(stem) and path.is_file()
        ],
    }
    return {key: list(map(str, each)) for key, each in paths.items()}


rule backtest_race:
    """One job's share of the fits and forecasts of one sample."""
    input:
        code("backtesting/race", *(x for m in BACKTEST["models"] for x in TREND_MODELS[m].modules)),
        files=sample_files("main"),
        ten_year=sample_files("ten_year"),
        vintages=lambda w: vintage_file(w.stem),
    output:
        BACKTEST_RESULTS / r"{stem}/parts/{part,\d+}.json",
    log:
        BACKTEST_RESULTS / "logs/{stem}_{part}.log",
    threads: 1
    resources:
        mem_mb=1500,
        runtime=60,
    params:
        settings=lambda w: as_json(**backtest_settings(w.stem)),
    shell:
        command(
            "--files {input.files:q} --ten-year {input.ten_year:q} --vintages {input.vintages:q}"
            " --settings {params.settings:q} --part {wildcards.part} --out {output:q}"
        )


rule backtest_documents:
    """Each sample's scores and page, in a folder of its own, and the paper."""
    input:
        code("backtesting/documents"),
        templates("backtest/*", "shared/*"),
        lambda w: [
            path
            for stem in latest_stems(BACKTEST["models"])
            for paths in backtest_paths(stem).values()
            for path in paths
        ],
    output:
        BACKTEST_RESULTS / "paper.tex",
        BACKTEST_RESULTS / "scores.csv",
        BACKTEST_RESULTS / "trend_scores.csv",
        BACKTEST_RESULTS / "headlines.txt",
        directory(BACKTEST_RESULTS / "tables"),
        directory(BACKTEST_RESULTS / "figures"),
    log:
        BACKTEST_RESULTS / "logs/documents.log",
    params:
        settings=lambda w: as_json(
            samples=[
                {
                    "settings": backtest_settings(stem),
                    "folder": str(BACKTEST_RESULTS / stem),
                    "paths": backtest_paths(stem),
                }
                for stem in latest_stems(BACKTEST["models"])
            ],
            refit_every=BACKTEST["refit_every"],
            scale=SETTINGS["scale"],
        ),
    shell:
        command("--settings {params.settings:q} --folder {BACKTEST_RESULTS:q}")


rule backtest:
    """Real-time forecasts and their scores, with a short paper, in results/<scale>/backtest/."""
    input:
        rules.backtest_documents.output,
        pdfs(BACKTEST_RESULTS / "paper.tex"),
