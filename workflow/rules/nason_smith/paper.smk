# Stage 9: verdicts, tables, figures and documents; then the check against the published tables.

from slowtrend.studies.nason_smith.exhibits.catalogue import EXHIBITS, GROUPS
from slowtrend.report.render import plain

DOCUMENTS = [RESULTS / "paper.tex", RESULTS / "appendix.tex"]
TREND_PICTURE = [RESULTS / "figures/trend.pdf", RESULTS / "figures/trend.svg"]
STAMPED = {"simulated": PLAN.simulated}
AUTHORS_KEYS = ["samples", "readings", "priors", "calibration", "thinning"]


report: "../../captions/workflow.rst"


localrules:
    verdicts,
    latex,
    html,
    passage,
    run_facts,
    paper,
    appendix,
    tables,
    figures,
    check,


def chosen(keys):
    known = SETTINGS | {"variants": PLAN.variants}
    return lambda w: as_json(**STAMPED, **{key: known[key] for key in keys})


rule verdicts:
    """Judge every published number and claim."""
    input:
        code("nason_smith/verdicts"),
        rules.estimates.output.detailed,
        rules.thinning.output,
        rules.convergence.output,
        rules.calibration.input,
        rules.samples.input,
        rules.states.input,
        rules.mdds.input,
        rules.recessions.output,
        rules.reconstruction.input,
        MODES,
        expand(rules.variant.output, variant={"from_1981"} & set(PLAN.variants)),
        published=templates("published*.csv"),
    output:
        cells=report(
            RESULTS / "verdicts.csv", caption="../../captions/verdicts.rst", category="Results"
        ),
        reconstructed=RESULTS / "reconstruction/verdicts.csv",
        findings=RESULTS / "findings.json",
    log:
        RESULTS / "logs/verdicts.log",
    params:
        settings=chosen([*AUTHORS_KEYS, "sampler", "mdd", "sensitivity", "variants"]),
    shell:
        command(
            "--results {RESULTS:q} --published {input.published:q} --settings {params.settings:q}"
            " --cells {output.cells:q} --reconstructed {output.reconstructed:q}"
            " --findings {output.findings:q}"
        )


rule fixed_gain:
    """What RE's backed-out σ_η comes to on simulated data, where the true one is known."""
    input:
        code("nason_smith/fixed_gain", f"{MODELS['re'].package}.particle"),
    output:
        RESULTS / "fixed_gain.json",
    log:
        RESULTS / "logs/fixed_gain.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        data_sets=SETTINGS["sbc"]["data_sets"],
        seed=SETTINGS["seed"],
    shell:
        command("--data-sets {params.data_sets} --seed {params.seed} --out {output:q}")


DATA = [*rules.samples.input, *rules.recessions.output]
ESTIMATES = [rules.estimates.output.detailed, *rules.convergence.output, *rules.samples.input]
VERDICTS = [*rules.verdicts.output, *ESTIMATES]

# What each group of exhibits reads: its files, and its keys of the config.
READS = {
    "models": (rules.samples.input, ["priors", "samples", "readings"]),
    "data": (DATA, []),
    "estimates": ([*ESTIMATES, *templates("published.csv")], ["sampler"]),
    "states": ([*DATA, *rules.states.input], ["states"]),
    "calibration": ([*rules.calibration.input, *rules.thinning.output], ["calibration"]),
    "convergence": ([*rules.convergence.output, *rules.samples.input], ["sampler", "priors"]),
    "evidence": ([*VERDICTS, *rules.mdds.input, *MODES], ["sampler", "mdd"]),
    "common_shock": ([*DATA, *ESTIMATES, *rules.mdds.input, *rules.si_common.input], ["states"]),
    "sensitivity": ([*ESTIMATES, *rules.sensitivity.input], ["sensitivity", "variants"]),
    "sbc": (rules.sbc.input, ["sbc"]),
    "fixed_gain": (rules.fixed_gain.output, []),
    "verdicts": (VERDICTS, ["sampler"]),
    "explanations": ([*VERDICTS, *rules.reconstruction.input], ["sampler"]),
}


def files_of(exhibits, medium=slice(None)):
    return [RESULTS / name for exhibit in exhibits for name in exhibit.files[medium]]


def reported_as(exhibit):
    labels = {"exhibit": exhibit.name, "title": plain(exhibit.caption.title)}
    category = f"{exhibit.kind.title()}s"
    path = RESULTS / exhibit.files[1]
    return report(path, caption="../../captions/exhibits.rst", category=category, labels=labels)


