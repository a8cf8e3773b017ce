"""The replication of Li and Koopman's unobserved-components models with stochastic volatility.

Start at `models.ucsv`, which states the basic model. `estimator/` fits it and its relatives by
simulated likelihood, `experiments/` runs the paper's exercises, and `exhibits/` reports them.
"""
