"""Time the shared filter, and a whole estimate of `joint` and of `monthly` on the US CPI."""

from pathlib import Path

from slowtrend.common.files import write_json
from slowtrend.report.render import render
from slowtrend.runner.jobs import run
from slowtrend.runner.run_facts import machine
from slowtrend.studies.joint_benchmark import MONTHS, QUARTERS, race, whole_estimate


def main(files: list[Path], ten_year: list[Path], core: Path, seed: int, out: Path) -> None:
    survey, prices = files
    whole = whole_estimate([survey, *ten_year], prices)
    found = {"machine": machine(), "quarters": QUARTERS, **race(seed), "whole": whole}
    monthly = {
        "months": MONTHS,
        **race(seed, "monthly"),
        "whole": whole_estimate([survey, *ten_year], prices, core),
    }
    write_json(out.with_suffix(".json"), found | {"monthly": monthly})
    beside = out.with_name("monthly_benchmark.md")
    render("joint_benchmark.md.j2", out, simulated=False, **found)
    render("joint_benchmark.md.j2", beside, simulated=False, machine=found["machine"], **monthly)
    print(out.read_text(encoding="utf-8"), beside.read_text(encoding="utf-8"), sep="\n")


if __name__ == "__main__":
    run(main)
