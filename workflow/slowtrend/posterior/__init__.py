"""From samplers' draws to the numbers that are reported. Nothing here knows a model.

Start at `sampling`, which runs chains until `convergence` is satisfied. `thinning` chooses among
the draws, `mixtures` and `bands` give quantiles of states and forecasts, and `marginal` estimates
marginal data densities. `monte_carlo` puts an error on any of these.
"""
