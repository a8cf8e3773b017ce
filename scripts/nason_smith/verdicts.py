"""Compare a run with every published number and claim."""

from pathlib import Path

import pandas as pd

from slowtrend.common.files import write_json
from slowtrend.report.csv_file import write_csv
from slowtrend.runner.jobs import run
from slowtrend.studies.nason_smith.results import PAPER_RUNS, Results, RunSettings
from slowtrend.studies.nason_smith.verdicts.authors import is_later_sample, retuned, run_departures
from slowtrend.studies.nason_smith.verdicts.cells import judge, read_cells, tuning_cells
from slowtrend.studies.nason_smith.verdicts.claims import judge_claims
from slowtrend.studies.nason_smith.verdicts.mdd_gap import explain
from slowtrend.studies.nason_smith.verdicts.table_2 import prior_cells


def main(
    results: Path, published: list[Path], settings: RunSettings, cells: Path, findings: Path
) -> None:
    ours = Results(results, settings)
    departures = run_departures(settings, simulated=settings["simulated"])
    samples = {
        name: (ours.sample(name).observations, spec["initial_log_variance"])
        for name, spec in settings["samples"].items()
    }
    priors = prior_cells(settings["priors"], samples)
    tuning = tuning_cells({key: ours.calibration(*key) for key in PAPER_RUNS}, ours.thinning)
    tuning = tuning[~tuning["statistic"].isin(retuned(settings))]
    theirs = pd.concat(map(read_cells, published)).sort_values("table", kind="stable")
    judged = judge(theirs, pd.concat([ours.estimates, priors, tuning]), departures)
    write_csv(cells, judged)

    variants = settings["sensitivity"]["variants"]
    later = "from_1981" in settings["variants"] and is_later_sample(variants["from_1981"])
    claims = judge_claims(
        ours.estimates,
        {key: ours.states(*key) for key in PAPER_RUNS},
        ours.modes,
        ours.variant("from_1981") if later else None,
        priors.set_index("statistic")["value"]["lambda_q50"],
        departures,
    )
    gap = None
    if settings["sampler"] == "random_walk" and not departures:  # the slips are Geweke's
        mdds = [ours.verdict("3", *key, "ln_mdd") for key in PAPER_RUNS]
        gap = explain(
            [cell["ours"] for cell in mdds],
            [cell["published"] for cell in mdds],
            [ours.mdd(*key)["constants"] for key in PAPER_RUNS],
            settings["mdd"]["truncation"],
        )
    found = {"claims": [claim._asdict() for claim in claims], "mdd_gap": gap}
    write_json(findings, found | ({"departures": departures} if departures else {}))


if __name__ == "__main__":
    run(main)
