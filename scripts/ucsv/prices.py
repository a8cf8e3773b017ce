"""Build the study's inflation series, and record where they came from."""

from pathlib import Path

from slowtrend.common.files import write_json
from slowtrend.data.downloads.sources import provenance
from slowtrend.runner.jobs import run
from slowtrend.studies.ucsv.prices import inflation
from slowtrend.studies.ucsv.setting_types import PriceSettings


def main(headline: Path, sectors: Path, settings: PriceSettings, out: Path) -> None:
    sources = {"headline": provenance(headline), "sectors": provenance(sectors)}
    write_json(out, {**inflation(headline, sectors, settings), "sources": sources})


if __name__ == "__main__":
    run(main)
