# The tests on the newest release of every dependency, past the limits in pyproject.toml.
# A failure says what the next upgrade will break. After a pass, those limits can be raised.
name: Newest versions

on:
  schedule:
    - cron: "17 5 * * 1" # on Mondays
  workflow_dispatch:

permissions:
  contents: read

jobs:
  newest:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    env:
      SLOWTREND_OFFLINE: "1"
      SLOWTREND_NEWEST: "1" # the tests' commands then run in this environment, not the pinned one
      OMP_NUM_THREADS: "1"
      OPENBLAS_NUM_THREADS: "1"
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0 # tests/release/ runs the released commits' files
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: pip install --editable '.[dev,slurm]' hatchling
      - run: pip install --upgrade numba snakemake
      - run: pip list
      - run: pytest --numprocesses auto --dist loadfile
