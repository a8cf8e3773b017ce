# Stages 2-4: the pilot, the calibration and the chains.
#
# Checkpoints are not declared as outputs, because Snakemake deletes those of a failed job.

from snakemake.exceptions import WorkflowError

CHECKPOINTS = RESULTS / "checkpoints"
CHECKPOINT_SECONDS = SETTINGS["checkpoint_seconds"]  # not a param: it cannot change a draw


def model_settings(**extra):
    """A job's settings: its model and seed, then `extra`, whose functions get the model's name."""
    return lambda w: as_json(
        model=w.model,
        options=PLAN.model_options(w.sample, w.model),
        seed=SETTINGS["seed"],
        **{key: value(w.model) if callable(value) else value for key, value in extra.items()},
    )


def chain_files(sampler, sample="{sample}", model="{model}"):
    numbers = range(1, SETTINGS[sampler]["chains"] + 1)
    return [str(RESULTS / f"chains/{sample}_{model}/{sampler}_{k}.parquet") for k in numbers]


def minutes(particle_steps):
    """A generous limit for a cluster: 200 quarters at 100 ns a particle, and time to compile."""
    return 15 + int(particle_steps * 200 * 100e-9 / 60)


def pilot_threads(w):
    """Share this machine's cores among the four pilots, so that none waits for a core to fall free.

    An SI pilot is twice the work of an RE one. On a cluster each has `pilot.threads` to itself.
    """
    most = SETTINGS["pilot"]["threads"]
    if w.model == "si_common":
        return 1
    if not (workflow.is_main_process and workflow.local_exec):
        return most
    try:
        share = workflow.cores // (3 if w.model == "si" else 6)
    except WorkflowError:  # a dry run needs no --cores
        return most
    return min(max(share, 1), most)


def pilot_start(w):
    """The chain from which a pilot takes its start, if it has one."""
    if w.model not in SETTINGS["pilot"]["from_hamiltonian"]:
        return []
    return chain_files("hamiltonian", w.sample, w.model)[0]


def longest_first(w):
    """The priority of a model's pilot and chains. Short jobs then fill the cores at the end.

    The longer sample goes first under both models, so that two jobs do not compile the same filter.
    """
    if w.model == "si_common":
        return 1
    last_to_first = [("cpi", "re"), ("cpi", "si"), ("pgdp", "re"), ("pgdp", "si")]
    return 2 + last_to_first.index((w.sample, w.model))


rule pilot:
    """Particle Metropolis-Hastings with many particles, in groups."""
    input:
        model_code("nason_smith/pilot", "single"),
        sample=rules.sample.output.sample,
        start=pilot_start,
    output:
        RESULTS / "pilots/{sample}_{model}.parquet",
    log:
        RESULTS / "logs/pilot/{sample}_{model}.log",
    priority: lambda w: longest_first(w) + 4  # before any model's chains, so that no pilot runs last
    threads: pilot_threads
    resources:
        mem_mb=1000,
        runtime=lambda w, threads: minutes(
            PLAN.pilot(w.model)["particles"] * PLAN.pilot(w.model)["steps"] / threads
        ),
    params:
        settings=model_settings(pilot=PLAN.pilot),
    shell:
        command(
            "--sample {input.sample:q} --settings {params.settings:q} --threads {threads}"
            " --start-from {input.start:q}"
            " --checkpoints {CHECKPOINTS:q}/{wildcards.sample}_{wildcards.model}/pilot"
            " --checkpoint-seconds {CHECKPOINT_SECONDS} --out {output:q}"
        )


rule calibrate:
    """The number of particles for the long chains."""
    input:
        model_code("nason_smith/calibrate", "single"),
        sample=rules.sample.output.sample,
        pilot=rules.pilot.output[0],
    output:
        RESULTS / "calibration/{sample}_{model}.json",
    log:
        RESULTS / "logs/calibrate/{sample}_{model}.log",
    priority: longest_first
    threads: 1
    resources:
        mem_mb=1000,
        runtime=60,
    params:
        settings=model_settings(calibration=SETTINGS["calibration"]),
    shell:
        command(
            "--sample {input.sample:q} --pilot {input.pilot:q} --settings {params.settings:q}"
            " --out {output:q}"
        )


rule random_walk:
    """One long chain of the paper's sampler."""
    input:
        model_code("nason_smith/random_walk", "single"),
        sample=rules.sample.output.sample,
        calibration=rules.calibrate.output[0],
    output:
        RESULTS / "chains/{sample}_{model}/random_walk_{chain}.parquet",
    log:
        RESULTS / "logs/random_walk/{sample}_{model}_{chain}.log",
    priority: longest_first
    threads: 1
    resources:
        mem_mb=1000,
        runtime=lambda w: minutes(250 * PLAN.steps(w.model)),
    params:
        settings=model_settings(steps=PLAN.steps),
    shell:
        command(
            "--sample {input.sample:q} --calibration {input.calibration:q}"
            " --settings {params.settings:q} --chain {wildcards.chain} --checkpoints"
            " {CHECKPOINTS:q}/{wildcards.sample}_{wildcards.model}/random_walk_{wildcards.chain}"
            " --checkpoint-seconds {CHECKPOINT_SECONDS} --out {output:q}"
        )


rule hamiltonian:
    """One chain of the fast sampler, over the parameters and the volatility paths."""
    input:
        model_code("nason_smith/hamiltonian", "exact"),
        sample=rules.sample.output.sample,
    output:
        RESULTS / "chains/{sample}_{model}/hamiltonian_{chain}.parquet",
    log:
        RESULTS / "logs/hamiltonian/{sample}_{model}_{chain}.log",
    priority: lambda w: longest_first(w) if w.chain == "1" else 0  # a pilot may wait for the first
    threads: 1
    resources:
        mem_mb=1000,
        runtime=20,
    params:
        settings=model_settings(
            **{key: SETTINGS["hamiltonian"][key] for key in ("burn_in", "draws", "duration")}
        ),
    shell:
        command(
            "--sample {input.sample:q} --settings {params.settings:q} --chain {wildcards.chain}"
            " --checkpoints"
            " {CHECKPOINTS:q}/{wildcards.sample}_{wildcards.model}/hamiltonian_{wildcards.chain}"
            " --checkpoint-seconds {CHECKPOINT_SECONDS} --out {output:q}"
        )


rule pilots:
    input:
        expand(rules.pilot.output, sample=SAMPLES, model=PAPER_MODELS),


rule calibration:
    input:
        expand(rules.calibrate.output, sample=SAMPLES, model=PAPER_MODELS),


rule chains:
    input:
        expand(chain_files(SETTINGS["sampler"]), sample=SAMPLES, model=PAPER_MODELS),
