"""What a person sees, on a small workflow that has the real settings and a rule for each event."""

import os
import pty
import re
import shutil
import signal
import subprocess
import sys
import termios
from contextlib import suppress

import pytest

from slowtrend.common.code import PACKAGE
from slowtrend.common.project import installed_root

SNAKEFILE = r"""
include: "workflow/rules/common.smk"

rule latest:
    input: expand("chain_{n}", n=range(12))
    output: REAL_RESULTS / "latest/report.html", REAL_RESULTS / "latest/headlines.txt"
    shell: "touch {output[0]}; echo 'The trend is 2.5%.' > {output[1]}; echo in no log"

rule random_walk:
    output: "chain_{n}"
    log: "logs/{n}.log"
    shell: "(seq -f 'chatter %g' 90; echo 'warning: a month is missing') | tee {log}; touch {output}"

rule broken:
    log: "logs/broken.log"
    shell: "(seq -f 'more than a pipe holds %g' 9000; echo 'error: a.csv, row 3: no date'; exit 3) | tee {log}"

rule unlogged:
    log: "logs/unlogged.log"
    shell: "touch {log}; echo 'first cause'; echo 'second cause' >&2; exit 1"

rule forgetful:
    output: "never_written"
    shell: "true"

rule endless:
    log: "logs/endless.log"
    shell: "(echo 'cpi: 1 of 9 (11%), 2:00:00 left'; sleep 60) | tee {log}"
"""
COMMAND = [sys.executable, "-m", "slowtrend", "reproduce"]


@pytest.fixture
def place(tmp_path):
    """The keywords of a subprocess that runs in the small workflow's folder."""
    for name in ("profiles", "workflow/rules", "workflow/scales", "workflow/schemas"):
        shutil.copytree(installed_root() / name, tmp_path / name)
    shutil.copy(installed_root() / "config.yaml", tmp_path)
    (tmp_path / "Snakefile").write_text(SNAKEFILE)
    for name in ("Mean_CPI_Level.xlsx", "meanGrowth.xlsx", "cpiQvMd.xlsx", "pQvQd.xlsx"):
        (tmp_path / name).touch()
    own = {"PYTHONPATH": str(PACKAGE.parent), "SLOWTREND_DATA": ".", "SLOWTREND_OFFLINE": "1"}
    return {"cwd": tmp_path, "env": os.environ | own | {"TERM": "xterm"}}


def piped(place, *words, status=0, command=COMMAND):
    run = subprocess.run(
        [*command, *words], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, **place
    )
    assert run.returncode == status and "Traceback" not in run.stdout, run.stdout
    return run.stdout


def on_a_terminal(place, *words, columns, interrupt_at=None):
    """The exit status, every status line drawn, and the lines left on the screen."""
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, columns))
    process = subprocess.Popen(
        [*COMMAND, *words],
        stdout=theirs,
        stderr=theirs,
        start_new_session=True,
        # A shell starts its background commands deaf to Ctrl-C, and children inherit that.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **place,
    )
    os.close(theirs)
    written = b""
    with suppress(OSError):  # how Linux says that the other side has closed
        while chunk := os.read(ours, 4096):
            written += chunk
            if interrupt_at and interrupt_at.encode() in written:
                os.killpg(process.pid, signal.SIGINT)
                interrupt_at = None
    os.close(ours)
    rows = [row.split("\r\x1b[K") for row in written.decode().split("\r\n")]
    return process.wait(), [x for row in rows for x in row[:-1] if x], [row[-1] for row in rows]


@pytest.mark.whole_run
def test_a_piped_run_is_short_and_ends_with_the_findings(place):
    output = piped(place, "latest")
    ending = "latest:\n- The trend is 2.5%.\n\nOpen:\n  results/standard/latest/report.html\n"
    assert output.endswith(ending) and len(output.splitlines()) < 25 and "\x1b" not in output
    assert re.search(r"0%  .* left \| long chains \| 0 of 13 jobs", output)
    assert output.count("warning: a month is missing") == output.count("USREC.csv not found") == 1
    assert "in no log" in output and "chatter" not in output
    again = piped(place, "latest")
    assert "Nothing to be done" in again and again.endswith(ending)


def test_a_terminal_has_one_status_line_that_fits_and_is_gone_at_the_end(place):
    status, drawn, screen = on_a_terminal(place, "latest", columns=50)
    assert status == 0 and len(drawn) > 5 and max(map(len, drawn)) < 50
    assert "warning: a month is missing" in screen and "- The trend is 2.5%." in screen
    assert not any("left" in line and "|" in line for line in screen)


