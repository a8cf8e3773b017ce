"""Jinja templates to LaTeX and HTML. Text is escaped, and a missing value stops the build.

LaTeX templates (`*.tex.j2`) write \\VAR{value}, \\BLOCK{statement} and \\#{comment}. Both kinds have
the filters `number`, `percent`, `probability` and `listing`, and the macros in
`paper/shared/macros.*.j2`.
"""

import base64
import math
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict

import jinja2
from markupsafe import Markup

from slowtrend import __version__
from slowtrend.common.files import write_text
from slowtrend.common.project import installed_root, root
from slowtrend.report.exhibit import STAMP, Below, Heading, Table
from slowtrend.report.text import (
    MissingValue,
    TeX,
    listing,
    number,
    percent,
    probability_text,
    to_html,
    to_latex,
)

if TYPE_CHECKING:
    from slowtrend.report.plotting import Figure


class _Delimiters(TypedDict, total=False):
    block_start_string: str
    block_end_string: str
    variable_start_string: str
    variable_end_string: str
    comment_start_string: str
    comment_end_string: str


_LATEX_SYNTAX: _Delimiters = {
    "block_start_string": r"\BLOCK{",
    "block_end_string": "}",
    "variable_start_string": r"\VAR{",
    "variable_end_string": "}",
    "comment_start_string": r"\#{",
    "comment_end_string": "}",
}


def _text(value: Any) -> str:
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        raise MissingValue(f"a result to be printed is {value}")
    return value if isinstance(value, str) else str(value)


def _latex(value: Any) -> str:
    # Markup is what a macro returns: LaTeX whose own values have been escaped already.
    return Markup(value if isinstance(value, Markup) else to_latex(_text(value)))


def _embedded(path: Path) -> Markup:
    """An SVG file as an address that needs no network."""
    return Markup("data:image/svg+xml;base64," + base64.b64encode(Path(path).read_bytes()).decode())


def _contents(path: Path) -> Markup:
    """A file that we wrote, such as a table, whose text is escaped already."""
    return Markup(Path(path).read_text(encoding="utf-8"))


@cache
def _environment(folder: Path, medium: str) -> jinja2.Environment:
    """For the templates in `folder` that make files with the suffix `medium`."""

    @jinja2.pass_context  # keeps Jinja from treating the template's own text as a value
    def finalize(_: Any, value: Any) -> str:
        if medium == ".md":
            return Markup(plain(value) if isinstance(value, TeX) else _text(value))
        return _latex(value) if medium == ".tex" else to_html(_text(value))

    environment = jinja2.Environment(
        # A folder that an earlier release's `init` wrote lacks the newer templates.
        loader=jinja2.FileSystemLoader([folder, installed_root() / "paper"]),
        undefined=jinja2.StrictUndefined,
        autoescape=True,
        finalize=finalize,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        **(_LATEX_SYNTAX if medium == ".tex" else _Delimiters()),
    )
    environment.filters |= {
        "number": number,
        "percent": percent,
        "listing": listing,
        "tex": TeX,
        "probability": probability_text,
        "chance": probability_text,  # its name in the first release
        "embedded": _embedded,
        "contents": _contents,
    }
    environment.tests["heading"] = lambda row: isinstance(row, Heading)
    environment.tests["below"] = lambda row: isinstance(row, Below)
    environment.globals |= {"STAMP": STAMP, "version": __version__}
    return environment


def fill_in(template: str, *, simulated: bool = False, **context: Any) -> str:
    """The text of `paper/<template>`, filled in with `context`."""
    environment = _environment(root() / "paper", Path(template.removesuffix(".j2")).suffix)
    return environment.get_template(template).render(simulated=simulated, **context)


def render(template: str, out: Path, *, simulated: bool = False, **context: Any) -> None:
    """Fill in `paper/<template>`. It can find its exhibits under `folder`, the folder of `out`."""
    write_text(out, fill_in(template, simulated=simulated, folder=out.parent, **context))


def save_tables(tables: Iterable[Table], folder: Path, *, simulated: bool = False) -> None:
    """Write `<folder>/<key>.tex` and `<key>.html` for each table."""
    for table in tables:
        for medium in ("tex", "html"):
            out = folder / f"{table.caption.key}.{medium}"
            render(f"shared/table.{medium}.j2", out, table=table, simulated=simulated)


def save_exhibits(
    exhibits: Iterable[tuple[str, "Table | Figure"]], folder: Path, *, simulated: bool
) -> None:
    """Save (key, table or matplotlib figure) pairs under `folder`'s tables/ and figures/."""
    for key, exhibit in exhibits:
        if isinstance(exhibit, Table):
            save_tables([exhibit], folder / "tables", simulated=simulated)
        else:
            from slowtrend.report.style import save_figure  # matplotlib is slow to import

            save_figure(exhibit, folder / "figures" / key, simulated=simulated)


def plain(text: str) -> str:
    """`TeX` with its markup taken out, for Markdown and terminals."""
    return Markup(re.sub("<sub>", "_", to_html(text))).striptags()
