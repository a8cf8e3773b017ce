"""Build the five observables, and record where their series came from."""

from pathlib import Path

from slowtrend.common.files import write_json
from slowtrend.data.downloads.sources import provenance
from slowtrend.runner.jobs import run
from slowtrend.studies.dsge.observables import build_observables
from slowtrend.studies.dsge.sources import SERIES


def main(files: list[Path], out: Path, sources: Path) -> None:
    table = build_observables(dict(zip(SERIES, files, strict=True)))
    quarters, columns = list(map(str, table.index)), list(table.columns)
    write_json(out, {"quarters": quarters, "columns": columns, "values": table.to_numpy()})
    write_json(sources, [provenance(file) for file in dict.fromkeys(files)])


if __name__ == "__main__":
    run(main)
