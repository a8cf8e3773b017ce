"""Time one likelihood at T = 300 by every method, and weigh its noise against its cost."""

from pathlib import Path

from slowtrend.report.render import render
from slowtrend.runner.jobs import run
from slowtrend.studies.ucsv.experiments.rivals import benchmark
from slowtrend.studies.ucsv.setting_types import RepeatSettings


class Settings(RepeatSettings):
    seed: int


def main(settings: Settings, out: Path) -> None:
    methods = benchmark(settings, settings["seed"]).to_dict("index")
    render("ucsv/benchmark.md.j2", out, methods=methods)
    print(out.read_text(encoding="utf-8"))


if __name__ == "__main__":
    run(main)
