# Li and Koopman's UCSV models. See docs/ucsv.md.

UCSV, UCSV_RESULTS = SETTINGS["ucsv"], REAL_RESULTS / "ucsv"
UCSV_GROUPS = ("univariate", "MUCSV-SW", "MUCSV-EC", "MUCSV-DF")


wildcard_constraints:
    ucsv_group="|".join(UCSV_GROUPS),


def ucsv_prices(key, extract, download):
    """The user's own file, else an extract in the data folder, else today's vintage."""
    at_hand = SUPPLY.path(extract)
    own = UCSV["data"][key] and Path(UCSV["data"][key]).expanduser()
    return own or (at_hand if at_hand.is_file() else SUPPLY.path(download))


def ucsv_settings(**settings):
    return as_json(seed=SETTINGS["seed"], **settings)


def ucsv_sizes(section, group):
    return UCSV[section]["univariate" if group == "univariate" else "multivariate"]


localrules:
    ucsv,
    ucsv_prices,
    ucsv_constant_variance,
    ucsv_paper,
    ucsv_benchmark,


rule ucsv:
    """Li and Koopman's models: estimates and a short paper, in results/<scale>/ucsv/."""
    input:
        UCSV_RESULTS / "estimates.csv",
        pdfs(UCSV_RESULTS / "paper.tex"),


rule ucsv_prices:
    input:
        code("ucsv/prices"),
        headline=ucsv_prices("headline", "PCECTPI_2017-09.csv", "PCECTPI.csv"),
        sectors=ucsv_prices("sectors", "pce17_price_q_202310.csv", "NipaDataQ.txt"),
    output:
        UCSV_RESULTS / "prices.json",
    log:
        UCSV_RESULTS / "logs/prices.log",
    params:
        settings=lambda w: as_json(**UCSV["data"]),
    shell:
        command(
            "--headline {input.headline:q} --sectors {input.sectors:q}"
            " --settings {params.settings:q} --out {output:q}"
        )


rule ucsv_fit:
    input:
        code("ucsv/fit"),
        prices=rules.ucsv_prices.output[0],
    output:
        UCSV_RESULTS / "fits/{ucsv_group}.json",
    log:
        UCSV_RESULTS / "logs/fit_{ucsv_group}.log",
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        settings=lambda w: ucsv_settings(effort=ucsv_sizes("fits", w.ucsv_group)),
    shell:
        command(
            "--prices {input.prices:q} --group {wildcards.ucsv_group}"
            " --settings {params.settings:q} --out {output:q}"
        )


rule ucsv_windows:
    input:
        code("ucsv/windows"),
        prices=rules.ucsv_prices.output[0],
    output:
        UCSV_RESULTS / "windows/{ucsv_group}.json",
    log:
        UCSV_RESULTS / "logs/windows_{ucsv_group}.log",
    resources:
        mem_mb=1000,
        runtime=120,
    params:
        settings=lambda w: ucsv_settings(windows=ucsv_sizes("windows", w.ucsv_group)),
    shell:
        command(
            "--prices {input.prices:q} --group {wildcards.ucsv_group}"
            " --settings {params.settings:q} --out {output:q}"
        )


rule ucsv_monte_carlo:
    input:
        code("ucsv/monte_carlo"),
    output:
        UCSV_RESULTS / "monte_carlo.json",
    log:
        UCSV_RESULTS / "logs/monte_carlo.log",
    threads: 2
    resources:
        mem_mb=1000,
        runtime=120,
    params:
        settings=lambda w: ucsv_settings(**UCSV["monte_carlo"]),
    shell:
        command("--settings {params.settings:q} --threads {threads} --out {output:q}")


rule ucsv_rivals:
    input:
        code("ucsv/rivals"),
    output:
        UCSV_RESULTS / "rivals.json",
    log:
        UCSV_RESULTS / "logs/rivals.log",
    resources:
        mem_mb=1000,
        runtime=120,
    params:
        settings=lambda w: ucsv_settings(**UCSV["rivals"]),
    shell:
        command("--settings {params.settings:q} --out {output:q}")


