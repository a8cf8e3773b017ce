"""One fit of a user's own series, as text, CSV files and a web page."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from slowtrend.common.files import write_text
from slowtrend.report.exhibit import Caption
from slowtrend.report.render import render, save_tables
from slowtrend.report.style import save_figure
from slowtrend.report.text import percent
from slowtrend.studies.news_noise import statistics, tables
from slowtrend.studies.news_noise.figures import bands_note, truth_figure
from slowtrend.studies.news_noise.fit import Chi, Fit

FILES = ("estimates.csv", "truth.csv", "weights.csv", "report.html")


def summary(fit: Fit, views: Mapping[str, Chi], coverage: float) -> str:
    (first, second), quarters = fit.measures.names, fit.measures.quarters
    now = {view: fit.truth(chi, coverage=coverage).iloc[-1] for view, chi in views.items()}
    shown = {"float_format": "{:.4g}".format, "index_names": False}
    return "\n\n".join(
        [
            f"{first} (1) and {second} (2), {quarters[0]} to {quarters[-1]}; "
            f"log likelihood {fit.log_likelihood:.2f}",
            fit.parameters.to_string(**shown),
            f"The truth in {quarters[-1]}, with its {percent(coverage)} pointwise interval",
            pd.DataFrame(now).T.to_string(**shown),
        ]
    )


def write_results(fit: Fit, folder: Path, views: Mapping[str, Chi], coverage: float = 0.9) -> None:
    """Write `FILES` in `folder`, with the page's exhibits in tables/ and figures/."""
    truth = {view: fit.truth(chi, coverage=coverage) for view, chi in views.items()}
    weights = {view: fit.weights(chi) for view, chi in views.items()}
    frames = {
        "estimates.csv": fit.parameters,
        "truth.csv": pd.concat(truth, names=["model"]),
        "weights.csv": pd.concat(weights, names=["model"]).set_axis(["first", "second"], axis=1),
    }
    for name, frame in frames.items():
        write_text(folder / name, frame.to_csv(float_format="%.8g", lineterminator="\n"))

    numbers = statistics.parameter_numbers(fit) | statistics.weight_numbers(fit, views)
    parameters = Caption("parameters", "1", f"Parameters: {fit.orders}", tables.ERRORS_NOTE)
    weighting = Caption("weights", "2", "Weights on the two measures", tables.WEIGHTS_NOTE)
    made = [
        tables.parameter_table(parameters, {"Estimate": numbers}, list(fit.parameters.index)),
        tables.weight_table(weighting, fit, views, numbers, {}),
    ]
    save_tables(made, folder / "tables")
    caption = Caption("truth", "1", "Estimates of the truth", bands_note(coverage))
    save_figure(truth_figure(fit, views, coverage), folder / "figures" / caption.key)
    render("news_noise/own_data.html.j2", folder / "report.html", fit=fit, caption=caption)
