"""Turn FRED's recession indicator, if there is one, into spans to shade."""

from pathlib import Path

from slowtrend.common.files import write_json
from slowtrend.data.build import recessions
from slowtrend.runner.jobs import run


def main(files: list[Path], out: Path) -> None:
    write_json(out, [span for file in files for span in recessions(file)])


if __name__ == "__main__":
    run(main)
