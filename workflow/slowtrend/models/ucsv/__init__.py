"""Stock and Watson's model of prices alone: unobserved components with stochastic volatility.

Start at `univariate`, which states it. `posterior` samples it, and `trend_model` is what
`slowtrend.estimate` calls.
"""
