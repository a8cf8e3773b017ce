"""The command line. Start at `cli`, which lists the commands.

Each command has a module with `add_arguments` and `run`. It imports the heavy libraries only in
`run`, so that `--help` answers at once.
"""
