"""Time the joint model's filter, and a whole estimate on the US CPI."""

from pathlib import Path

from slowtrend.common.files import write_json
from slowtrend.report.render import render
from slowtrend.runner.jobs import run
from slowtrend.runner.run_facts import machine
from slowtrend.studies.joint_benchmark import QUARTERS, race, whole_estimate


def main(files: list[Path], ten_year: list[Path], seed: int, out: Path) -> None:
    survey, prices = files
    whole = whole_estimate([survey, *ten_year], prices)
    found = {"machine": machine(), "quarters": QUARTERS, **race(seed), "whole": whole}
    write_json(out.with_suffix(".json"), found)
    render("joint_benchmark.md.j2", out, simulated=False, **found)
    print(out.read_text(encoding="utf-8"))


if __name__ == "__main__":
    run(main)
