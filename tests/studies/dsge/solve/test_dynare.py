"""The solver against Dynare, on model files written apart from the SymPy ones."""

import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import scipy.io

from slowtrend.studies.dsge.solve.perturbation import solve

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not shutil.which("octave-cli"), reason="needs Debian's dynare and octave"),
]

SCRIPT = """
addpath /usr/lib/dynare/matlab; dynare model.mod nolog;
dr = oo_.dr; names = char(M_.endo_names); shocks = char(M_.exo_names);
states = dr.order_var(M_.nstatic + (1:M_.nspred));
save -v7 rules.mat dr names shocks states
"""


def dynare_rules(name, parameters, folder):
    # Dynare's names ignore case in places, so the parameter Pi cannot sit beside the variable pi.
    values = {{"Pi": "PiBar"}.get(key, key): value for key, value in parameters.items()}
    assignments = "".join(f"{key} = {value!r};\n" for key, value in values.items())
    (folder / "values.mod").write_text(f"parameters {' '.join(values)};\n{assignments}")
    shutil.copy(Path(__file__).parent / "dynare" / f"{name}.mod", folder / "model.mod")
    done = subprocess.run(
        ["octave-cli", "--norc", "--eval", SCRIPT], cwd=folder, capture_output=True, text=True
    )
    assert (folder / "rules.mat").exists(), done.stdout + done.stderr
    return scipy.io.loadmat(folder / "rules.mat", simplify_cells=True)


def test_every_coefficient_matches_dynare(case, tmp_path):
    model, parameters = case
    ours, theirs = solve(model, parameters), dynare_rules(model.name, parameters, tmp_path)
    rules, names = theirs["dr"], [name.strip() for name in theirs["names"]]
    arguments = [names[int(i) - 1] for i in theirs["states"]] + [
        s.strip() for s in theirs["shocks"]
    ]
    assert sorted(names) == sorted(model.names) and sorted(arguments) == sorted(ours.arguments)
    rows = [model.names.index(names[int(i) - 1]) for i in rules["order_var"]]
    columns = [ours.arguments.index(name) for name in arguments]

    size, n, m = len(rows), len(theirs["states"]), len(theirs["shocks"])
    cross = rules["ghxu"].reshape(size, n, m)
    second = np.block(
        [
            [rules["ghxx"].reshape(size, n, n), cross],
            [cross.transpose(0, 2, 1), rules["ghuu"].reshape(size, m, m)],
        ]
    )
    gaps = {
        "steady": ours.steady[[model.names.index(name) for name in names]] - rules["ys"],
        "first": ours.first[np.ix_(rows, columns)] - np.hstack([rules["ghx"], rules["ghu"]]),
        "second": ours.second[np.ix_(rows, columns, columns)] - second,
        "risk": ours.risk[rows] - rules["ghs2"],
    }
    largest = {part: float(np.abs(gap).max()) for part, gap in gaps.items()}
    print(model.name, largest, "largest coefficient", np.abs(second).max())
    assert max(largest.values()) < 1e-6
