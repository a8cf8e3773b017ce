"""Simulate what RE's backed-out σ_η comes to when the true one is known."""

from pathlib import Path

from slowtrend.common.files import write_json
from slowtrend.runner.jobs import run
from slowtrend.studies.nason_smith.stages.fixed_gain import gain_study


def main(data_sets: int, seed: int, out: Path) -> None:
    write_json(out, gain_study(data_sets, seed))


if __name__ == "__main__":
    run(main)
