# Every size as published.
pilot:
  from_hamiltonian: [si_common] # which is not one of the paper's models
  warm_start_steps: 0
  particles: 100000
  groups: 20
  steps: 30000
  threads: 20
screening: {enabled: true}
calibration: {replications: 1000}
random_walk: {chains: 1, steps: 2250000}
hamiltonian: {chains: 4, burn_in: 1000, draws: 5000}
mdd: {importance_draws: 5000}
states: {draws: null}
modes: {starts: 24}
si_common: {check_steps: 400000, state_draws: 1000}
sensitivity: {chains: 4, draws: 1500, second_try: 3, state_draws: 1000}
reconstruction: {chains: 4, draws: 2500, state_draws: 10000}
sbc: {data_sets: 200, quarters: 60, particles: 64}
ucsv:
  fits:
    multivariate: {stages: 400, draws: 256, temperatures: 3000}
  windows:
    univariate: {every: 1}
    multivariate: {every: 1, stages: 80}
  monte_carlo: {replications: 1000, seeds: 30}
  rivals: {series: 1000}
  link: {every: 1}
dsge: # the random walk keeps 10,000 draws, with 10,000 particles
  hamiltonian: {burn_in: 1500, draws: 6000}
  modes: {hops: 200}
  posterior_draws: {evidence: 24000, economy: 2000, roots: 100}
  search: {rounds: 300, particles: 4096}
  chain: {steps: 12500, particles: 10000}
  evidence: {importance_draws: 4000, particles: 10000}
  likelihood: {replications: 100}
  smoother: {particles: 10000, draws: 400}
  response_draws: 20000
