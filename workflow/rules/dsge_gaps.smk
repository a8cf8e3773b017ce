# Why the DSGE study's numbers differ from the published ones. dsge.smk includes these rules.


localrules:
    dsge_observables_today,
    dsge_revisions,


rule dsge_checks:
    """Determinacy, another reading of the published parameters, and the stand-in series."""
    input:
        code("dsge/checks"),
        data=rules.dsge_observables.output.data,
        published=DSGE_PUBLISHED,
        posterior=DSGE / "posterior/drift.json",
    output:
        DSGE / "checks.json",
    log:
        DSGE / "logs/checks.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        settings=dsge_settings("likelihood"),
    shell:
        command(
            "--data {input.data:q} --published {input.published:q} --posterior {input.posterior:q}"
            " --settings {params.settings:q} --out {output:q}"
        )


use rule dsge_observables as dsge_observables_today with:
    input:
        code("dsge/observables"),
        files=lambda w: dsge_todays_files(),
    output:
        data=DSGE / "today/observables.json",
        sources=DSGE / "today/sources.json",
        vintage=DSGE / "today/vintage.json",
    log:
        DSGE / "logs/today/observables.log",
    params:
        vintage="current",


use rule dsge_modes as dsge_modes_today with:
    input:
        code("dsge/modes"),
        data=rules.dsge_observables_today.output.data,
    output:
        DSGE / "today/modes.json",
    log:
        DSGE / "logs/today/modes.log",


rule dsge_hamiltonian_today:
    """One chain of the drifting model, on today's vintage."""
    input:
        code("dsge/hamiltonian"),
        data=rules.dsge_observables_today.output.data,
        modes=rules.dsge_modes_today.output[0],
    output:
        DSGE / "today/drift.parquet",
    log:
        DSGE / "logs/today/hamiltonian.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=240,
    params:
        settings=dsge_settings("hamiltonian"),
    shell:
        command(
            "--data {input.data:q} --modes {input.modes:q} --model drift --chain 1"
            " --settings {params.settings:q} --checkpoints {DSGE:q}/checkpoints/today"
            " --checkpoint-seconds {CHECKPOINT_SECONDS} --out {output:q}"
        )


rule dsge_revisions:
    """What that chain finds, and how much the data have been revised."""
    input:
        code("dsge/revisions"),
        data=rules.dsge_observables.output.data,
        today=rules.dsge_observables_today.output.data,
        vintage=rules.dsge_observables_today.output.vintage,
        chain=rules.dsge_hamiltonian_today.output[0],
    output:
        DSGE / "today/revisions.json",
    log:
        DSGE / "logs/today/revisions.log",
    shell:
        command(
            "--data {input.data:q} --today {input.today:q} --vintage {input.vintage:q}"
            " --chain {input.chain:q} --out {output:q}"
        )
