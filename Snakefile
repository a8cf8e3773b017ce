# Nason and Smith's trend inflation, from the publishers' files to the paper. See README.md.

from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/nason_smith/estimate.smk"
include: "workflow/rules/nason_smith/summarise.smk"
include: "workflow/rules/nason_smith/verify.smk"
include: "workflow/rules/typeset.smk"
include: "workflow/rules/nason_smith/paper.smk"
include: "workflow/rules/latest.smk"
include: "workflow/rules/backtest.smk"
include: "workflow/rules/benchmark.smk"
include: "workflow/rules/news_noise.smk"
include: "workflow/rules/ucsv.smk"
include: "workflow/rules/dsge.smk"
include: "workflow/rules/reference.smk"


rule all:
    """The paper, its appendix and the HTML report."""
    default_target: True
    input:
        pdfs(*DOCUMENTS),
        RESULTS / "report.html",
        RESULTS / "estimates.csv",
        RESULTS / "run.json",
        [] if PLAN.simulated else RESULTS / "verdict.md",


rule everything:
    """The main paper, today's trend and its backtest, and every companion study."""
    input:
        rules.all.input,
        rules.latest.output,
        rules.backtest.input,
        rules.news_noise.input,
        rules.ucsv.input,
        rules.dsge.input,
