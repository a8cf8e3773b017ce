"""Typeset one document, with a copy of the bibliography beside it."""

from pathlib import Path

from slowtrend.common.files import write_text
from slowtrend.report.typeset import typeset
from slowtrend.runner.jobs import run


def main(source: Path, bibliography: Path) -> None:
    write_text(source.with_name(bibliography.name), bibliography.read_text(encoding="utf-8"))
    typeset(source)


if __name__ == "__main__":
    run(main)