PRINT, WEB = slice(0, 1), slice(1, 2)

for group, members in GROUPS.items():

    rule:
        name:
            f"exhibits_{group}"
        input:
            code("nason_smith/exhibits", f"slowtrend.studies.nason_smith.exhibits.{group}"),
            templates("exhibits.yaml", "shared/table.*"),
            READS[group][0],
        output:
            files_of(members, PRINT),
            [reported_as(exhibit) for exhibit in members],
            TREND_PICTURE if group == "states" else [],
        log:
            RESULTS / f"logs/exhibits/{group}.log",
        localrule: True
        params:
            group=group,
            settings=chosen(READS[group][1]),
            caption="\n\n".join(
                f"**{x.name}.** {plain(x.caption.title)}. {plain(x.caption.note)}" for x in members
            ),
        shell:
            command("--group {params.group} --results {RESULTS:q} --settings {params.settings:q}")


for key, exhibit in EXHIBITS.items():

    rule:
        name:
            key
        input:
            files_of([exhibit]),
        localrule: True


PROSE_FILES = list(dict.fromkeys(str(file) for files, _ in READS.values() for file in files))
PROSE_FILES += rules.presample.output
PROSE_KEYS = [
    *("scale", "seed", "samples", "readings", "priors", "sampler", "pilot", "calibration"),
    *("random_walk", "hamiltonian", "thinning", "mdd", "states", "modes", "si_common"),
    *("sensitivity", "variants", "sbc", "reconstruction", "screening"),
]
FILL_IN = command("--settings {params.settings:q} --out {output:q}")


rule latex:
    input:
        code("nason_smith/document"),
        lambda w: templates(f"{w.document}.tex.j2", "exhibits.yaml", "shared/*.tex.j2"),
        files_of(EXHIBITS.values(), PRINT),
        PROSE_FILES,
    output:
        RESULTS / "{document,paper|appendix}.tex",
    log:
        RESULTS / "logs/latex_{document}.log",
    params:
        settings=chosen(PROSE_KEYS),
    shell:
        FILL_IN


rule html:
    input:
        code("nason_smith/document"),
        templates("report.html.j2", "exhibits.yaml", "shared/*.html.j2"),
        files_of(EXHIBITS.values(), WEB),
        TREND_PICTURE,
        PROSE_FILES,
    output:
        report(RESULTS / "report.html", caption="../../captions/report.rst", category="Results"),
    log:
        RESULTS / "logs/html.log",
    params:
        settings=chosen(PROSE_KEYS),
    shell:
        FILL_IN


rule passage:
    """The README's five-line verdict, and the docs' map from each exhibit to its code."""
    input:
        code("nason_smith/document"),
        lambda w: templates(f"{w.passage}.md.j2", "exhibits.yaml"),
        PROSE_FILES,
    output:
        RESULTS / "{passage,verdict|exhibits}.md",
    log:
        RESULTS / "logs/passage_{passage}.log",
    params:
        settings=chosen(PROSE_KEYS),
    shell:
        FILL_IN


rule run_facts:
    input:
        code("nason_smith/run_facts"),
        sources=expand(rules.sample.output.sources, sample=SAMPLES),
        chains=[*rules.pilots.input, *rules.convergence.input.chains],
    output:
        RESULTS / "run.json",
    log:
        RESULTS / "logs/run_facts.log",
    params:
        settings=chosen(PROSE_KEYS),
    shell:
        command(
            "--sources {input.sources:q} --chains {input.chains:q} --settings {params.settings:q}"
            " --out {output:q}"
        )


rule paper:
    input:
        pdfs(DOCUMENTS[0]),


rule appendix:
    input:
        pdfs(DOCUMENTS[1]),


rule tables:
    input:
        files_of(exhibit for exhibit in EXHIBITS.values() if exhibit.kind == "table"),


rule figures:
    input:
        files_of(exhibit for exhibit in EXHIBITS.values() if exhibit.kind == "figure"),


rule check:
    """Fails on a miss, on a verdict worse than the reference's, on simulated data, or on a
    reference that LaTeX cannot resolve. It has no output, so it always runs."""
    input:
        code("nason_smith/check"),
        [] if PLAN.simulated else rules.verdicts.output,
        documents=[] if PLAN.simulated else pdfs(*DOCUMENTS),
    params:
        settings=chosen(["check"]),
    shell:
        "{PYTHON:q} {input[0]:q} --results {RESULTS:q} --reference {ROOT:q}/results/reference"
        " --documents {input.documents:q} --settings {params.settings:q}"
