"""Keep a run's small outputs as the reference, and refresh the passages that quote them."""

import re
import shutil
from pathlib import Path

from slowtrend.common.files import write_text
from slowtrend.runner.jobs import run


def main(results: Path, files: list[Path], project: Path) -> None:
    for file in files:
        copy = project / "results" / "reference" / file.relative_to(results)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, copy)
    for page in [*project.glob("README.md"), *project.glob("docs/*.md")]:
        text = page.read_text(encoding="utf-8")
        for passage in (file for file in files if file.suffix == ".md"):
            name = passage.relative_to(results).as_posix()
            marked = re.search(f"<!-- {name} -->\n(.*?)<!-- end -->", text, re.DOTALL)
            if marked:
                text = text[: marked.start(1)] + passage.read_text("utf-8") + text[marked.end(1) :]
                write_text(page, text)


if __name__ == "__main__":
    run(main)
