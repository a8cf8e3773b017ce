# Settings, paths and the helpers that every rule file uses.

import fcntl
import os
import shutil
import sys
from contextlib import suppress
from pathlib import Path

ROOT = Path(workflow.main_snakefile).resolve().parent
if (ROOT / "workflow" / "slowtrend").is_dir():  # a checkout runs its own library
    sys.path.insert(0, str(ROOT / "workflow"))
    os.environ["PYTHONPATH"] = os.pathsep.join(
        filter(None, [str(ROOT / "workflow"), os.environ.get("PYTHONPATH")])
    )
os.environ["SLOWTREND_ROOT"] = str(ROOT)
os.environ.setdefault("SOURCE_DATE_EPOCH", "0")  # figures and PDFs come out byte for byte the same

from slowtrend.data.downloads.supply import Supply
from slowtrend.runner.jobs import plain_messages
from slowtrend.runner.stamps import code_stamp
from slowtrend.models.nason_smith.catalogue import MODELS
from slowtrend.studies.nason_smith.plan import Plan
from slowtrend.common.settings import as_json, load_settings

with plain_messages():
    SETTINGS = load_settings(ROOT, config)
    SUPPLY = Supply(SETTINGS["data"], may_download=workflow.is_main_process)
    PLAN = Plan(SETTINGS, SUPPLY)

PYTHON = sys.executable
RESULTS = PLAN.results  # the main paper's folder; it changes with simulated data
REAL_RESULTS = PLAN.real_results  # for targets that never simulate
SAMPLES, PAPER_MODELS = ("cpi", "pgdp"), ("re", "si")


wildcard_constraints:
    sample="|".join(SAMPLES),
    model="|".join(MODELS),
    chain=r"\d+",
    sampler="random_walk|hamiltonian",


def near(path):
    """A path relative to the working folder if it is inside, so that the folder can be moved."""
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


def code(script, *modules):
    """scripts/<script>.py, then a stamp that changes with the code that it and `modules` use.

    Snakemake does not see imports, so a rule lists these as its first inputs.
    """
    file = ROOT / "scripts" / f"{script}.py"
    return [ancient(near(file)), str(code_stamp(file, modules, Path(".snakemake/code")))]


def model_code(script, *parts):
    """`code`, with the named modules (particle, single, exact) of the job's own model and no other's."""
    return lambda w: code(script, *(f"{MODELS[w.model].package}.{part}" for part in parts))


def templates(*patterns):
    """Files under paper/ that match glob patterns."""
    return [near(path) for each in patterns for path in sorted((ROOT / "paper").glob(each))]


def command(arguments):
    """Run the rule's script, showing its messages and keeping them in its log."""
    return "{PYTHON:q} {input[0]:q} " + arguments + " 2>&1 | tee {log:q}"


def recover_from_a_crash():
    """After a kill, let the same command run again with no --unlock.

    Each live run shares a lock that the system releases when it dies, so whoever can take it
    alone knows that Snakemake's own lock files are stale.
    """
    with suppress(OSError):
        Path(".snakemake").mkdir(exist_ok=True)
        running = open(".snakemake/running", "w")
        with suppress(BlockingIOError):
            fcntl.flock(running, fcntl.LOCK_EX | fcntl.LOCK_NB)
            shutil.rmtree(".snakemake/locks", ignore_errors=True)
        fcntl.flock(running, fcntl.LOCK_SH)
        return running


def announce():
    for line in PLAN.warnings:
        print(line, file=sys.stderr)


if workflow.is_main_process:
    RUNNING = recover_from_a_crash()
    announce()


onsuccess:
    announce()


onerror:
    announce()
