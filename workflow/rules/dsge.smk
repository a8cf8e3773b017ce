# The DSGE study: Fernández-Villaverde, Guerrón-Quintana and Rubio-Ramírez. See docs/dsge.md.

from functools import cache

DSGE, DSGE_SETTINGS = REAL_RESULTS / "dsge", SETTINGS["dsge"]
DSGE_MODELS, DSGE_POINTS = ("drift", "no_drift"), ("published", "rescaled", "estimated")
DSGE_HAMILTONIAN = DSGE_SETTINGS["sampler"] == "hamiltonian"
DSGE_CHAINS = range(1, DSGE_SETTINGS["chains"] + 1)
DSGE_PUBLISHED = templates("dsge/published.csv")


def dsge_settings(*sections, **values):
    """The seed, `values` and the named sections of the study's settings."""
    values |= {section: DSGE_SETTINGS[section] for section in sections}
    return lambda w: as_json(seed=SETTINGS["seed"], **values)


@cache
def dsge_files():
    """Chosen only when a target needs them, so that no other run downloads them or loads pandas."""
    from slowtrend.studies.dsge.vintages import choose_files

    with plain_messages():
        files = choose_files(SUPPLY, DSGE_SETTINGS["vintage"])
    for warning in files.warnings:  # now, and again when the run ends
        print(warning, file=sys.stderr)
        PLAN.warnings.append(warning)
    return files


@cache
def dsge_todays_files():
    """Today's files, if the study runs on an earlier vintage and they can be had as well."""
    from slowtrend.studies.dsge.vintages import files_for_revisions

    with plain_messages():
        return files_for_revisions(SUPPLY, dsge_files()) if DSGE_HAMILTONIAN else []


wildcard_constraints:
    dsge_model="|".join(DSGE_MODELS),
    dsge_point="|".join(DSGE_POINTS),


localrules:
    dsge,
    dsge_observables,
    dsge_documents,
    dsge_benchmark,


rule dsge_observables:
    """The five series, from FRED's."""
    input:
        code("dsge/observables"),
        files=lambda w: dsge_files().paths,
    output:
        data=DSGE / "observables.json",
        sources=DSGE / "sources.json",
        vintage=DSGE / "vintage.json",
    log:
        DSGE / "logs/observables.log",
    params:
        vintage=lambda w: dsge_files().vintage,
    shell:
        command(
            "--files {input.files:q} --vintage {params.vintage:q} --out {output.data:q}"
            " --sources {output.sources:q} --used {output.vintage:q}"
        )


rule dsge_modes:
    """The modes of the posterior in the scaled form. Both models' chains start around the heaviest."""
    input:
        code("dsge/modes"),
        data=rules.dsge_observables.output.data,
    output:
        DSGE / "modes.json",
    log:
        DSGE / "logs/modes.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        settings=dsge_settings("modes"),
    shell:
        command("--data {input.data:q} --settings {params.settings:q} --out {output:q}")


rule dsge_hamiltonian:
    """One Hamiltonian chain."""
    input:
        code("dsge/hamiltonian"),
        data=rules.dsge_observables.output.data,
        modes=rules.dsge_modes.output[0],
    output:
        DSGE / "hamiltonian/{dsge_model}_{chain}.parquet",
    log:
        DSGE / "logs/hamiltonian/{dsge_model}_{chain}.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=240,
    params:
        settings=dsge_settings("hamiltonian"),
    shell:
        command(
            "--data {input.data:q} --modes {input.modes:q} --model {wildcards.dsge_model}"
            " --chain {wildcards.chain} --settings {params.settings:q} --checkpoints"
            " {DSGE:q}/checkpoints/hamiltonian/{wildcards.dsge_model}_{wildcards.chain}"
            " --checkpoint-seconds {CHECKPOINT_SECONDS} --out {output:q}"
        )


