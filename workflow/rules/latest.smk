# The trend today: each sample of the config's `latest` section, through `slowtrend.estimate`.

from functools import cache

from slowtrend.models.trend_models import TREND_MODELS
from slowtrend.runner.latest_samples import (
    files_of_entry,
    models_of,
    monthly_entry,
    monthly_files_of_entry,
    target_of,
)
from slowtrend.runner.missing_files import nothing_to_estimate
from slowtrend.report.text import file_stem

LATEST = SETTINGS["latest"]
LATEST_NAMES = {file_stem(name): name for name in LATEST["samples"]}
LATEST_ENTRIES = {stem: LATEST["samples"][name] for stem, name in LATEST_NAMES.items()}


wildcard_constraints:
    stem="[^/]+",
    trend_model="|".join(TREND_MODELS),


localrules:
    latest,


@cache
def latest_files(stem, monthly=False):
    """Looked for only when a target needs them, so that no other run downloads them."""
    name, entry = LATEST_NAMES[stem], LATEST_ENTRIES[stem]
    with plain_messages():
        if not monthly:
            return files_of_entry(name, entry, PLAN)
        quarterly = latest_files(stem)
        return quarterly and monthly_files_of_entry(name, entry, PLAN, quarterly)


def files_for(stem, model):
    return latest_files(stem, True) if TREND_MODELS[model].is_monthly else latest_files(stem)


def entry_for(stem, model):
    if TREND_MODELS[model].is_monthly:
        return monthly_entry(LATEST_ENTRIES[stem], LATEST.get("monthly_first"))
    return LATEST_ENTRIES[stem]


def latest_stems(models):
    """The samples whose files are at hand, with those of `models` that can use each."""
    found = {}
    for stem, entry in LATEST_ENTRIES.items():
        usable = [model for model in models_of(entry, models) if files_for(stem, model)]
        if usable:
            found[stem] = usable
    if not found:
        sys.exit(f"error: {nothing_to_estimate(PLAN.unmet_needs, SUPPLY)}")
    return found


def sample_files(kind, model=None):
    """One field of a sample's `latest_samples.Files`, for a model; by default the job's own."""

    def paths(w):
        files = files_for(w.stem, model or w.trend_model)
        if not files:
            name = LATEST_NAMES[w.stem]
            sys.exit(f"error: {PLAN.left_out.get(name, f'{name} has no monthly prices')}")
        return list(getattr(files, kind))

    return paths


def is_american(stem):
    return LATEST_ENTRIES[stem].get("series", "hicp") != "hicp"


def measure_settings(w):
    entry, model = entry_for(w.stem, w.trend_model), w.trend_model
    target = target_of(entry, LATEST["target"])
    options = {"model": model, "draws": LATEST["draws"], "target": target.level}
    options |= {"seed": SETTINGS["seed"], "coverage": SETTINGS["states"]["coverage"]}
    if model in MODELS:
        options["priors"] = PLAN.model_options("cpi", model)["priors"]
        options["sampler"] = LATEST["sampler"]
        options["initial_log_variance"] = entry.get("initial_log_variance")
    readings = {key: SETTINGS["readings"][key] for key in ("forecasts", "units")}
    name, note = LATEST_NAMES[w.stem], target.note
    return as_json(name=name, entry=entry, readings=readings, target_note=note, options=options)


rule measure:
    """One model on one sample."""
    input:
        lambda w: code("measure/estimate", *TREND_MODELS[w.trend_model].modules),
        templates("briefing/*", "shared/table.*", "shared/*.html.j2"),
        files=sample_files("main"),
        ten_year=sample_files("ten_year"),
        core=sample_files("core"),
        recessions=lambda w: PLAN.optional("USREC.csv") if is_american(w.stem) else [],
    output:
        [
            REAL_RESULTS / "latest/{stem}/{trend_model}" / name
            for name in ("summary.json", "estimates.csv", "states.csv", "report.html")
        ],
    log:
        REAL_RESULTS / "logs/measure/{stem}_{trend_model}.log",
    threads: 1
    resources:
        mem_mb=1500,
        runtime=30,
    params:
        settings=measure_settings,
    shell:
        command(
            "--files {input.files:q} --recessions {input.recessions:q} --ten-year {input.ten_year:q}"
            " --core {input.core:q} --settings {params.settings:q} --summary {output[0]:q}"
        )


def track_records(w):
    """The findings of any backtest. No rule declares them, so asking for this page never runs one."""
    files = []
    for stem, models in latest_stems(LATEST["models"]).items():
        folder = "backtest/monthly" if TREND_MODELS[models[0]].is_monthly else "backtest"
        files.append(REAL_RESULTS / folder / stem / "findings.json")
    return [str(file) for file in files if file.is_file()]


rule latest:
    """One page that opens with the current trend of every sample."""
    input:
        code("measure/latest"),
        templates("briefing/*", "shared/*.html.j2"),
        summaries=lambda w: [
            REAL_RESULTS / f"latest/{stem}/{model}/summary.json"
            for stem, models in latest_stems(LATEST["models"]).items()
            for model in models
        ],
        backtests=track_records,
    output:
        REAL_RESULTS / "latest/report.html",
        REAL_RESULTS / "latest/headlines.txt",
    log:
        REAL_RESULTS / "logs/latest.log",
    params:
        settings=lambda w: as_json(left_out=PLAN.left_out, names=LATEST_NAMES),
    shell:
        command(
            "--summaries {input.summaries:q} --backtests {input.backtests:q}"
            " --settings {params.settings:q} --out {output[0]:q}"
        )
