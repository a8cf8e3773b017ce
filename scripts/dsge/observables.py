"""Build the five observables, and record where their series came from."""

from pathlib import Path

from slowtrend.common.files import write_json
from slowtrend.data.downloads.sources import provenance
from slowtrend.runner.jobs import run
from slowtrend.studies.dsge.observables import (
    build_current_observables,
    build_observables,
    last_current_quarter,
)
from slowtrend.studies.dsge.records import Vintage
from slowtrend.studies.dsge.sources import CURRENT, CURRENT_SERIES, SERIES


def main(files: list[Path], vintage: str, out: Path, sources: Path, used: Path) -> None:
    record = Vintage(vintage=vintage)
    if vintage == CURRENT:
        by_series = dict(zip(CURRENT_SERIES, files, strict=True))
        table = build_current_observables(by_series)
        record["last_quarter"] = last_current_quarter(by_series)
    else:
        table = build_observables(dict(zip(SERIES, files, strict=True)))
    quarters, columns = list(map(str, table.index)), list(table.columns)
    write_json(out, {"quarters": quarters, "columns": columns, "values": table.to_numpy()})
    write_json(sources, [provenance(file) for file in dict.fromkeys(files)])
    write_json(used, record)


if __name__ == "__main__":
    run(main)
