# How the models would have done in real time, on each sample of the config's `latest` section.

from slowtrend.data.series import SERIES

BACKTEST, BACKTEST_RESULTS = SETTINGS["backtest"], REAL_RESULTS / "backtest"
COMPARATORS = ("chan_clark_koop_2026Q3_extract.csv", "mct-charts-public_202310.xlsx")
RIVALS = {
    "cpi": ("MEDCPIM158SFRBCLE.csv", "TRMMEANCPIM158SFRBCLE.csv"),
    "pce": ("PCETRIM12M159SFRBDAL.csv",),
}
MONTHLY_MODELS = [model for model in BACKTEST["models"] if TREND_MODELS[model].is_monthly]
QUARTERLY_MODELS = [model for model in BACKTEST["models"] if model not in MONTHLY_MODELS]


localrules:
    backtest,
    backtest_documents,


def backtest_samples(monthly):
    """The samples that the monthly model, or else the quarterly ones, can be backtested on."""
    if not (MONTHLY_MODELS if monthly else QUARTERLY_MODELS):
        return []
    return [
        stem
        for stem, models in latest_stems(BACKTEST["models"]).items()
        if any(TREND_MODELS[model].is_monthly == monthly for model in models)
    ]


def backtest_settings(stem, monthly=False):
    entry = entry_for(stem, "monthly") if monthly else LATEST_ENTRIES[stem]
    own = {"name": LATEST_NAMES[stem], "entry": entry, "seed": SETTINGS["seed"]}
    return BACKTEST | own | {"models": MONTHLY_MODELS if monthly else QUARTERLY_MODELS}


def vintage_file(stem):
    series = SERIES.get(LATEST_ENTRIES[stem].get("series"))
    without = f"the backtest of {LATEST_NAMES[stem]} uses today's vintage"
    return PLAN.optional(series.real_time, without=without) if series and series.real_time else []


def at_hand(names):
    """Published measures are used if they are in the data folder; none is downloaded."""
    return [path for path in map(SUPPLY.path, names) if path.is_file()]


def backtest_job(stem, monthly):
    """What `scripts/backtesting/documents.py` is told of one sample."""
    folder = (BACKTEST_RESULTS / "monthly" if monthly else BACKTEST_RESULTS) / stem
    files = files_for(stem, "monthly" if monthly else "joint")
    paths = {
        "files": files.main,
        "ten_year": files.ten_year,
        "core": files.core,
        "vintages": vintage_file(stem),
        "parts": [folder / f"parts/{part}.json" for part in range(1, BACKTEST["jobs"] + 1)],
        "comparators": at_hand(COMPARATORS) if is_american(stem) else [],
        "rivals": at_hand(RIVALS.get(LATEST_ENTRIES[stem].get("series"), ())),
    }
    return {
        "settings": backtest_settings(stem, monthly),
        "folder": str(folder),
        "paths": {key: list(map(str, each)) for key, each in paths.items()},
    }


def backtest_jobs(monthly):
    return [backtest_job(stem, monthly) for stem in backtest_samples(monthly)]


def backtest_inputs(w):
    inputs = []
    for job in backtest_jobs(monthly=False) + backtest_jobs(monthly=True):
        for paths in job["paths"].values():
            inputs += paths
    return inputs


def model_modules(models):
    return [module for model in models for module in TREND_MODELS[model].modules]


rule backtest_race:
    """One job's share of the quarterly models' fits and forecasts on one sample."""
    input:
        code("backtesting/race", *model_modules(QUARTERLY_MODELS)),
        files=sample_files("main", "joint"),
        ten_year=sample_files("ten_year", "joint"),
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


rule backtest_monthly:
    """The same for the monthly model."""
    input:
        code("backtesting/monthly", *model_modules(MONTHLY_MODELS)),
        files=sample_files("main", "monthly"),
        ten_year=sample_files("ten_year", "monthly"),
        core=sample_files("core", "monthly"),
        vintages=lambda w: vintage_file(w.stem),
    output:
        BACKTEST_RESULTS / r"monthly/{stem}/parts/{part,\d+}.json",
    log:
        BACKTEST_RESULTS / "logs/monthly/{stem}_{part}.log",
    threads: 1
    resources:
        mem_mb=1500,
        runtime=60,
    params:
        settings=lambda w: as_json(**backtest_settings(w.stem, monthly=True)),
    shell:
        command(
            "--files {input.files:q} --ten-year {input.ten_year:q} --core {input.core:q}"
            " --vintages {input.vintages:q} --settings {params.settings:q}"
            " --part {wildcards.part} --out {output:q}"
        )


rule backtest_documents:
    """Each sample's scores and page, in a folder of its own, and the paper."""
    input:
        code("backtesting/documents"),
        templates("backtest/*", "shared/*"),
        backtest_inputs,
    output:
        BACKTEST_RESULTS / "paper.tex",
        BACKTEST_RESULTS / "scores.csv",
        BACKTEST_RESULTS / "trend_scores.csv",
        BACKTEST_RESULTS / "monthly_scores.csv",
        BACKTEST_RESULTS / "monthly_revisions.csv",
        BACKTEST_RESULTS / "headlines.txt",
        directory(BACKTEST_RESULTS / "tables"),
        directory(BACKTEST_RESULTS / "figures"),
    log:
        BACKTEST_RESULTS / "logs/documents.log",
    params:
        settings=lambda w: as_json(
            samples=backtest_jobs(monthly=False),
            monthly_samples=backtest_jobs(monthly=True),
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