def test_a_failed_job_shows_its_cause_and_its_log(place):
    output = piped(place, "broken", "forgetful", "-k", "--latency-wait", "0", status=1)
    assert "rule broken failed (exit status 3); see logs/broken.log" in output
    assert output.count("error: a.csv, row 3: no date") == 1 and "never_written" in output
    assert "seq -f" not in output and "Open:" not in output and len(output.splitlines()) < 35


def test_a_failed_job_with_an_empty_log_shows_what_it_printed(place):
    output = piped(place, "unlogged", status=1)
    assert "rule unlogged failed (exit status 1), and logged nothing." in output
    assert "lines:\n  first cause\n  second cause\n" in output and "unlogged.log" not in output


@pytest.mark.whole_run
def test_the_benchmark_says_why_it_cannot_run_offline(place):
    (place["cwd"] / "Snakefile").unlink()  # so that the real workflow runs
    output = piped(place, "particles_environment", status=1)
    log = (place["cwd"] / "results/logs/particles_environment.log").read_text()
    assert "SLOWTREND_OFFLINE" in log and f"particles_environment.log\n  {log}" in output


def test_an_unwritable_home_moves_the_caches_into_the_working_folder(place):
    (place["cwd"] / "home").write_text("a file in the way, which stops root too")
    place["env"].pop("XDG_CACHE_HOME", None)
    place["env"]["HOME"] = str(place["cwd"] / "home")
    assert piped(place, "chain_1").count("cannot be written to") == 1
    assert (place["cwd"] / "chain_1").exists()
    assert (place["cwd"] / ".snakemake/cache/snakemake").is_dir()
    refusal = piped(place, "chain_1", "--directory", "home/work", status=1)
    assert "home/work: cannot be written to" in refusal


def after(change):
    """The command, in a process in which Snakemake has been changed as a later one might be."""
    start = "import sys; from slowtrend.commands.cli import main; main(sys.argv[1:])"
    return [sys.executable, "-c", f"{change}\n{start}", "reproduce"]


RENAMED_FIELD = """
import logging
make = logging.Logger.makeRecord
def renamed(*arguments, **keywords):
    record = make(*arguments, **keywords)
    vars(record).pop("{}", None)
    return record
logging.Logger.makeRecord = renamed
"""


@pytest.mark.whole_run
@pytest.mark.parametrize(
    "change",
    [
        "import snakemake.cli; del snakemake.cli.args_to_api",
        "import sys, snakemake.cli; sys.modules['snakemake_interface_logger_plugins.base'] = None",
        RENAMED_FIELD.format("stats"),
        RENAMED_FIELD.format("event"),
    ],
    ids=["function", "plugins", "field", "events"],
)
def test_without_snakemakes_internals_its_own_log_is_shown_with_one_note(place, change):
    output = piped(place, "chain_1", "broken", "-k", command=after(change), status=1)
    assert output.count("does not fit slowtrend's display") == 1
    assert "chatter 90" in output and "error: a.csv, row 3: no date" in output
    assert (place["cwd"] / "chain_1").exists()


@pytest.mark.whole_run
def test_the_display_does_not_need_snakemakes_words(place):
    change = "import logging; logging.LogRecord.getMessage = lambda record: 'Nichts zu tun'"
    first, second = (piped(place, "latest", command=after(change)) for _ in range(2))
    assert "Done in" in first and "Nothing to be done" in second
    for output in (first, second):
        assert "- The trend is 2.5%." in output and output.count("USREC.csv not found") == 1


def test_ctrl_c_is_no_error_and_a_jobs_own_estimate_is_believed(place):
    status, _, screen = on_a_terminal(place, "endless", columns=120, interrupt_at="about 2 h")
    assert status == 130 and screen[-2].startswith("Interrupted")
    assert not re.search("error|Traceback", "".join(screen), re.IGNORECASE)


def test_a_mistake_on_the_command_line_is_shown(place):
    assert "No rule to produce lates" in piped(place, "lates", status=1)
    assert "unrecognized arguments: --lates" in piped(place, "--lates", status=2)


@pytest.mark.whole_run
@pytest.mark.parametrize(
    ("words", "command", "expected"),
    [
        (["chain_1", "--verbose"], COMMAND, "chatter 90"),
        (["latest", "--dry-run"], COMMAND, "Job stats:"),
        (["--list-target-rules"], COMMAND, "\nendless\n"),
        (["chain_1", "--cores", "1"], [sys.executable, "-m", "snakemake"], "1 of 1 steps (100%)"),
    ],
)
def test_snakemake_speaks_for_itself_when_asked(place, words, command, expected):
    output = piped(place, *words, command=command)
    assert expected in output and "Using workflow specific profile" in output
    assert "Open:" not in output
