# Keeping a run's small outputs in results/reference/, which the docs and `check` go by.

# The figures that plot the publishers' series stay out, and so do the documents that hold them.
KEPT_EXHIBITS = [x for key, x in EXHIBITS.items() if key not in {f"figure_{n}" for n in "1234"}]
KEEP = (
    "{PYTHON:q} {input[0]:q} --results {REAL_RESULTS:q} --files {input.files:q} --project {ROOT:q}"
)


localrules:
    reference,
    reference_studies,
    reference_benchmarks,


rule reference:
    """Keep this run of the main paper, and refresh the README's verdict."""
    input:
        code("reference"),
        files=[
            *(REAL_RESULTS / name for name in ("estimates.csv", "verdicts.csv", "findings.json")),
            *(REAL_RESULTS / name for name in ("verdict.md", "exhibits.md", "run.json")),
            *expand(rules.summarise.output.states, sample=SAMPLES, model=MODELS),
            *rules.pilots.input,
            *rules.calibration.input,
            *rules.thinning.output,
            *rules.mdds.input,
            *MODES,
            *rules.sensitivity.input,
            *rules.reconstruction.input,
            rules.verdicts.output.reconstructed,
            *rules.presample.output,
            *rules.sbc.input,
            *rules.fixed_gain.output,
            *files_of(KEPT_EXHIBITS, PRINT),
            TREND_PICTURE[1],
        ],
    shell:
        KEEP


rule reference_studies:
    """Keep the companion studies' estimates, and the backtest's scores."""
    input:
        code("reference"),
        files=[
            *(REAL_RESULTS / study / "estimates.csv" for study in ("news_noise", "ucsv", "dsge")),
            *(BACKTEST_RESULTS / name for name in ("scores.csv", "trend_scores.csv")),
            *(BACKTEST_RESULTS / f"monthly_{name}.csv" for name in ("scores", "revisions")),
            rules.news_noise_documents.output.latest,
            rules.dsge_documents.output.convergence,
            rules.dsge_documents.output.verdicts,
            rules.dsge_documents.output.explanations,
        ],
    shell:
        KEEP


rule reference_benchmarks:
    """Keep the timings, and refresh the docs' tables of them."""
    input:
        code("reference"),
        files=[
            *rules.benchmark.output,
            *rules.joint_benchmark.output,
            *rules.ucsv_benchmark.output,
            *rules.dsge_benchmark.output,
        ],
    shell:
        KEEP
