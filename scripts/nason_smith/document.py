"""Fill in templates of the main paper's documents."""

from pathlib import Path

from slowtrend.report.render import render
from slowtrend.runner.jobs import run
from slowtrend.studies.nason_smith.exhibits.prose import Prose
from slowtrend.studies.nason_smith.results import Results, RunSettings


def main(settings: RunSettings, out: Path) -> None:
    context = Prose(Results(out.parent, settings)).context()
    render(f"{out.name}.j2", out, simulated=settings["simulated"], **context)


if __name__ == "__main__":
    run(main)
