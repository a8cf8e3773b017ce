"""Fernández-Villaverde, Guerrón-Quintana and Rubio-Ramírez's DSGE model with stochastic volatility.

Start at `solve/`, which states and solves a model. The authors' form of the likelihood is in
`particle_filter/`, and ours is in `scaled/`. `application` is the US study, `gaps/` checks why its
numbers differ from the published ones, and `paper/` reports it all.
"""