rule dsge_search:
    """A normal approximation to the posterior in the authors' form, which tunes their sampler.

    Both models carry on from a shared search, so that neither is searched longer than its rival.
    """
    input:
        code("dsge/search"),
        data=rules.dsge_observables.output.data,
        shared=lambda w: [] if w.dsge_model == "shared" else [DSGE / "search/shared.json"],
    output:
        DSGE / "search/{dsge_model}.json",
    log:
        DSGE / "logs/search/{dsge_model}.log",
    wildcard_constraints:
        dsge_model="|".join(["shared", *DSGE_MODELS]),
    threads: 1
    resources:
        mem_mb=1000,
        runtime=120,
    params:
        settings=dsge_settings(**DSGE_SETTINGS["search"]),
    shell:
        command(
            "--data {input.data:q} --model {wildcards.dsge_model} --settings {params.settings:q}"
            " --shared {input.shared:q} --out {output:q}"
        )


rule dsge_chain:
    """One Metropolis-Hastings chain."""
    input:
        code("dsge/chain"),
        data=rules.dsge_observables.output.data,
        search=DSGE / "search/{dsge_model}.json",
    output:
        DSGE / "chains/{dsge_model}_{chain}.parquet",
    log:
        DSGE / "logs/chain/{dsge_model}_{chain}.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=720,
    params:
        settings=dsge_settings(**DSGE_SETTINGS["chain"]),
    shell:
        command(
            "--data {input.data:q} --search {input.search:q} --model {wildcards.dsge_model}"
            " --chain {wildcards.chain} --settings {params.settings:q} --checkpoints"
            " {DSGE:q}/checkpoints/{wildcards.dsge_model}_{wildcards.chain}"
            " --checkpoint-seconds {CHECKPOINT_SECONDS} --out {output:q}"
        )


rule dsge_posterior:
    """One model's estimates, convergence and marginal data density."""
    input:
        code("dsge/summarise"),
        data=rules.dsge_observables.output.data,
        search=DSGE / "search/{dsge_model}.json",
        chains=expand(rules.dsge_chain.output, chain=DSGE_CHAINS, allow_missing=True),
    output:
        DSGE / "posterior/{dsge_model}.json",
    log:
        DSGE / "logs/posterior/{dsge_model}.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=120,
    params:
        settings=dsge_settings("evidence", "likelihood"),
    shell:
        command(
            "--data {input.data:q} --search {input.search:q} --chains {input.chains:q}"
            " --model {wildcards.dsge_model} --settings {params.settings:q} --out {output:q}"
        )


rule dsge_economy:
    """Smoothed shocks, impulse responses and counterfactuals at one parameter value."""
    input:
        code("dsge/economy"),
        data=rules.dsge_observables.output.data,
        source=lambda w: (
            DSGE / "posterior/drift.json" if w.dsge_point == "estimated" else DSGE_PUBLISHED
        ),
    output:
        DSGE / "economy/{dsge_point}.json",
    log:
        DSGE / "logs/economy/{dsge_point}.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=60,
    params:
        settings=dsge_settings("likelihood", "smoother", "response_draws"),
    shell:
        command(
            "--data {input.data:q} --point {wildcards.dsge_point} --source {input.source:q}"
            " --settings {params.settings:q} --out {output:q}"
        )


rule dsge_scaled_posterior:
    """`dsge_posterior`, from the Hamiltonian chains."""
    input:
        code("dsge/scaled_summary"),
        data=rules.dsge_observables.output.data,
        chains=expand(rules.dsge_hamiltonian.output, chain=DSGE_CHAINS, allow_missing=True),
    output:
        DSGE / "posterior/{dsge_model}.json",
    log:
        DSGE / "logs/posterior/{dsge_model}.log",
    threads: 1
    resources:
        mem_mb=1500,
        runtime=60,
    params:
        settings=dsge_settings("posterior_draws"),
    shell:
        command(
            "--data {input.data:q} --chains {input.chains:q} --model {wildcards.dsge_model}"
            " --settings {params.settings:q} --out {output:q}"
        )


