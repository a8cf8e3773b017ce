"""Run simulation-based calibration for one model."""

from pathlib import Path

from slowtrend.common.files import write_json
from slowtrend.common.setting_types import ModelSettings
from slowtrend.runner.jobs import run
from slowtrend.studies.nason_smith.stages.sbc import SbcSizes, calibration_ranks, uniformity


class Settings(ModelSettings):
    sbc: SbcSizes


def main(settings: Settings, out: Path) -> None:
    name, sizes = settings["model"], settings["sbc"]
    ranks = calibration_ranks(name, settings["options"], sizes, settings["seed"], name, "sbc")
    write_json(out, {sampler: uniformity(each, sizes["ranks"]) for sampler, each in ranks.items()})


if __name__ == "__main__":
    run(main)
