"""What every part needs: safe writes, the settings, and the map of the code's own imports.

Start at `settings`, which reads `config.yaml`. `code` finds the files that a job depends on.
"""
