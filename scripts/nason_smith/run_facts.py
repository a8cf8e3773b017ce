"""Record what made a run: settings, data, software, hardware and processor time."""

from pathlib import Path

from slowtrend.common.files import read_json, write_json
from slowtrend.common.setting_types import Config
from slowtrend.inference.chain_file import read_facts
from slowtrend.runner.jobs import run
from slowtrend.runner.run_facts import machine

KEPT = ("steps", "burn_in", "particles", "code", "seconds")


def main(sources: list[Path], chains: list[Path], settings: Config, out: Path) -> None:
    facts = {str(file.relative_to(out.parent)): read_facts(file) for file in chains}
    record = {
        "machine": machine(),
        "settings": settings,
        "data": [read_json(file) for file in sources],
        "chains": {name: {key: fact.get(key) for key in KEPT} for name, fact in facts.items()},
    }
    write_json(out, record)


if __name__ == "__main__":
    run(main)
