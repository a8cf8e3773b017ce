# Does it hold? Modes, equation (8) as written, sensitivity, the reconstruction, tests of the samplers.

from slowtrend.studies.nason_smith.verdicts.authors import run_departures

FAST = {key: SETTINGS["hamiltonian"][key] for key in ("burn_in", "duration")}
ALL_MODEL_CODE = [f"{m.package}.{part}" for m in MODELS.values() for part in ("single", "exact")]


localrules:
    presample,
    reconstruction,
    sensitivity,
    sbc,
    si_common,


rule modes:
    """Look for other modes from starts all over the prior, and weigh each."""
    input:
        code("nason_smith/modes", *(f"{model.package}.exact" for model in MODELS.values())),
        sample=rules.sample.output.sample,
    output:
        RESULTS / "modes/{sample}.json",
    log:
        RESULTS / "logs/modes/{sample}.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=20,
    params:
        settings=lambda w: as_json(
            options={model: PLAN.model_options(w.sample, model) for model in MODELS},
            seed=SETTINGS["seed"],
            search=FAST | SETTINGS["modes"],
        ),
    shell:
        command("--sample {input.sample:q} --settings {params.settings:q} --out {output:q}")


rule smooth:
    """The smoothed paths of SI with independent trend shocks, and with a common one."""
    input:
        code("nason_smith/smooth", f"{MODELS['si'].package}.exact"),
        sample=rules.sample.output.sample,
        chains=[chain_files("hamiltonian", model=model) for model in ("si", "si_common")],
    output:
        RESULTS / "smoothed/{sample}.csv",
    log:
        RESULTS / "logs/smooth/{sample}.log",
    threads: 1
    resources:
        mem_mb=1500,
        runtime=15,
    params:
        settings=lambda w: as_json(coverage=SETTINGS["states"]["coverage"]),
    shell:
        command(
            "--sample {input.sample:q} --chains {input.chains:q} --settings {params.settings:q}"
            " --out {output:q}"
        )


def variant_settings(w):
    samples = {
        sample: {
            "spec": PLAN.spec(sample, w.variant) if PLAN.rereads_data(w.variant) else None,
            "options": {
                model: PLAN.model_options(sample, model, w.variant) for model in PAPER_MODELS
            },
        }
        for sample in PLAN.variant_samples(w.variant)
    }
    sizes = {key: value for key, value in SETTINGS["sensitivity"].items() if key != "variants"}
    return as_json(samples=samples, seed=SETTINGS["seed"], sizes=FAST | sizes)


rule variant:
    """Table 3 under one other reading."""
    input:
        code("nason_smith/variant", *ALL_MODEL_CODE),
        samples=lambda w: expand(rules.sample.output.sample, sample=PLAN.variant_samples(w.variant)),
        files=lambda w: [
            f for s in PLAN.variant_samples(w.variant) for f in PLAN.files(s, w.variant)
        ],
    output:
        RESULTS / "sensitivity/{variant}.csv",
    log:
        RESULTS / "logs/variant/{variant}.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=20,
    params:
        settings=variant_settings,
    shell:
        command(
            "--samples {input.samples:q} --files {input.files:q} --settings {params.settings:q}"
            " --out {output:q}"
        )


rule calibrate_samplers:
    """Simulation-based calibration of one model, under the priors of the CPI sample."""
    input:
        model_code("nason_smith/sbc", "single", "exact"),
    output:
        RESULTS / "sbc/{model}.json",
    log:
        RESULTS / "logs/sbc/{model}.log",
    priority: 1  # nothing else would start it early, and it is too long to run last
    threads: 1
    resources:
        mem_mb=1000,
        runtime=60,
    params:
        settings=lambda w: as_json(
            model=w.model,
            options=PLAN.model_options("cpi", w.model) | {"lag": "next"},
            seed=SETTINGS["seed"],
            sbc=SETTINGS["sbc"] | {"duration": FAST["duration"]},
        ),
    shell:
        command("--settings {params.settings:q} --out {output:q}")


rule reconstruct:
    """One model, estimated with a filter that applies ρ twice. No main table rests on it."""
    input:
        model_code("nason_smith/reconstruct", "single", "particle", "exact"),
        sample=rules.sample.output.sample,
        calibration=rules.calibrate.output[0],
    output:
        estimates=RESULTS / "reconstruction/{sample}_{model}.csv",
        facts=RESULTS / "reconstruction/{sample}_{model}.json",
    log:
        RESULTS / "logs/reconstruct/{sample}_{model}.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=60,
    params:
        settings=model_settings(
            sizes=FAST | SETTINGS["reconstruction"], calibration=SETTINGS["calibration"]
        ),
    shell:
        command(
            "--sample {input.sample:q} --calibration {input.calibration:q}"
            " --settings {params.settings:q} --estimates {output.estimates:q}"
            " --facts {output.facts:q}"
        )


AS_PUBLISHED = [] if run_departures(SETTINGS, simulated=PLAN.simulated) else SAMPLES


rule presample:
    """The variances behind Table 2's initial volatilities, on the authors' own windows."""
    input:
        code("nason_smith/presample"),
        files=[file for sample in AS_PUBLISHED for file in PLAN.files(sample)],
    output:
        RESULTS / "presample.json",
    log:
        RESULTS / "logs/presample.log",
    params:
        settings=lambda w: as_json(specs={sample: PLAN.spec(sample) for sample in AS_PUBLISHED}),
    shell:
        command("--files {input.files:q} --settings {params.settings:q} --out {output:q}")


rule reconstruction:
    input:
        expand(rules.reconstruct.output, sample=SAMPLES, model=PAPER_MODELS),


rule sensitivity:
    input:
        expand(rules.variant.output, variant=PLAN.variants),


rule sbc:
    input:
        expand(rules.calibrate_samplers.output, model=PAPER_MODELS),


rule si_common:
    input:
        reported(models=["si_common"]),
        expand(rules.smooth.output, sample=SAMPLES),
        RESULTS / "mdd/cpi_si_common_random_walk.json" if PLAN.steps("si_common") else [],
