"""Rational expectations: equation (6), with θ = (ρ, σ_v, σ_ψ1, σ_ψ2, σ_ψ3).

Start at `kalman`, which is one quarter of the filter given the volatility. `particle` averages it
over simulated volatilities, and `single` does that faster. `exact` takes the volatility path as
given, and has the gradient that the Hamiltonian sampler needs.
"""