rule ucsv_agreement:
    input:
        code("ucsv/agreement"),
        prices=rules.ucsv_prices.output[0],
        fits=UCSV_RESULTS / "fits/univariate.json",
        published=templates("ucsv/published.csv"),
    output:
        UCSV_RESULTS / "agreement.json",
    log:
        UCSV_RESULTS / "logs/agreement.log",
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        settings=lambda w: ucsv_settings(**UCSV["agreement"]),
    shell:
        command(
            "--prices {input.prices:q} --fits {input.fits:q} --published {input.published:q}"
            " --settings {params.settings:q} --out {output:q}"
        )


rule ucsv_profile:
    """Searches as the fits do, and measures each likelihood as the check of agreement does."""
    input:
        code("ucsv/profile_likelihood"),
        prices=rules.ucsv_prices.output[0],
        fits=UCSV_RESULTS / "fits/univariate.json",
        published=templates("ucsv/published.csv"),
    output:
        UCSV_RESULTS / "profile.json",
    log:
        UCSV_RESULTS / "logs/profile.log",
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        settings=lambda w: ucsv_settings(
            search=UCSV["fits"]["univariate"],
            final={key: UCSV["agreement"][key] for key in ("draws", "temperatures")},
        ),
    shell:
        command(
            "--prices {input.prices:q} --fits {input.fits:q} --published {input.published:q}"
            " --settings {params.settings:q} --out {output:q}"
        )


rule ucsv_constant_variance:
    input:
        code("ucsv/constant_variance"),
        prices=rules.ucsv_prices.output[0],
    output:
        UCSV_RESULTS / "constant_variance.json",
    log:
        UCSV_RESULTS / "logs/constant_variance.log",
    shell:
        command("--prices {input.prices:q} --out {output:q}")


rule ucsv_link:
    """Builds its own sample, because the main paper's may be simulated."""
    input:
        code("ucsv/link", *(x for m in ("ucsv", *PAPER_MODELS) for x in TREND_MODELS[m].modules)),
        files=lambda w: [SUPPLY.path(*names) for names in PLAN.needs(w.sample)],
    output:
        UCSV_RESULTS / "links/{sample}.json",
    log:
        UCSV_RESULTS / "logs/link_{sample}.log",
    resources:
        mem_mb=1000,
        runtime=60,
    params:
        settings=lambda w: ucsv_settings(
            spec=PLAN.spec(w.sample),
            options={model: PLAN.model_options(w.sample, model) for model in PAPER_MODELS},
            **UCSV["link"],
        ),
    shell:
        command("--files {input.files:q} --settings {params.settings:q} --out {output:q}")


rule ucsv_paper:
    input:
        code("ucsv/paper"),
        templates("ucsv/paper.tex.j2", "shared/*"),
        fits=expand(rules.ucsv_fit.output, ucsv_group=UCSV_GROUPS),
        windows=expand(rules.ucsv_windows.output, ucsv_group=UCSV_GROUPS),
        links=expand(rules.ucsv_link.output, sample=SAMPLES),
        others=[
            *rules.ucsv_prices.output,
            *rules.ucsv_monte_carlo.output,
            *rules.ucsv_rivals.output,
            *rules.ucsv_agreement.output,
            *rules.ucsv_profile.output,
            *rules.ucsv_constant_variance.output,
        ],
        published=templates("ucsv/published.csv"),
    output:
        UCSV_RESULTS / "estimates.csv",
        UCSV_RESULTS / "paper.tex",
        UCSV_RESULTS / "headlines.txt",
        directory(UCSV_RESULTS / "tables"),
        directory(UCSV_RESULTS / "figures"),
    log:
        UCSV_RESULTS / "logs/paper.log",
    params:
        settings=lambda w: as_json(scale=SETTINGS["scale"], **UCSV),
    shell:
        command(
            "--fits {input.fits:q} --windows {input.windows:q} --links {input.links:q}"
            " --others {input.others:q} --published {input.published:q}"
            " --settings {params.settings:q} --folder {UCSV_RESULTS:q}"
        )


rule ucsv_benchmark:
    """Time one UCSV likelihood by importance sampling and by three particle filters."""
    input:
        code("ucsv/benchmark"),
        templates("ucsv/benchmark.md.j2"),
    output:
        UCSV_RESULTS / "benchmark.md",
    log:
        UCSV_RESULTS / "logs/benchmark.log",
    threads: os.cpu_count()  # nothing else runs beside it
    params:
        settings=lambda w: ucsv_settings(**UCSV["benchmark"]),
    shell:
        command("--settings {params.settings:q} --out {output:q}")
