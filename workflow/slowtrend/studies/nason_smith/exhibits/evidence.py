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


def estimates_of_the_mass(results: Results, sample: str, model: str) -> dict[str, dict[str, float]]:
    """Each estimator's `value` and `error` for the reported mode, by its label in the table."""
    mdd, estimates = results.mdd(sample, model), {}
    if "geweke" in mdd:
        kept = {**mdd["truncations"], str(results.settings["mdd"]["truncation"]): mdd["geweke"]}
        for level in sorted(kept, key=float):
            estimates[f"Geweke, keeping {percent(float(level))}"] = kept[level]
        estimates["Importance sampling"] = mdd["importance"]
    estimates["Bridge sampling"] = mdd["bridge"]
    return estimates


def _estimators(results: Results) -> Table:
    columns = [estimates_of_the_mass(results, *run) for run in PAPER_RUNS]
    rows: list[Row] = [Heading("The log mass of the reported mode")]
    rows += [[label, *(_with_error(each[label]) for each in columns)] for label in columns[0]]
    rows.append(Heading("The log marginal data density"))
    if results.sums_modes:
        cells = [results.cell("3", *run, "ln_mdd") for run in PAPER_RUNS]
        sums = [_with_error({"value": cell["value"], "error": cell["mcse"]}) for cell in cells]
        rows.append(["Ours, over all the modes", *sums])
    rows.append(_published(results))
    return Table(CAPTIONS["table_mdd"], _COLUMNS, rows, warnings=results.warnings())


def _modes(results: Results) -> Table:
    shown = ("rho", "sigma_v", "sigma_eta", "sigma_psi_1", "lambda")
    rows: list[Row] = []
    for sample, by_model in results.modes.items():
        for model, modes in by_model.items():
            for mode in modes:
                name = run_name(sample, model) if mode is modes[0] else ""
                medians = [number_or_dash(mode["medians"].get(each)) for each in shown]
                mass = _with_error({"value": mode["ln_mdd"], "error": mode["error"]})
                rows.append([name, str(mode["starts"]), *medians, mass, percent(mode["share"], 1)])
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
