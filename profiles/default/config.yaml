# Snakemake finds this by itself. After a crash, the same command redoes the interrupted jobs.
rerun-incomplete: true
# Each job lists dozens of source files, which would bury the progress lines.
quiet: [rules]
# The other scheduler runs a solver that is built for Intel Macs only (Snakemake's issue 3007).
scheduler: greedy
# Some files are downloaded while the jobs are planned, and a listing made earlier would lack them.
max-inventory-time: 0
