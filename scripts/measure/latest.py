"""Put the estimates of the `latest` target on one page."""

from pathlib import Path
from typing import TypedDict

from slowtrend.common.files import read_json, write_text
from slowtrend.measure.page import write_report
from slowtrend.runner.jobs import run


class Settings(TypedDict):
    left_out: dict[str, str]  # by sample, why
    names: dict[str, str]  # by folder


def main(summaries: list[Path], backtests: list[Path], settings: Settings, out: Path) -> None:
    left_out = [f"{name} is left out: {cause}." for name, cause in settings["left_out"].items()]
    records = {settings["names"][file.parent.name]: read_json(file) for file in backtests}
    leads = write_report([summary.parent for summary in summaries], out, left_out, records)
    lines = [*(lead["headline"] for lead in leads), *left_out]
    write_text(out.with_name("headlines.txt"), "".join(f"{line}\n" for line in lines))
    print(f"Wrote {out}")


if __name__ == "__main__":
    run(main)