rule dsge_scaled_economy:
    """`dsge_economy`, over the draws of the Hamiltonian chains."""
    input:
        code("dsge/scaled_economy"),
        data=rules.dsge_observables.output.data,
        chains=expand(rules.dsge_hamiltonian.output, chain=DSGE_CHAINS, dsge_model="drift"),
    output:
        DSGE / "economy/estimated.json",
    log:
        DSGE / "logs/economy/estimated.log",
    threads: 1
    resources:
        mem_mb=1500,
        runtime=60,
    params:
        settings=dsge_settings("likelihood", "posterior_draws", "response_draws"),
    shell:
        command(
            "--data {input.data:q} --chains {input.chains:q} --settings {params.settings:q}"
            " --out {output:q}"
        )


if DSGE_HAMILTONIAN:

    ruleorder: dsge_scaled_posterior > dsge_posterior
    ruleorder: dsge_scaled_economy > dsge_economy

else:

    ruleorder: dsge_posterior > dsge_scaled_posterior
    ruleorder: dsge_economy > dsge_scaled_economy


rule dsge_beyond:
    """The highest points found past the bounds within which the scaled form is estimated."""
    input:
        code("dsge/beyond"),
        data=rules.dsge_observables.output.data,
        modes=rules.dsge_modes.output[0],
    output:
        DSGE / "beyond.json",
    log:
        DSGE / "logs/beyond.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        settings=dsge_settings(),
    shell:
        command(
            "--data {input.data:q} --modes {input.modes:q} --settings {params.settings:q}"
            " --out {output:q}"
        )


include: "dsge_gaps.smk"


rule dsge_documents:
    """The tables, figures and paper, and every number beside the published one."""
    input:
        code("dsge/documents"),
        templates("shared/*", "dsge/*.tex.j2"),
        rules.dsge_observables.output.data,
        rules.dsge_observables.output.vintage,
        expand(rules.dsge_posterior.output, dsge_model=DSGE_MODELS),
        expand(rules.dsge_economy.output, dsge_point=DSGE_POINTS),
        beyond=(
            rules.dsge_beyond.output if DSGE_HAMILTONIAN and DSGE_SETTINGS["modes"]["hops"] else []
        ),
        checks=rules.dsge_checks.output,
        revisions=lambda w: rules.dsge_revisions.output if dsge_todays_files() else [],
        published=DSGE_PUBLISHED,
    output:
        tables=directory(DSGE / "tables"),
        figures=directory(DSGE / "figures"),
        estimates=DSGE / "estimates.csv",
        explanations=DSGE / "explanations.csv",
        convergence=DSGE / "convergence.csv",
        verdicts=DSGE / "verdicts.csv",
        headlines=DSGE / "headlines.txt",
        paper=DSGE / "paper.tex",
    log:
        DSGE / "logs/documents.log",
    params:
        settings=dsge_settings(**DSGE_SETTINGS, scale=SETTINGS["scale"]),
    shell:
        command(
            "--folder {DSGE:q} --published {input.published:q} --beyond {input.beyond:q}"
            " --checks {input.checks:q} --revisions {input.revisions:q}"
            " --settings {params.settings:q}"
        )


rule dsge:
    """The study of a DSGE model with stochastic volatility and a drifting Taylor rule."""
    input:
        rules.dsge_documents.output,
        pdfs(DSGE / "paper.tex"),


rule dsge_benchmark:
    """Times the solver and the filter. It claims every core, so that no job runs beside it."""
    input:
        code("dsge/benchmark"),
        templates("dsge/benchmark.md.j2"),
        data=rules.dsge_observables.output.data,
        published=DSGE_PUBLISHED,
    output:
        DSGE / "benchmark.md",
        DSGE / "benchmark.json",
    log:
        DSGE / "logs/benchmark.log",
    threads: os.cpu_count()
    params:
        settings=dsge_settings(),
    shell:
        "OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 "
        + command(
            "--data {input.data:q} --published {input.published:q} --settings {params.settings:q}"
            " --out {output[0]:q}"
        )
