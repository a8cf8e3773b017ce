"""The authors' form of the likelihood, a particle filter, and their sampler. Start at `filter`."""
