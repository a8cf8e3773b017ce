"""Checks of why our numbers differ from the published ones. No estimate depends on them.

Start at `readings`, which gives other readings of the published parameters, and then `checks`.
"""
