"""Rational expectations: equation (6), with θ = (ρ, σ_v, σ_ψ1, σ_ψ2, σ_ψ3)."""
