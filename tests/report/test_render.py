import re
import subprocess

import jinja2
import pytest

from slowtrend.common.project import installed_root
from slowtrend.errors import InputError
from slowtrend.report.exhibit import Caption, Table
from slowtrend.report.render import render, save_tables
from slowtrend.report.style import new_figure, save_figure
from slowtrend.report.text import MissingValue, TeX, csv_text, file_stem, number, to_html
from slowtrend.report.typeset import has_tex, typeset, undefined_references

AWKWARD = r"R&D_50% <b> \input{x} $^~#[1]--x"
needs_tex = pytest.mark.skipif(not has_tex(), reason="needs latexmk and pdflatex")


@pytest.fixture
def fill(tmp_path, monkeypatch):
    """Render a template of the test's own, beside the shared ones."""
    (tmp_path / "paper").mkdir()
    for name in ("shared", "references.bib"):
        (tmp_path / "paper" / name).symlink_to(installed_root() / "paper" / name)
    monkeypatch.setenv("SLOWTREND_ROOT", str(tmp_path))

    def fill(text, suffix="tex", **context):
        (tmp_path / f"paper/x.{suffix}.j2").write_text(text)
        render(f"x.{suffix}.j2", tmp_path / f"x.{suffix}", **context)
        return tmp_path / f"x.{suffix}"

    return fill


def document(body):
    return (
        r'\BLOCK{extends "shared/document.tex.j2"}\BLOCK{block body}' + body + r"\BLOCK{endblock}"
    )


@pytest.mark.parametrize(("suffix", "slot"), [("tex", r"\VAR{%s}"), ("html", "{{ %s }}")])
@pytest.mark.parametrize("expression", ["absent", "nothing", "nan", "nan|number", "row.absent"])
def test_a_missing_value_fails_the_build(fill, suffix, slot, expression):
    with pytest.raises((MissingValue, jinja2.UndefinedError)):
        fill(slot % expression, suffix, nothing=None, nan=float("nan"), row={})


@needs_tex
def test_a_users_text_is_typeset_as_it_was_written(fill, tmp_path):
    table = Table(Caption("t", "1", AWKWARD), ["name"], [[AWKWARD], ["Zürich 東"]])
    save_tables([table], tmp_path / "tables", simulated=True)
    source = fill(
        document(r"\VAR{name}\par\input{tables/t.tex}\newpage x"), name=AWKWARD, simulated=True
    )
    typeset(source)
    text = subprocess.check_output(["pdftotext", source.with_suffix(".pdf"), "-"], text=True)
    assert (
        text.replace("ˆ", "^").replace("˜", "~").count(AWKWARD) == 3 and "Zürich [U+6771]" in text
    )
    assert [page.count("SIMULATED DATA") for page in text.split("\f")[:-1]] == [2, 1]


def test_a_users_text_stays_text_in_html_csv_and_file_names(fill):
    assert fill("{{ name }}", "html", name="R&D <b>").read_text() == "R&amp;D &lt;b&gt;"
    assert csv_text("=SUM(A1)") == "'=SUM(A1)" and csv_text("R&D") == "R&D"
    stems = [file_stem(name) for name in ("R&D_50% <b>", "R&D_50% <i>", "../..", "-rf", "東京")]
    assert len(set(stems)) == 5 and all(
        x.replace("_", "").replace("-", "").isalnum() for x in stems
    )
    assert all(x[0].isalnum() and x.isascii() for x in stems)


def test_our_tex_becomes_html():
    assert (
        to_html(TeX(r"$\sigma_{\psi,1}^2 - 1$, 5\% \emph{a<b}"))
        == "σ<sub>ψ,1</sub><sup>2</sup> − 1, 5% <em>a&lt;b</em>"
    )


def test_numbers():
    assert [number(-1234.5, 1), number(-0.0001, 2), number(7, 0)] == ["−1,234.5", "0.00", "7"]


def test_undefined_references_are_found_without_tex(fill):
    source = fill(document(r"\label{a}\ref{a}\eqref{b}\citep[see][]{nason2020, nobody}"))
    assert undefined_references(source) == ["b", "nobody"]


@needs_tex
def test_exhibits_come_in_the_order_shown_and_before_the_references(fill, tmp_path):
    def table(key, rows, **options):
        return Table(Caption(key, key, f"Exhibit{key}"), ["x"], [["x"]] * rows, **options)

    tables = [table("1", 30), table("3", 30), table("4", 2, long=True), table("5", 36)]
    save_tables([*tables, table("6", 36)], tmp_path / "tables")
    save_figure(new_figure(height=0.8)[0], tmp_path / "figures/2", formats=["pdf"])
    shown = [rf"\input{{tables/{key}.tex}}" for key in "13456"]
    shown.insert(1, r'\BLOCK{import "shared/macros.tex.j2" as show}\VAR{show.figure(caption)}')
    body = r"\rule{1pt}{4in}\par " + "\n\n".join(shown) + r"\bibsection The end"
    source = fill(document(body), caption=Caption("2", "2", "Exhibit2"))
    typeset(source)
    text = subprocess.check_output(["pdftotext", source.with_suffix(".pdf"), "-"], text=True)
    assert re.findall(r"Exhibit\d|References", text) == [
        *(f"Exhibit{key}" for key in "123456"),
        "References",
    ]


@needs_tex
def test_a_latex_error_is_one_message(fill):
    with pytest.raises(InputError, match=r"x\.tex: LaTeX stopped: ! Undefined control sequence"):
        typeset(fill(document(r"\nonsense")))
