"""Sticky information: equation (8), with θ = (ρ, σ_v, σ_ψ1, σ_ψ2, σ_ψ3, σ_η, λ)."""
