"""Diagnose every set of chains."""

from pathlib import Path

from slowtrend.common.files import write_json
from slowtrend.runner.jobs import run
from slowtrend.studies.nason_smith.stages.diagnostics import describe_chains
from slowtrend.studies.nason_smith.stages.draws import by_run


def main(chains: list[Path], thinning: Path, out: Path) -> None:
    runs = by_run(chains).items()
    write_json(out, {"_".join(key): describe_chains(files, thinning) for key, files in runs})


if __name__ == "__main__":
    run(main)
