"""Gather the models' summaries into estimates.csv. `si_common` is left out unless it converged."""

from pathlib import Path

import pandas as pd

from slowtrend.common.files import read_json
from slowtrend.inference.progress import say
from slowtrend.posterior.estimates import COLUMNS, estimate_rows
from slowtrend.report.csv_file import write_csv
from slowtrend.runner.jobs import run
from slowtrend.studies.nason_smith.verdicts.cells import read_cells


def main(
    summaries: list[Path], mdds: list[Path], convergence: Path, out: Path, detailed: Path
) -> None:
    frames = [read_cells(file) for file in summaries]
    for mdd in map(read_json, mdds):
        chosen = mdd.get("geweke") or mdd["bridge"]
        cell = {("3", "ln_mdd"): {"value": chosen["value"], "mcse": chosen["error"]}}
        frames.append(estimate_rows(mdd["sample"], mdd["model"], cell))
    rows = pd.concat(frames).sort_values(["table", "sample", "model"], kind="stable")
    health = read_json(convergence)
    for sample in rows["sample"].unique():
        if not health[f"{sample}_si_common_hamiltonian"]["converged"]:
            say(f"warning: si_common on {sample} has not converged, and is left out of {out}")
            rows = rows[(rows["sample"] != sample) | (rows["model"] != "si_common")]
    write_csv(out, rows[COLUMNS])
    write_csv(detailed, rows)


if __name__ == "__main__":
    run(main)
