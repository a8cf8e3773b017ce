"""Our form of the likelihood, which needs no particles and has a gradient. Start at `density`."""
