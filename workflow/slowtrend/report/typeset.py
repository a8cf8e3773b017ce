"""PDFs from LaTeX, where TeX is installed."""

import re
import shutil
import subprocess
from pathlib import Path

from slowtrend.common.project import root
from slowtrend.errors import InputError

NO_TEX = (
    "No PDFs, because TeX is missing; all else is built. To get them: apt-get install "
    "texlive-latex-recommended latexmk lmodern (or install TeX Live or MacTeX)."
)
_BUILD = "latex"


def has_tex() -> bool:
    return all(shutil.which(program) for program in ("latexmk", "pdflatex"))


def latex_log(source: Path) -> Path:
    return source.parent / _BUILD / f"{source.stem}.log"


def typeset(source: Path) -> None:
    """Make the PDF beside `source`, keeping TeX's own files in a subfolder."""
    options = ["-pdf", "-g", "-norc", "-interaction=nonstopmode", "-halt-on-error"]
    finished = subprocess.run(
        ["latexmk", *options, "-no-shell-escape", f"-outdir={_BUILD}", source.name],
        cwd=source.parent,
        capture_output=True,
        text=True,
        errors="replace",
    )
    if finished.returncode:
        causes = re.findall(r"^(?:! |l\.\d+).*", finished.stdout, re.MULTILINE)
        cause = " ".join(causes[:2]) or finished.stderr.strip()[-300:]
        raise InputError(f"{source}: LaTeX stopped: {cause} (see {latex_log(source)})")
    shutil.copyfile(latex_log(source).with_suffix(".pdf"), source.with_suffix(".pdf"))


def undefined_references(source: Path) -> list[str]:
    """The labels and citations that `source` uses and nothing defines.

    They are found in the text, which needs no TeX, and in TeX's own log if there is one.
    """
    text = source.read_text(encoding="utf-8")
    for name in re.findall(r"\\input\{([^}]+)\}", text):
        text += (source.parent / name).read_text(encoding="utf-8")
    bibliography = (root() / "paper" / "references.bib").read_text(encoding="utf-8")
    defined = re.findall(r"\\label\{([^}]+)\}", text) + re.findall(r"@\w+\{(.+),", bibliography)
    uses = re.findall(r"\\(?:\w*ref|cite\w*)(?:\[[^]]*\])*\{([^}]+)\}", text.replace("\\href", ""))
    missing = {key.strip() for keys in uses for key in keys.split(",")} - set(defined)
    if latex_log(source).exists():
        log = latex_log(source).read_text(errors="replace").replace("\n", "")
        missing.update(re.findall(r"(?:Reference|Citation) `([^']+)' on page \d+ undefined", log))
    return sorted(missing)
