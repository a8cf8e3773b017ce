"""The main paper: the replication of Nason and Smith.

Start at `plan`, which says what a run will do. `stages/` estimates, `verdicts/` compares the
results with the published ones, and `exhibits/` makes the tables, figures and prose.
"""
