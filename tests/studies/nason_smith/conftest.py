"""An invented run of the main paper, in which every answer is known because it was planted."""

import json
import runpy
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from slowtrend.common.project import installed_root
from slowtrend.common.settings import load_settings, overlay
from slowtrend.data.sample import save_sample
from slowtrend.studies.nason_smith.results import PAPER_RUNS, Results
from slowtrend.studies.nason_smith.verdicts.cells import KEY, read_cells
from yardsticks import simulated

ROOT = installed_root()
QUARTERS = {"cpi": 149, "pgdp": 200}
PARTICLES = {("cpi", "re"): 50, ("cpi", "si"): 98, ("pgdp", "re"): 48, ("pgdp", "si"): 171}
# The log mass of each reported mode. The deflator's SI has a second mode with 99 times as much.
MASSES = {
    ("cpi", "re"): -270.0,
    ("cpi", "si"): -250.0,
    ("cpi", "si_common"): -230.0,
    ("pgdp", "re"): -400.0,
    ("pgdp", "si"): -350.0,
    ("pgdp", "si_common"): -344.0,
}
MISSED = [("A.3", "pgdp", "re", "acf1"), ("A.3", "pgdp", "re", "acf2"), ("4", "cpi", "si", "acf1")]


def write(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    if isinstance(content, pd.DataFrame):
        content.to_csv(path, index=False)
    else:
        path.write_text(json.dumps(content))


def paths(quarters, volatility):
    trend = np.where(np.array(quarters) == "1981Q1", 9.0, 2.0)
    steps = np.repeat(volatility, [40, len(quarters) - 40])
    states = {"trend": trend, "xi_eta": steps, "gap": 0 * trend, "xi_v": 0 * trend + 1}
    return pd.concat(
        pd.DataFrame({"quarter": quarters, "state": name, "median": path})
        for name, path in states.items()
    )


def write_estimates(folder):
    """The published numbers, but for `MISSED`. The reconstruction misses only the SI cell."""
    theirs = read_cells(ROOT / "paper/published.csv").query("statistic != 'ln_mdd'")
    theirs = theirs.assign(mcse=1e-4).set_index(KEY).sort_index()
    ours = theirs.copy()
    ours.loc[MISSED, ["value", "lower"]] += 0.2
    twice = theirs.copy()
    twice.loc[MISSED[2:], "value"] += 0.2
    ours, twice = ours.reset_index(), twice.reset_index()
    ours = pd.concat([ours, ours.query("model == 'si'").assign(model="si_common")])
    write(folder / "summaries.csv", ours)
    for sample, model in PAPER_RUNS:
        slipped = {"table": "3", "statistic": "ln_mdd", "value": MASSES[sample, model] - 5}
        own = twice.query("sample == @sample and model == @model")
        own = pd.concat([own, pd.DataFrame([slipped]).assign(sample=sample, model=model)])
        write(folder / f"reconstruction/{sample}_{model}.csv", own)
        facts = {"equations": 3 * QUARTERS[sample], "converged": True}
        facts |= {"counts": [60], "sds": [1.2]}
        write(folder / f"reconstruction/{sample}_{model}.json", facts)
    write(folder / "sensitivity/from_1981.csv", ours.assign(upper=0.9, converged=True))
    return ours.query("statistic == 'rho'").set_index(["sample", "model"])["value"]


def write_run(folder):
    rho, convergence, modes = write_estimates(folder), {}, {"cpi": {}, "pgdp": {}}
    for (sample, model), mass in MASSES.items():
        labels = tuple(pd.period_range(end="2018Q4", periods=QUARTERS[sample] + 1).astype(str))
        (folder / "samples").mkdir(exist_ok=True)
        data = replace(simulated("re", QUARTERS[sample]), quarters=labels)
        save_sample(data, folder / f"samples/{sample}.json")
        volatility = {"cpi": (2.0, 3.0), "pgdp": (2.0, 1.5)}[sample]
        volatility = volatility if model == "si_common" else (1.0, 0.1)
        write(folder / f"states/{sample}_{model}.csv", paths(labels[1:], volatility))
        found = {"medians": {"rho": rho[sample, model]}, "ln_mdd": mass + 0.1, "error": 0.05}
        modes[sample][model] = [found | {"share": 1.0}]
        estimate = {"value": mass, "error": 0.01}
        names = {"sample": sample, "model": model}
        write(folder / f"mdd/{sample}_{model}_hamiltonian.json", names | {"bridge": estimate})
        convergence[f"{sample}_{model}_hamiltonian"] = {"converged": True}
        if model != "si_common":
            walked = {"geweke": estimate, "importance": estimate}
            walked["truncations"] = {"0.1": {"value": mass - 0.16, "error": 0.05}}
            walked["constants"] = dict.fromkeys(
                ("equations", "quarters", "log_determinant", "log_jacobian", "log_prior"), 1.0
            )
            write(folder / f"mdd/{sample}_{model}_random_walk.json", names | walked)
            convergence[f"{sample}_{model}_random_walk"] = {"converged": True}
            counts = np.arange(PARTICLES[sample, model] - 9, PARTICLES[sample, model] + 1)
            sds = 1.2 * np.sqrt(counts[-1] / counts)
            search = {"particles": int(counts[-1]), "met": True}
            search |= {"counts": counts.tolist(), "sds": sds.tolist()}
            write(folder / f"calibration/{sample}_{model}.json", search)
    second = {"medians": {"rho": 0.99}, "ln_mdd": -350 + np.log(99), "error": 0.03, "share": 0.99}
    modes["pgdp"]["si"].append(second)
    for sample, found in modes.items():
        write(folder / f"modes/{sample}.json", found)
    write(folder / "convergence.json", convergence)
    write(folder / "samples/recessions.json", [])
    write(folder / "thinning.json", {"sampler": "random_walk", "factor": 12, "factor_error": 0.3})
    script("estimates")(
        [folder / "summaries.csv"],
        sorted(folder.glob("mdd/*_hamiltonian.json")),
        sorted(folder.glob("modes/*")),
        folder / "convergence.json",
        folder / "estimates.csv",
        folder / "estimates_with_errors.csv",
    )


def script(name):
    return runpy.run_path(ROOT / f"scripts/nason_smith/{name}.py")["main"]


@pytest.fixture(scope="module")
def default_settings():
    return load_settings(ROOT) | {"simulated": False, "variants": ["from_1981"]}


@pytest.fixture(scope="module")
def judged(tmp_path_factory, default_settings):
    """A function that judges the invented run, as if it were made with some settings changed."""
    folder = tmp_path_factory.mktemp("run")
    write_run(folder)
    outputs = ("verdicts.csv", "reconstruction/verdicts.csv", "findings.json")
    published = sorted(ROOT.glob("paper/published*.csv"))

    def judged(**changes):
        settings = overlay(default_settings, changes)
        script("verdicts")(folder, published, settings, *(folder / name for name in outputs))
        return Results(folder, settings)

    return judged
