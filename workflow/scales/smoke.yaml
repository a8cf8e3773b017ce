# Every stage, too small to trust: does the workflow run?
pilot:
  from_hamiltonian: []
  warm_start_steps: 1200
  warm_start_particles: 100
  particles: 400
  groups: 2
  steps: 240
calibration: {growth: 0.15, replications: 60}
random_walk: {chains: 2, steps: 4500}
hamiltonian: {chains: 2, burn_in: 200, draws: 2000}
mdd: {importance_draws: 200}
states: {draws: 300}
modes: {starts: 4, burn_in: 100, draws: 100}
si_common: {check_steps: 1500, state_particles: 500, state_draws: 60}
sensitivity: {draws: 200, second_try: 1, state_draws: 50}
reconstruction: {draws: 300, second_try: 1, state_draws: 50}
sbc: {data_sets: 20, quarters: 30, particles: 32, steps: 1500}
check:
  all_medians_within: 1.0
  most_medians_within: 0.6
  most_medians: 22
  acf_share: 0.85
  thinning: false # chains this short are still adapting, which inflates the factor
latest: {draws: 400, monthly_first: 2015Q1}
backtest: {earliest_origin: 2022Q1, refit_every: 40, draws: 50, jobs: 1}
ucsv:
  data: {series: 4, first: 1995Q1, first_origin: 2014Q1}
  fits:
    univariate: {draws: 200, temperatures: 4}
    multivariate: {stages: 12, draws: 32, temperatures: 20}
  windows:
    univariate: {every: 16, draws: 200, temperatures: 0}
    multivariate: {every: 16, stages: 6}
  monte_carlo: {lengths: [100, 300], replications: 2, seeds: 2}
  rivals: {series: 2, seeds: 2}
  benchmark: {series: 2, seeds: 2}
  agreement: {particles: 2000, runs: 3, draws: 200, temperatures: 4}
  link: {first_origin: 2015Q3, every: 16, draws: 20, effort: {draws: 200, temperatures: 0}}
dsge:
  modes: {linear_steps: 8, hops: 0}
  hamiltonian: {burn_in: 25, draws: 24}
  posterior_draws: {evidence: 24, economy: 4, roots: 1}
  search: {linear_steps: 8, rounds: 1, particles: 64}
  chains: 1
  chain: {steps: 50, particles: 64}
  evidence: {importance_draws: 25, particles: 64}
  likelihood: {particles: 512, replications: 3}
  smoother: {particles: 512, draws: 4}
  response_draws: 100
