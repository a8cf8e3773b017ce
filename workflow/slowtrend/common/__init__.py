"""What every part needs: safe writes, the settings, and the map of the code's own imports.

Start at `settings`, which reads `config.yaml`. `code` finds the code that a job depends on,
with the help of `source`.
"""
