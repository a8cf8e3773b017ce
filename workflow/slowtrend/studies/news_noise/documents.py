"""The study's exhibits, its paper and its web page."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from slowtrend.common.files import write_text
from slowtrend.report.csv_file import write_csv
from slowtrend.report.exhibit import Caption, Table
from slowtrend.report.render import render, save_tables
from slowtrend.report.style import save_figure
from slowtrend.report.text import TeX, join, number
from slowtrend.studies import verdict_rule as rule
from slowtrend.studies.departures import no_verdict
from slowtrend.studies.news_noise import statistics, tables
from slowtrend.studies.news_noise.correlations import LAGS
from slowtrend.studies.news_noise.figures import bands_note, truth_figure
from slowtrend.studies.news_noise.findings import Findings, departures, findings, verdicts
from slowtrend.studies.news_noise.fit import Chi, Fit
from slowtrend.studies.news_noise.study import BREAK, SPECIFICATIONS, Study
from slowtrend.studies.numbers import Numbers, write_numbers

STAND_IN = (
    "Today's vintage stands in for that of September 2007, which was not at hand, "
    "so the published values are not expected to match."
)
_DEFINITIONS = (
    "An autocorrelation is the least-squares slope on that lag, and a partial one the last "
    f"coefficient of an autoregression, both without the first {LAGS} quarters. The textbook rows "
    "are sample autocorrelations and Yule–Walker partial ones."
)
_INNOVATIONS = {
    "GDP's own part": ("7", "innovation_1"),
    "GDI's own part": ("7", "innovation_2"),
    "Common part": ("7", "innovation_common"),
}


def write_documents(
    study: Study,
    published: Numbers,
    folder: Path,
    *,
    views: Mapping[str, Chi],
    coverage: float,
    recessions: Sequence[Sequence[float]],
) -> None:
    """The CSV files, tables/, figures/, paper.tex and report.html in `folder`."""
    fits = study.fits
    parts: dict[str, Fit] = {name: fits[name] for name in ("dynamic", "latest") if name in fits}
    numbers = {name: statistics.all_numbers(fit, views) for name, fit in parts.items()}
    _write_estimates(study, numbers, published, folder)
    write_csv(folder / "verdicts.csv", verdicts(numbers["dynamic"], published, departures(study)))

    made = _replication_tables(study, views, numbers["dynamic"], published)
    if "latest" in parts:
        made += _latest_tables(study, views, numbers["latest"])
    save_tables(made, folder / "tables")
    captions = {}
    for position, (name, fit) in enumerate(parts.items(), 1):
        captions[name] = _figure_caption(study, name, str(position), coverage, bool(recessions))
        figure = truth_figure(fit, views, coverage, recessions=recessions, unit="Percent a year")
        save_figure(figure, folder / "figures" / captions[name].key)

    found = findings(study, numbers["dynamic"], published)
    write = partial(
        render,
        found=found,
        figures=captions,
        tables=[table.caption.key for table in made],
        stand_in="" if study.paper_vintage else STAND_IN,
        no_verdict=no_verdict(departures(study)),
        rule=rule,
        break_quarter=BREAK,
        lags=LAGS,
    )
    write("news_noise/paper.tex.j2", folder / "paper.tex")
    write("news_noise/report.html.j2", folder / "report.html")
    write_text(folder / "headlines.txt", "\n".join([*_headlines(study, found), ""]))


def _headlines(study: Study, found: Findings) -> Iterator[str]:
    """What the workflow prints when it ends."""
    base = found["fits"]["dynamic"]
    yield rule.describe(found["verdicts"]) if study.paper_vintage else no_verdict(departures(study))
    yield (
        f"From {BREAK} to {base['last']} the weight on current GDI is "
        f"{number(base['noise_weights']['GDI'], 2)} under noise and "
        f"{number(base['news_weights']['GDI'], 2)} under news."
    )
    if now := found["fits"].get("latest"):
        yield (
            f"True nominal growth in {now['last']} is put at {number(now['noise_now'], 1)}% a year "
            f"under noise and {number(now['news_now'], 1)}% under news."
        )


def _write_estimates(
    study: Study, numbers: Mapping[str, Numbers], published: Numbers, folder: Path
) -> None:
    replication, latest = dict(numbers["dynamic"]), dict(numbers.get("latest", {}))
    for name in SPECIFICATIONS:
        replication["8", name, "log_likelihood"] = study.fits[name].log_likelihood
        replication["8", name, "bic"] = study.fits[name].bic
    replication["data", "vintage", "is_september_2007"] = study.paper_vintage
    for name in ("revised", "latest_all"):
        if name in study.fits:
            latest |= statistics.parameter_numbers(study.fits[name], name)
    write_numbers(folder / "estimates.csv", replication, published)
    write_numbers(folder / "latest.csv", latest, {})


def _span(fit: Fit, first: str = "") -> str:
    return f"{first or fit.measures.quarters[0]}–{fit.measures.quarters[-1]}"


def _data_note(study: Study, name: str) -> str:
    old = study.paper_vintage and name in SPECIFICATIONS
    return (
        f"Data: BEA, {'September 2007' if old else 'current'} vintage, {_span(study.fits[name])}."
    )


def _tables_6_and_7(
    fit: Fit,
    views: Mapping[str, Chi],
    ours: Numbers,
    published: Numbers,
    parameters: Mapping[str, Numbers],
    *,
    key: str,
    numbers: tuple[int, int],
) -> list[Table]:
    six, seven = numbers
    panels = {}
    for table, first in (("6A", ""), ("6B", BREAK)):
        for series in ("gdp", "gdi"):
            panels[f"{series.upper()}, {_span(fit, first)}"] = table, series
    captions = [
        Caption(f"{key}growth", f"{six}", "Autocorrelations of nominal growth", _DEFINITIONS),
        Caption(
            f"{key}parameters", f"{seven}a", "Parameters, with AR(1) parts", tables.ERRORS_NOTE
        ),
        Caption(f"{key}weights", f"{seven}b", "Weights on GDP and GDI", tables.WEIGHTS_NOTE),
        Caption(f"{key}innovations", f"{seven}c", "Autocorrelations of innovations", _DEFINITIONS),
    ]
    return [
        tables.correlation_table(captions[0], panels, ours, published),
        tables.parameter_table(captions[1], parameters, list(fit.parameters.index)),
        tables.weight_table(captions[2], fit, views, ours, published),
        tables.correlation_table(captions[3], _INNOVATIONS, ours, published),
    ]


def _replication_tables(
    study: Study, views: Mapping[str, Chi], ours: Numbers, published: Numbers
) -> list[Table]:
    fit, rows = study.fits["dynamic"], {"Ours": ours, "Published": published}
    made = _tables_6_and_7(fit, views, ours, published, rows, key="", numbers=(6, 7))
    caption = Caption("orders", "8", "Other dynamics", "Each model has the same break.")
    made.append(tables.specification_table(caption, [study.fits[name] for name in SPECIFICATIONS]))
    for table in made:
        table.notes.append(_data_note(study, "dynamic"))
        table.warnings += [] if study.paper_vintage else [STAND_IN]
    made[1].notes += fit.notes
    for name in SPECIFICATIONS:
        made[-1].notes += [f"{study.fits[name].orders}: {note}" for note in study.fits[name].notes]
    return made


def _latest_tables(study: Study, views: Mapping[str, Chi], ours: Numbers) -> list[Table]:
    fit, revised, whole = (study.fits[name] for name in ("latest", "revised", "latest_all"))
    rows = {
        _span(fit): ours,
        "No quarter left out": statistics.parameter_numbers(whole),
        _span(revised): statistics.parameter_numbers(revised),
    }
    made = _tables_6_and_7(fit, views, ours, {}, rows, key="latest_", numbers=(9, 10))
    for table in made:
        table.caption = replace(table.caption, title=f"{table.caption.title}, on today's data")
        table.notes += [_data_note(study, "latest"), *fit.notes]
    made[1].notes += ["The last row has the authors' quarters.", *whole.notes, *revised.notes]
    return made


def _figure_caption(study: Study, name: str, label: str, coverage: float, shaded: bool) -> Caption:
    fit = study.fits[name]
    note = join(
        "" if study.paper_vintage or name == "latest" else TeX(rf"\textbf{{{STAND_IN}}}"),
        bands_note(coverage),
        "NBER recessions are shaded." if shaded else "",
        _data_note(study, name),
        *fit.notes,
        "Those quarters may run off the scale." if fit.excluded else "",
    )
    return Caption(f"truth_{name}", label, f"True nominal growth, {_span(fit)}", note)
