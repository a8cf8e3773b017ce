"""Simulate a stand-in, with the same dates, for a sample whose files are out of reach."""

from pathlib import Path
from typing import TypedDict

from slowtrend.common.files import write_json
from slowtrend.data.quarters import quarter_index
from slowtrend.data.sample import save_sample
from slowtrend.data.simulate import ILLUSTRATIVE, simulate_sample
from slowtrend.numerics.streams import new_generator
from slowtrend.runner.jobs import run


class Dates(TypedDict):
    """The part of a `SampleSpec` that a simulation needs."""

    series: str
    first: str
    last: str


class Settings(TypedDict):
    spec: Dates
    seed: int


def main(files: list[Path], settings: Settings, out: Path, sources: Path) -> None:
    spec = settings["spec"]
    name, quarters = spec["series"], quarter_index(spec["last"]) - quarter_index(spec["first"]) + 1
    generator = new_generator(settings["seed"], "simulate", name)
    sample = simulate_sample(
        "si", ILLUSTRATIVE, quarters, generator, name=name, first=spec["first"]
    )
    save_sample(sample, out)
    write_json(sources, {"spec": spec, "checksum": sample.checksum, "files": files})


if __name__ == "__main__":
    run(main)
