"""Running the workflow: starting Snakemake, showing its progress, and each job's command line.

Start at `launch`, which is `slowtrend reproduce`. Every script under `scripts/` ends in `jobs.run`.
"""
