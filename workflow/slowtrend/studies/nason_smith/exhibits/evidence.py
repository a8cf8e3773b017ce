"""Marginal data densities: the estimators compared, the modes, and the published gap."""

from collections.abc import Iterator

from slowtrend.report.exhibit import Heading, Row, Table
from slowtrend.report.labels import PARAMETERS, run_name
from slowtrend.report.text import number, number_or_dash, percent
from slowtrend.studies.departures import no_verdict
from slowtrend.studies.nason_smith.exhibits.catalogue import CAPTIONS
from slowtrend.studies.nason_smith.results import PAPER_RUNS, Results
from slowtrend.studies.nason_smith.verdicts.records import Attempt

_COLUMNS = ["", *(run_name(*run) for run in PAPER_RUNS)]


def _with_error(estimate: dict[str, float]) -> str:
    return f"{number(estimate['value'], 2)} ({number(estimate['error'], 2)})"


def _published(results: Results) -> list[str]:
    values = (results.verdict("3", *run, "ln_mdd")["published"] for run in PAPER_RUNS)
    return ["Published", *(number(value, 2) for value in values)]


def _estimators(results: Results) -> Table:
    mdds = [results.mdd(*run) for run in PAPER_RUNS]
    rows: list[Row] = []
    if "geweke" in mdds[0]:
        default = str(results.settings["mdd"]["truncation"])
        kept = [{**mdd["truncations"], default: mdd["geweke"]} for mdd in mdds]
        for level in sorted(kept[0], key=float):
            label = f"Geweke, keeping {percent(float(level))}"
            rows.append([label, *(_with_error(each[level]) for each in kept)])
        rows.append(["Importance sampling", *(_with_error(mdd["importance"]) for mdd in mdds)])
    rows += [
        ["Bridge sampling", *(_with_error(mdd["bridge"]) for mdd in mdds)],
        _published(results),
    ]
    return Table(CAPTIONS["table_mdd"], _COLUMNS, rows, warnings=results.warnings())


def _modes(results: Results) -> Table:
    shown = ("rho", "sigma_v", "sigma_eta", "sigma_psi_1", "lambda")
    rows = [
        [
            "" if place else run_name(sample, model),
            str(mode["starts"]),
            *(number_or_dash(mode["medians"].get(name)) for name in shown),
            _with_error({"value": mode["ln_mdd"], "error": mode["error"]}),
            percent(mode["share"], 1),
        ]
        for sample, by_model in results.modes.items()
        for model, modes in by_model.items()
        for place, mode in enumerate(modes)
    ]
    columns = ["", "Starts", *(PARAMETERS[name] for name in shown), "ln mass", "Share"]
    return Table(CAPTIONS["table_modes"], columns, rows, align="l" + "r" * 8)


def _slips(results: Results) -> Table:
    def row(label: str, attempt: Attempt) -> Row:
        values = (*attempt["values"], attempt["miss"])
        return [label[0].upper() + label[1:], *(number(value, 1) for value in values)]

    rows: list[Row] = [[*_published(results), ""]]
    notes = ["The slips belong to Geweke's estimator, which needs the paper's sampler."]
    if results.departures:
        notes = [no_verdict(results.departures)]
    elif gap := results.findings["mdd_gap"]:
        rows += [row(attempt["slips"][0], attempt) for attempt in gap["single"]]
        rows += [Heading(f"The best of {gap['tried']} combinations")]
        rows += [row("; ".join(gap["best"]["slips"]) or "no slip", gap["best"])]
        notes = []
    columns = ["", "RE", "SI", "RE", "SI", "Miss"]
    groups = [("", 1), ("CPI", 2), ("Deflator", 2), ("", 1)]
    return Table(
        CAPTIONS["table_slips"],
        columns,
        rows,
        groups,
        "prrrrr",
        notes,
        results.warnings(),
        text_share=0.42,
    )


def build(results: Results) -> Iterator[tuple[str, Table]]:
    yield "table_mdd", _estimators(results)
    yield "table_modes", _modes(results)
    yield "table_slips", _slips(results)
