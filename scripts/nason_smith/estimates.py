"""Gather the models' summaries into estimates.csv. `si_common` is left out unless it converged."""

from pathlib import Path

import pandas as pd

from slowtrend.common.files import read_json
from slowtrend.inference.progress import say
from slowtrend.posterior.estimates import COLUMNS, estimate_rows
from slowtrend.posterior.marginal import Marginal
from slowtrend.report.csv_file import write_csv
from slowtrend.runner.jobs import run
from slowtrend.studies.nason_smith.stages.whole_mdd import sum_over_modes
from slowtrend.studies.nason_smith.verdicts.cells import read_cells


def main(
    summaries: list[Path],
    mdds: list[Path],
    modes: list[Path],
    convergence: Path,
    out: Path,
    detailed: Path,
) -> None:
    frames = [read_cells(file) for file in summaries]
    rho = pd.concat(frames).query("statistic == 'rho'").set_index(["sample", "model"])
    modes_of = {file.stem: read_json(file) for file in modes}  # by sample, then by model
    for mdd in map(read_json, mdds):
        sample, model = mdd["sample"], mdd["model"]
        reported = Marginal(**(mdd.get("geweke") or mdd["bridge"]))
        whole = sum_over_modes(reported, rho.loc[sample, model], modes_of[sample][model])
        cells = {
            ("3", "ln_mdd"): {"value": whole.value, "mcse": whole.error},
            ("3", "ln_mdd_mode"): {"value": reported.value, "mcse": reported.error},
        }
        frames.append(estimate_rows(sample, model, cells))
    rows = pd.concat(frames).sort_values(["table", "sample", "model"], kind="stable")
    health = read_json(convergence)
    for sample in rows["sample"].unique():
        if not health[f"{sample}_si_common_hamiltonian"]["converged"]:
            say(f"warning: si_common on {sample} has not converged, and is left out of {out}")
            rows = rows[(rows["sample"] != sample) | (rows["model"] != "si_common")]
    write_csv(out, rows.query("statistic != 'ln_mdd_mode'")[COLUMNS])  # only what was published
    write_csv(detailed, rows)


if __name__ == "__main__":
    run(main)
