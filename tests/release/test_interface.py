"""Each release's examples, flags, targets and config, on today's library and workflow."""

import re
import shlex

import pytest
import yaml

from release.commands import RELEASES, TODAY, run
from slowtrend.commands.cli import main
from slowtrend.common.project import installed_root
from slowtrend.common.settings import load_settings

# The pages whose examples need no downloads. A page that a release left as it was is run once.
PAGES = {
    "c1b8f4e": ("data-files", "dsge", "measuring", "news-noise", "ucsv"),
    "fef7af0": ("data-files", "development", "dsge", "prices", "surveys"),
}


def examples(page):
    """The page's Python and its `slowtrend` commands, but for the workflow's, as one program."""
    blocks = re.findall(r"^```(python|sh)\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)
    parts = []
    for language, block in blocks:
        if language == "python":
            parts.append(block)
        elif re.match(r"slowtrend (?!reproduce)", block):
            parts.append(f"from slowtrend.cli import main; main({shlex.split(block)[1:]})")
    return "\n".join(parts)


@pytest.mark.whole_run
@pytest.mark.parametrize(
    ("commit", "page"), [(commit, page) for commit in RELEASES for page in PAGES[commit]]
)
def test_its_documented_examples_run(commit, page, files_of, tmp_path):
    program = examples(files_of(commit) / f"docs/{page}.md")
    assert program
    run(TODAY, tmp_path, "-c", program)


def test_no_documented_example_is_left_out(release, files_of):
    tried = {
        examples(files_of(commit) / f"docs/{page}.md")
        for commit in RELEASES
        for page in PAGES[commit]
    }
    pages = release.glob("docs/*.md")
    assert [page.name for page in pages if examples(page) not in {"", *tried}] == []


def test_its_commands_keep_their_flags(release, capsys):
    listing = """
from slowtrend.cli import _parser
commands = next(action for action in _parser()._actions if action.choices).choices
for name, command in commands.items():
    print(name, *command._option_string_actions)
"""
    lines = run(release / "workflow", release, "-c", listing).splitlines()
    assert len(lines) >= 4
    for command, *flags in map(str.split, lines):
        if command != "reproduce":  # its flags are Snakemake's
            with pytest.raises(SystemExit):
                main([command, "--help"])
            assert set(flags) <= set(re.findall(r"-[\w-]+", capsys.readouterr().out))


def rule_names(root):
    files = [root / "Snakefile", *root.glob("workflow/rules/**/*.smk")]
    text = "".join(file.read_text() for file in files)
    return set(re.findall(r"^rule (\w+):", text, re.MULTILINE))


def test_its_targets_remain(release):
    assert len(rule_names(release)) > 50
    assert rule_names(release) <= rule_names(installed_root())


def leaves(tree, path=()):
    if not isinstance(tree, dict):
        return {path: tree}
    return {k: v for key in tree for k, v in leaves(tree[key], (*path, key)).items()}


@pytest.mark.parametrize("scale", ["smoke", "standard", "full", "paper"])
def test_its_config_is_accepted_and_keeps_its_values(scale, release):
    """By its own schemas, as in an `init` folder, and by today's, as with --configfile."""
    own = load_settings(release, {"scale": scale})
    config = yaml.safe_load((release / "config.yaml").read_text())
    assert leaves(own).keys() >= leaves(config).keys()
    assert leaves(load_settings(installed_root(), own)).items() >= leaves(own).items()
