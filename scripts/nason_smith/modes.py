"""Search each model's posterior on one sample for its modes."""

from pathlib import Path
from typing import TypedDict

from slowtrend.common.files import write_json
from slowtrend.common.setting_types import ModelOptions
from slowtrend.data.sample import load_sample
from slowtrend.models.nason_smith.model import Model
from slowtrend.models.nason_smith.modes import ModeSearch, find_modes
from slowtrend.runner.jobs import run


class Settings(TypedDict):
    options: dict[str, ModelOptions]  # by model
    seed: int
    search: ModeSearch


def main(sample: Path, settings: Settings, out: Path) -> None:
    data, modes = load_sample(sample), {}
    for name, options in settings["options"].items():
        seed = settings["seed"], data.name, name, "modes"
        modes[name] = find_modes(Model(data, name, **options), settings["search"], *seed)
    write_json(out, modes)


if __name__ == "__main__":
    run(main)
