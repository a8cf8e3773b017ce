"""Every fenced example in the README and the docs, run in order, a page to a folder."""

import inspect
import os
import re
import runpy
import shlex
import subprocess

import pytest

import slowtrend
from slowtrend.common.code import PACKAGE
from slowtrend.common.project import installed_root

ROOT = installed_root()
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
COMMAND = ["-m", "slowtrend"]
# What is added to an example of each command, to keep it quick.
SHORTCUTS = {"reproduce": ["--dry-run"], "estimate": ["--draws", "50"]}


def commands(language, text):
    """The arguments of Python for each command in a block."""
    if language == "python":
        yield ["-c", text]
    elif language == "yaml":
        yield [*COMMAND, "reproduce", "all", "latest", "--configfile", "example.yaml", "--dry-run"]
    else:
        assert language == "sh", f"no way to run a block of {language}"
        for line in text.replace("\\\n", " ").splitlines():
            words = shlex.split(line, comments=True)
            if words[:1] == ["./check"]:
                continue  # it is what is running now
            assert words[0] in ("./reproduce", "slowtrend"), line
            words = ["reproduce", *words[1:]] if words[0] == "./reproduce" else words[1:]
            words = [str(ROOT / word) if word.startswith("workflow/") else word for word in words]
            yield [*COMMAND, *words, *SHORTCUTS.get(words[0], [])]


@pytest.mark.whole_run
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page, tmp_path, real_data, users_python):
    environment = {
        "PYTHONPATH": str(PACKAGE.parent),
        "SLOWTREND_DATA": str(real_data),
        "SLOWTREND_OFFLINE": "1",
    }
    (tmp_path / "survey.csv").touch()
    for download in real_data.iterdir():
        (tmp_path / download.name).symlink_to(download)
    for language, text in re.findall(
        r"^```(\w*)\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE
    ):
        (tmp_path / "example.yaml").write_text(text)
        for command in commands(language, text):
            run = subprocess.run(
                [users_python, *command],
                cwd=tmp_path,
                env=os.environ | environment,
                capture_output=True,
                text=True,
            )
            assert run.returncode == 0, f"{text}\n{run.stdout[-1500:]}{run.stderr[-1500:]}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere_and_quoted_results_are_the_references(page):
    text = page.read_text()
    for link in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (page.parent / link).exists(), link
    for name, passage in re.findall(r"<!-- ([\w/]+\.md) -->\n(.*?)<!-- end -->", text, re.DOTALL):
        assert passage == (ROOT / "results/reference" / name).read_text()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_to_a_section_name_one_of_its_pages_headings(page):
    for link, anchor in re.findall(r"\]\((?!http)([^)#]*)#([^)]+)\)", page.read_text()):
        target = page.parent / link if link else page
        headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
        anchors = [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]
        assert anchor in anchors, f"{link}#{anchor}"


def test_the_python_reference_is_the_docstrings():
    written = runpy.run_path(ROOT / "docs/write_python_reference.py")["page"]()
    assert (ROOT / "docs/python.md").read_text() == written, "run docs/write_python_reference.py"


@pytest.mark.parametrize("name", [name for name in slowtrend.__all__ if name.islower()])
def test_a_public_function_describes_each_of_its_arguments_and_no_others(name):
    function = getattr(slowtrend, name)
    described = re.findall(r"^    (\w+): ", inspect.getdoc(function), re.MULTILINE)
    assert described == list(inspect.signature(function).parameters)
