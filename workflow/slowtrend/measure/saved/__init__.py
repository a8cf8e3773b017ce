"""The numbers in a result folder. `result.open_result` opens one, whichever release wrote it.

`tables` and `summary` are for people and pages. `snapshot` is what a later run needs to say what
has changed, and `record` keeps those of the workflow's runs.
"""
