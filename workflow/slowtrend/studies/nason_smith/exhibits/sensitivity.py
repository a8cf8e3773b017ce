"""How each of the config's variants moves Table 3."""

from collections.abc import Iterator

import pandas as pd

from slowtrend.report.exhibit import Heading, Row, Table
from slowtrend.report.labels import PARAMETERS, run_name, unconverged
from slowtrend.report.text import TeX, listing, number, to_latex
from slowtrend.studies.nason_smith.exhibits.catalogue import CAPTIONS
from slowtrend.studies.nason_smith.results import PAPER_RUNS, Results


def _cells(rows: pd.DataFrame, baseline: pd.DataFrame) -> Iterator[str]:
    for name in PARAMETERS:
        if name not in rows.index:
            yield "–"
            continue
        value = rows.loc[name, "value"]
        inside = baseline.loc[name, "lower"] <= value <= baseline.loc[name, "upper"]
        yield number(value) if inside else TeX(rf"\textbf{{{to_latex(number(value))}}}")
    yield number(rows.loc["ln_mdd", "value"], 1)


def build(results: Results) -> Iterator[tuple[str, Table]]:
    variants = results.settings["sensitivity"]["variants"]
    titles = {name: variant.get("title", name) for name, variant in variants.items()}
    frames = {name: results.variant(name) for name in results.settings["variants"]}
    rows: list[Row] = []
    health = {}
    for sample, model in PAPER_RUNS:
        rows.append(Heading(run_name(sample, model)))
        where = f"table == '3' and sample == '{sample}' and model == '{model}'"
        baseline = frames.get("baseline", results.estimates).query(where).set_index("statistic")
        for name, frame in frames.items():
            own = frame.query(where).set_index("statistic")
            if own.empty:
                continue
            health[f"{run_name(sample, model)}, {titles[name]}"] = own.iloc[0]
            shown = _cells(own, baseline) if own["converged"].all() else ["–"] * 8
            rows.append([titles[name], *shown])
    left_out = [title for name, title in titles.items() if name not in frames]
    yield (
        "table_sensitivity",
        Table(
            CAPTIONS["table_sensitivity"],
            ["", *PARAMETERS.values(), "ln mass"],
            rows,
            align="l" + "r" * 8,
            notes=[f"Not run, for want of the data: {listing(left_out)}."] if left_out else [],
            warnings=unconverged(health),
        ),
    )
