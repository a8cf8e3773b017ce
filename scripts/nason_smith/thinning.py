"""Compute Owen's thinning factor from the chains."""

from pathlib import Path

from slowtrend.common.files import write_json
from slowtrend.common.setting_types import ThinningSettings
from slowtrend.runner.jobs import run
from slowtrend.studies.nason_smith.stages.draws import choose_thinning


def main(chains: list[Path], settings: ThinningSettings, out: Path) -> None:
    write_json(out, choose_thinning(chains, settings["cost_ratio"]))


if __name__ == "__main__":
    run(main)
