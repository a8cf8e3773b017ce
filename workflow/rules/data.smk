# Stage 1: from the publishers' files to the samples.

# Neither inputs nor params: new code or settings are no reason to download a file again.
FETCH_SCRIPT, FETCH_SETTINGS = code("fetch")[0], as_json(**SETTINGS["data"])


localrules:
    fetch,
    sample,
    samples,
    recessions,


rule fetch:
    """Download a file that only some targets need. The paper's own are fetched at start-up."""
    output:
        update(SUPPLY.cache / r"{file,[\w-]+\.(csv|xlsx|txt|zip)}"),  # or a rerun would delete it first
    log:
        "results/logs/fetch/{file}.log",
    shell:
        "{PYTHON:q} {FETCH_SCRIPT:q} --out {output:q} --settings {FETCH_SETTINGS:q}"
        " 2>&1 | tee {log:q}"


rule sample:
    """Build one sample from the pinned vintage, and record its sources and checksums."""
    input:
        code("nason_smith/simulate_sample" if PLAN.simulated else "nason_smith/sample"),
        files=lambda w: PLAN.files(w.sample),
    output:
        sample=RESULTS / "samples/{sample}.json",
        sources=RESULTS / "samples/{sample}.sources.json",
    log:
        RESULTS / "logs/sample/{sample}.log",
    priority: 10  # above the pilots', or one sample's pilots would hold up the other sample
    params:
        settings=lambda w: as_json(
            spec=PLAN.spec(w.sample), seed=SETTINGS["seed"] if PLAN.simulated else None
        ),
    shell:
        command(
            "--files {input.files:q} --settings {params.settings:q}"
            " --out {output.sample:q} --sources {output.sources:q}"
        )


rule recessions:
    """The NBER recessions to shade, as decimal years."""
    input:
        code("nason_smith/recessions"),
        files=PLAN.recessions,
    output:
        RESULTS / "samples/recessions.json",
    log:
        RESULTS / "logs/recessions.log",
    shell:
        command("--files {input.files:q} --out {output:q}")


rule samples:
    input:
        expand(rules.sample.output.sample, sample=SAMPLES),
