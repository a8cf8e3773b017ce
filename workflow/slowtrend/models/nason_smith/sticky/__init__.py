"""Sticky information: equation (8), with θ = (ρ, σ_v, σ_ψ1, σ_ψ2, σ_ψ3, σ_η, λ).

Start at `kalman`. The modules have the same jobs as those of `rational`, which are simpler.
"""
