"""The main paper's speed and memory, each measured as a ratio within one run.

Start at `filters`, which races our particle filters against two other implementations.
"""
