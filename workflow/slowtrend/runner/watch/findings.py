"""What to say after a run that succeeded: its headline findings, and the files to open."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

_EVERYTHING = ("all", "latest", "backtest", "news_noise", "ucsv", "dsge")
_MAIN_DOCUMENTS = {
    "all": ("paper", "appendix", "report"),
    "paper": ("paper",),
    "appendix": ("appendix",),
    "html": ("report",),
}
_STUDY_DOCUMENTS = ("paper", "report")
_MOST_PATHS = 4


def findings(
    targets: Sequence[str], built: Mapping[str, Sequence[str]], results: Path, real_results: Path
) -> list[str]:
    """Lines for each target: a rule's name, or a path.

    A study's target has a folder of its name, whose `headlines.txt` holds a finding on each line.

    Args:
        built: the files of each target rule that this run carried out.
        results: the main paper's folder, which is not `real_results` if its data are simulated.
    """
    names: list[str] = []
    for target in targets or ["all"]:
        names += _EVERYTHING if target == "everything" else [target]
    lines: list[str] = []
    paths: list[Path] = []
    if results == real_results and set(names) & set(_MAIN_DOCUMENTS):
        lines += _section("Nason and Smith", _verdict(results))
    for name in dict.fromkeys(names):
        folder = real_results / name
        if name in _MAIN_DOCUMENTS:
            paths += _documents(results, _MAIN_DOCUMENTS[name])
        elif name.endswith("benchmark"):
            study_folder = real_results / name.removesuffix("_benchmark")
            timings = (results if name == "benchmark" else study_folder) / "benchmark.md"
            lines += _section(name, _lines(timings))
            paths.append(timings)
        elif _documents(folder, _STUDY_DOCUMENTS):
            headlines = filter(None, _lines(folder / "headlines.txt"))
            lines += _section(name, [f"- {line.removeprefix('- ')}" for line in headlines])
            paths += _documents(folder, _STUDY_DOCUMENTS)
        elif name in built:
            paths += _few([Path(file) for file in built[name]])
        else:
            paths.append(Path(name) if Path(name).is_file() else results)
    if lines and real_results.name == "smoke":
        lines += [
            "",
            "The smoke scale only shows that the workflow runs: do not rely on its numbers.",
        ]
    to_open = [f"  {path}" for path in dict.fromkeys(paths) if path.exists()]
    return lines + _section("Open", to_open)


def _section(title: str, lines: Sequence[str]) -> list[str]:
    return ["", f"{title}:", *lines] if lines else []


def _lines(file: Path) -> list[str]:
    return file.read_text(encoding="utf-8").strip().splitlines() if file.is_file() else []


def _verdict(results: Path) -> list[str]:
    """The verdict on the paper, unless it is older than the findings that it sums up."""
    verdict, source = results / "verdict.md", results / "findings.json"
    fresh = (
        verdict.exists() and source.exists() and verdict.stat().st_mtime >= source.stat().st_mtime
    )
    return [line.replace("**", "") for line in _lines(verdict)] if fresh else []


def _documents(folder: Path, stems: Sequence[str]) -> list[Path]:
    """The newest form of each: without TeX that is the source, whatever old PDF lies beside it."""
    newest = []
    for stem in stems:
        forms = [folder / f"{stem}.{suffix}" for suffix in ("pdf", "tex", "html")]
        written = [path for path in forms if path.is_file()]
        if written:
            newest.append(max(written, key=os.path.getmtime))
    return newest


def _few(files: Sequence[Path]) -> list[Path]:
    """The files, or if they are many the folders that hold them."""
    while len(files) > _MOST_PATHS:
        deepest = max(len(file.parts) for file in files)
        files = list(dict.fromkeys(x.parent if len(x.parts) == deepest else x for x in files))
    return list(files)
