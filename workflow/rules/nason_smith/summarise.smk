# Stages 5-8: thinning, marginal data densities, states, moments and convergence.

RUNS = PLAN.runs()
MODES = [RESULTS / f"modes/{sample}.json" for sample in SAMPLES]
PAPER_CHAINS = expand(chain_files(SETTINGS["sampler"]), sample=SAMPLES, model=PAPER_MODELS)


localrules:
    estimates,
    mdds,
    states,
    cpi,
    pgdp,
    re,
    si,


def thinning_if(sampler):
    """Only the random walk is thinned, so only it waits for the other models' chains."""
    return rules.thinning.output if sampler == "random_walk" else []


def reported(samples=SAMPLES, models=PAPER_MODELS):
    """The states and the marginal data density of each model, from the sampler that is reported."""
    return [
        RESULTS / name
        for sample in samples
        for model in models
        for name in (
            f"states/{sample}_{model}.csv",
            f"mdd/{sample}_{model}_{PLAN.sampler(model)}.json",
        )
    ]


rule thinning:
    """Owen's factor, from the largest autocorrelation in the four models' chains."""
    input:
        code("nason_smith/thinning"),
        chains=PAPER_CHAINS,
    output:
        RESULTS / "thinning.json",
    log:
        RESULTS / "logs/thinning.log",
    threads: 1
    resources:
        mem_mb=1500,
        runtime=15,
    params:
        settings=lambda w: as_json(**SETTINGS["thinning"]),
    shell:
        command("--chains {input.chains:q} --settings {params.settings:q} --out {output:q}")


rule mdd:
    """Geweke's estimator and importance sampling; or, from Hamiltonian draws, bridge sampling."""
    input:
        lambda w: model_code(
            "nason_smith/mdd", "single" if w.sampler == "random_walk" else "exact"
        )(w),
        sample=rules.sample.output.sample,
        chains=lambda w: chain_files(w.sampler, w.sample, w.model),
        thinning=lambda w: thinning_if(w.sampler),
    output:
        RESULTS / "mdd/{sample}_{model}_{sampler}.json",
    log:
        RESULTS / "logs/mdd/{sample}_{model}_{sampler}.log",
    threads: 1
    resources:
        mem_mb=1500,
        runtime=20,
    params:
        settings=model_settings(mdd=SETTINGS["mdd"]),
    shell:
        command(
            "--sample {input.sample:q} --chains {input.chains:q} --thinning {input.thinning:q}"
            " --settings {params.settings:q} --out {output:q}"
        )


def state_settings(model):
    common = SETTINGS["si_common"]
    own = {"draws": common["state_draws"], "particles": common["state_particles"]}
    return SETTINGS["states"] | (own if model == "si_common" else {})


rule summarise:
    """Filter at the posterior draws: states with bands, and the rows of Tables 3, 4 and A.1-A.3."""
    input:
        model_code("nason_smith/summarise", "particle"),
        sample=rules.sample.output.sample,
        chains=lambda w: chain_files(PLAN.sampler(w.model), w.sample, w.model),
        thinning=lambda w: thinning_if(PLAN.sampler(w.model)),
        calibration=lambda w: [] if w.model == "si_common" else rules.calibrate.output,
    output:
        states=RESULTS / "states/{sample}_{model}.csv",
        estimates=RESULTS / "summaries/{sample}_{model}.csv",
    log:
        RESULTS / "logs/summarise/{sample}_{model}.log",
    threads: 1
    resources:
        mem_mb=1500,
        runtime=60,
    params:
        settings=model_settings(states=state_settings),
    shell:
        command(
            "--sample {input.sample:q} --chains {input.chains:q} --thinning {input.thinning:q}"
            " --calibration {input.calibration:q} --settings {params.settings:q}"
            " --states {output.states:q} --estimates {output.estimates:q}"
        )


rule convergence:
    """R-hat, effective sample sizes, acceptance and rejections, for every set of chains."""
    input:
        code("nason_smith/convergence"),
        chains=[chain_files(sampler, sample, model) for sample, model, sampler in RUNS],
        thinning=rules.thinning.output,
    output:
        RESULTS / "convergence.json",
    log:
        RESULTS / "logs/convergence.log",
    threads: 1
    resources:
        mem_mb=1500,
        runtime=20,
    shell:
        command("--chains {input.chains:q} --thinning {input.thinning:q} --out {output:q}")


rule estimates:
    """Every estimate in one file, labelled as the published tables are."""
    input:
        code("nason_smith/estimates"),
        summaries=expand(rules.summarise.output.estimates, sample=SAMPLES, model=MODELS),
        mdds=[path for path in reported(models=MODELS) if path.suffix == ".json"],
        modes=MODES,
        convergence=rules.convergence.output,
    output:
        estimates=report(
            RESULTS / "estimates.csv", caption="../../captions/estimates.rst", category="Results"
        ),
        detailed=RESULTS / "estimates_with_errors.csv",
    log:
        RESULTS / "logs/estimates.log",
    shell:
        command(
            "--summaries {input.summaries:q} --mdds {input.mdds:q} --modes {input.modes:q}"
            " --convergence {input.convergence:q} --out {output.estimates:q}"
            " --detailed {output.detailed:q}"
        )


rule mdds:
    input:
        [RESULTS / f"mdd/{'_'.join(run)}.json" for run in RUNS],


rule states:
    input:
        expand(rules.summarise.output.states, sample=SAMPLES, model=PAPER_MODELS),


rule cpi:
    input:
        reported(samples=["cpi"]),


rule pgdp:
    input:
        reported(samples=["pgdp"]),


rule re:
    input:
        reported(models=["re"]),


rule si:
    input:
        reported(models=["si"]),
