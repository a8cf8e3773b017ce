# Speed and memory, as ratios within one run.

from slowtrend.data.downloads.sources import offline

RIVAL_ENVIRONMENT = Path("results/environments/particles")


localrules:
    particles_environment,
    benchmark,


def cpi_files():
    with plain_messages():
        return files_of_entry("CPI", {"series": "cpi"}, PLAN) or sys.exit(
            f"error: {PLAN.left_out['CPI']}"
        )


rule particles_environment:
    input:
        near(ROOT / "workflow/envs/particles.txt"),
    output:
        directory(RIVAL_ENVIRONMENT),
    log:
        "results/logs/particles_environment.log",
    shell:
        (
            "echo 'error: the benchmark needs the package particles, which SLOWTREND_OFFLINE"
            " forbids installing. Unset that, or set benchmark.python to a Python that has it'"
            " | tee {log:q}; exit 1"
            if offline()
            else "({PYTHON:q} -m venv {output:q} && {output:q}/bin/python -m pip install --quiet"
            " --requirement {input:q}) 2>&1 | tee {log:q}"
        )


rule benchmark:
    """It claims every core, so that no other job runs beside it."""
    input:
        code("nason_smith/benchmark", *ALL_MODEL_CODE),
        templates("benchmark.md.j2"),
        rules.samples.input,
        rules.calibration.input,
        [] if SETTINGS["benchmark"]["python"] else RIVAL_ENVIRONMENT,
    output:
        RESULTS / "benchmark.md",
        RESULTS / "benchmark.json",
    log:
        RESULTS / "logs/benchmark.log",
    threads: os.cpu_count()
    params:
        python=SETTINGS["benchmark"]["python"] or RIVAL_ENVIRONMENT / "bin/python",
        settings=lambda w: as_json(
            **STAMPED,
            race=SETTINGS["hamiltonian"] | {"steps": SETTINGS["benchmark"]["steps"]},
            options={s: {m: PLAN.model_options(s, m) for m in PAPER_MODELS} for s in SAMPLES},
        ),
    shell:
        "OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 "
        + command("--python {params.python:q} --settings {params.settings:q} --out {output[0]:q}")


rule joint_benchmark:
    """The joint and monthly models beside statsmodels. It claims every core, to run alone."""
    input:
        code("joint_benchmark"),
        templates("joint_benchmark.md.j2"),
        files=lambda w: cpi_files().main,
        ten_year=lambda w: cpi_files().ten_year,
        core=SUPPLY.path("CPILFESL.csv"),
    output:
        REAL_RESULTS / "joint_benchmark.md",
        REAL_RESULTS / "joint_benchmark.json",
        REAL_RESULTS / "monthly_benchmark.md",
    log:
        REAL_RESULTS / "logs/joint_benchmark.log",
    threads: os.cpu_count()
    params:
        seed=SETTINGS["seed"],
    shell:
        "OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 "
        + command(
            "--files {input.files:q} --ten-year {input.ten_year:q} --core {input.core:q}"
            " --seed {params.seed} --out {output[0]:q}"
        )
