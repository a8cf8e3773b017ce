"""One seed gives the same draws whatever the compile cache holds."""

import operator
import os
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

from slowtrend.common.code import PACKAGE
from slowtrend.numerics.compiled import compiled, inlined
from slowtrend.numerics.lanes import pack, unpack

DRAWS = """
import hashlib
import yardsticks
from slowtrend.models.nason_smith.hamiltonian_chains import hamiltonian_chains
from slowtrend.models.nason_smith.model import Model
from slowtrend.numerics.streams import new_stream
for name in ("re", "si"):
    model = Model(yardsticks.simulated(name), name)
    chains = hamiltonian_chains(model, {"chains": 1, "burn_in": 20, "draws": 10, "duration": 2}, 1)
    record = model.filter(yardsticks.theta(name), 100, new_stream(1))
    print(name, [hashlib.sha256(array.tobytes()).hexdigest() for array in (chains, record)])
"""


@pytest.mark.slow
def test_a_cold_and_a_warm_cache_give_the_same_draws(tmp_path):
    path = os.pathsep.join(map(str, (PACKAGE.parent, Path(__file__).parents[1])))
    environment = os.environ | {"SLOWTREND_COMPILE_CACHE": str(tmp_path), "PYTHONPATH": path}
    command = [sys.executable, "-c", DRAWS]
    cold = subprocess.check_output(command, env=environment, text=True)
    assert any(tmp_path.rglob("*log_posterior*"))
    assert subprocess.check_output(command, env=environment, text=True) == cold


def sums(a, b, c):
    x = pack((a, a, a, a))
    lanes = unpack(x * b + c)[0], unpack(c + x * b)[1], unpack(x * b - c)[2], unpack(c - x * b)[3]
    return (a * b + c, c + a * b, a * b - c, c - a * b), lanes


@pytest.mark.parametrize("c", [-1.0, 1.0, 0.3])
def test_each_sum_is_right_to_one_rounding_or_two(c):
    a, b = 1 + 2.0**-30, 1 - 2.0**-30
    forms = operator.add, operator.add, operator.sub, lambda product, c: c - product
    once = tuple(float(form(Fraction(a) * Fraction(b), Fraction(c))) for form in forms)
    twice = tuple(form(a * b, c) for form in forms)
    assert compiled(sums)(a, b, c) in ((once, once), (twice, twice))


def test_products_are_fused_and_the_optimiser_has_no_licence():
    function = inlined(sums)  # never cached, so its code can be read
    function.compile("(float64, float64, float64)")
    code = function.inspect_llvm(function.signatures[0])
    assert "llvm.fmuladd.f64" in code
    assert not re.search(r"= f(add|sub) ", code)
    assert not re.search(r"\b(contract|reassoc|fast|afn|arcp)\b", code)
