name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  tests:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0 # tests/release/ runs the released commits' files
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: .ci/run --no-data

  # Every study from the publishers' servers. FRED is reported to ignore GitHub's runners, so a
  # failure here is shown but does not fail the run.
  downloads:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    continue-on-error: true
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: "./reproduce everything --keep-going --config scale=smoke 'data={if_unavailable: error}'"
