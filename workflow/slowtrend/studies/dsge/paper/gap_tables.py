"""The tables on why our numbers differ from the published ones, and on today's data."""

import math

from slowtrend.report.exhibit import Caption, Row, Table
from slowtrend.report.text import TeX, number_or_dash
from slowtrend.studies.dsge.gaps.readings import POWERS
from slowtrend.studies.dsge.paper.findings import Findings, Shifts
from slowtrend.studies.dsge.paper.labels import CHAIRS, DIGITS, SHOCKS, chain_warnings, symbol
from slowtrend.studies.dsge.paper.published import VOLCKER_RESPONSE
from slowtrend.studies.dsge.paper.results import POINT_MODELS, Results

_MOVERS_SHOWN = 10


def build_gap_tables(results: Results) -> list[Table]:
    """There are none unless the checks were run."""
    if not results.checks:
        return []
    from_chains = [_spreads(results), _claims(results)]
    if shifts := Findings(results).shifts:
        from_chains.append(_today(results, shifts))
    for table in from_chains:
        table.warnings += chain_warnings(results.posteriors["drift"]["chains"])
    return [_readings(results), *from_chains]


def _readings(results: Results) -> Table:
    rows: list[Row] = []
    for shock, label in SHOCKS.items():
        cells = [results.reading("published")[f"rho_sigma_{shock}"]]
        cells += [results.reading(reading)[f"eta_{shock}"] for reading in POWERS]
        sizes = [results.economies[x]["innovation_sizes"][shock] for x in ("published", "rescaled")]
        rows.append([label, *map(number_or_dash, cells), *(number_or_dash(x, 2) for x in sizes)])
    fits = [
        results.values["likelihood", f"drift_at_{reading}", "guided.log_likelihood"]
        for reading in POWERS
    ]
    rows.append(["Log likelihood", "", *(number_or_dash(fit, 0) for fit in fits), "", ""])
    note = (
        "The second and third readings are our reconstructions. The log likelihood is the guided "
        "filter's. A smoothed innovation's size is its root mean square, which should be near one."
    )
    return Table(
        Caption("readings", "B", TeX(r"Three readings of the published $\eta$"), note),
        [
            "Shock",
            TeX(r"$\rho_\sigma$"),
            "Printed",
            "Innovation",
            "Rescaled",
            "Printed",
            "Rescaled",
        ],
        rows,
        groups=[("", 2), (TeX(r"$\eta$"), 3), ("Size of the innovations", 2)],
        align="lrrrrrr",
    )


def _spreads(results: Results) -> Table:
    rows: list[Row] = []
    for shock, label in SHOCKS.items():
        name = f"rho_sigma_{shock}"
        cells = [
            results.published["4.3", "drift", f"{name}.mode"],
            results.published["4.3", "drift", f"{name}.sd"],
            results.values["least_sd", POINT_MODELS["published"], name],
        ]
        rows.append([label, *(number_or_dash(cell, 4) for cell in cells)])
    note = "The last column is the large-sample standard error at the published persistence."
    return Table(
        Caption("spreads", "D", "How well a volatility's persistence can be known", note),
        ["Shock", "Published mode", "Published s.d.", "s.d. if the volatility were observed"],
        rows,
        align="lrrr",
    )


def _claims(results: Results) -> Table:
    def row(label: str, table: str, statistic: str, digits: int, published: str = "") -> list[str]:
        keys = [(table, model, statistic) for model in POINT_MODELS.values()]
        ours = [number_or_dash(results.values.get(key, math.nan), digits) for key in keys]
        return [label, published or number_or_dash(results.printed(*keys[0]), digits), *ours]

    inflation = number_or_dash(results.published["6.2", "data", "all.mean.inflation"], 1)
    rows: list[Row] = [
        row("Least response that is determinate", "determinacy", "least_response", 2),
        row("Quarters in which technology falls", "technology", "falls", 0),
        row("Quarters with a negative innovation to it", "technology", "negative_innovations", 0),
        row("Mean inflation, percent a year", "economy", "mean_inflation", 1, inflation),
    ]
    for chair, name in CHAIRS.items():
        said = f"over {VOLCKER_RESPONSE:g}" if chair == "volcker" else "mostly under 1"
        rows.append(row(f"Response under {name}", "economy", f"response.{chair}", 2, said))
    note = TeX(
        r"Responses are the Taylor rule's to inflation. Determinacy does not depend on $\eta$. "
        "The counts are of the smoothed mean. The paper says that its model's mean inflation matches "
        "the data's, which is shown; ours is the model's mean to leading order."
    )
    return Table(
        Caption("claims", "E", "What the paper says outside its tables", note),
        ["", "The paper", "As printed", "Rescaled", "Our estimates"],
        rows,
        groups=[("", 2), ("Our solution, at", 3)],
        align="lrrrr",
    )


def _today(results: Results, shifts: Shifts) -> Table:
    then, modes = results.posteriors["drift"], results.reading("published")
    rows: list[Row] = []
    for name in shifts.ranked[:_MOVERS_SHOWN]:
        today, shift = (
            results.values["today", "drift", f"{name}.{x}"] for x in ("median", "shift")
        )
        cells = modes[name], then["median"][name], then["sd"][name], today
        texts = [number_or_dash(cell, DIGITS.get(name, 3)) for cell in cells]
        rows.append([symbol(name), *texts, number_or_dash(shift, 1)])
    note = (
        "The shift is the change in the median, in posterior standard deviations. Today's medians "
        "are from one chain. The file explanations.csv has the other parameters."
    )
    return Table(
        Caption("today", "F", "The estimates that move most on today's data", note),
        ["", "Published", "Median", "s.d.", "Median", "Shift"],
        rows,
        groups=[("", 2), ("Ours", 2), ("Ours, on today's data", 2)],
        align="lrrrrr",
    )
