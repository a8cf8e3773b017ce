"""Writing a model down, and solving it to second order.

Start at `growth`, a small example, and then `model` and `perturbation`.
"""
