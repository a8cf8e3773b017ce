"""Markov chain samplers, and the means to run them for hours. They see only a log density.

Start at `sampler`, which says what a sampler is. `random_walk` is the paper's, `hamiltonian` is
the fast one, and `dense_hamiltonian` suits a density written in NumPy. `screening` spares the random
walk most runs of a large particle filter. `chain` runs any of them with checkpoints, and stores
the draws as a `chain_file`.
"""
