"""The numbers in a result folder. Start at `result`, which opens one of any release.

`tables` and `summary` are for people and pages. `snapshot` is what a later run needs to say what
has changed, and `record` keeps those of the workflow's runs.
"""
