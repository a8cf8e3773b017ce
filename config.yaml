# Every setting, at the `standard` scale. Another scale lays workflow/scales/<scale>.yaml over this
# file, and --config or --configfile goes over both:
#   ./reproduce --config scale=smoke seed=2 'priors={sigma_v: {scale: 0.4}}'

scale: standard # smoke | standard | full | paper
seed: 1 # every random number derives from it

data:
  dir: null # a folder of files under the publishers' names; else $SLOWTREND_DATA
  cache: results/cache # where downloads go
  refresh: false # download the cached files again, to pick up new quarters
  mirror: null # a base URL to download from, in place of the publishers
  timeout: 30 # seconds of silence before an attempt fails
  retries: 2
  if_unavailable: simulate # simulate | error

# The paper's samples. initial_log_variance is Table 2's prior mean of (ln ξ²_v, ln ξ²_η) at date 0.
samples:
  cpi: {vintage: 2019Q2, first: 1981Q4, last: 2018Q4, initial_log_variance: [0.08, -1.16]}
  pgdp: {vintage: 2019Q2, first: 1969Q1, last: 2018Q4, initial_log_variance: [-1.14, -2.38]}

# Where the paper is ambiguous. The first three were chosen because they reproduce its tables.
readings:
  forecasts: mean # mean | median
  units: log # log (continuously compounded) | compounded
  lag: next # SI's regressor is last quarter's forecast at the next | same horizon
  missing_h4: forecast # forecast a missing four-quarter forecast, as the appendix does | skip

priors: # Table 2
  rho: {mean: 0.0, sd: 1.0, lower: -1.0, upper: 1.0} # truncated normal
  sigma_v: {degrees: 3, scale: 0.2} # chi
  sigma_eta: {degrees: 3, scale: 0.2}
  sigma_psi: {shape_per_quarter: 0.1, scale_per_quarter: 0.045, applies_to: sd} # inverse gamma; sd | variance
  lambda: {mean: 0.5, sd: 1.0, lower: 0.0, upper: 1.0}

sampler: random_walk # behind the tables: random_walk (the paper's) | hamiltonian (the fast one)
checkpoint_seconds: 20

pilot: # the first third of its steps is burn-in
  from_hamiltonian: [re, si, si_common] # these start at the fast sampler's mean, not the prior median
  warm_start_steps: 0 # a cheap chain that runs first, to find the posterior
  warm_start_particles: 200
  particles: 2000
  groups: 4
  steps: 1200
  threads: 1 # the most that one pilot gets; it does not change the draws

# Small filters turn the pilot's hopeless proposals down early. The `paper` scale enables it.
screening:
  enabled: false
  particles: [1000, 8000] # of the trials
  margin: 6 # a trial must fall short by this many of its measured standard deviations
  recheck_every: 25 # refusals, of which one is put to the large filter too, as a check; 0 for none

calibration: # the first count of particles at which the log likelihood's sd is at most the target
  target_sd: 1.2
  first: 26
  most: 5000
  growth: 0.0 # 0 adds one particle at a time; 0.1 adds a tenth
  replications: 300

random_walk: # the first third of each chain is burn-in
  chains: 1 # as in the paper; one chain is cut in four to check its convergence
  steps: 90000

hamiltonian:
  chains: 2
  burn_in: 500
  draws: 2500
  duration: 2.5 # the mean length of a trajectory, in posterior standard deviations

thinning:
  cost_ratio: 0.3333 # the cost of using a draw, over the cost of a step

mdd:
  truncation: 0.9 # the probability that Geweke's weighting density keeps
  other_truncations: [0.1, 0.5, 0.99]
  importance_draws: 1500
  importance_particle_multiple: 2 # times the calibrated count

states:
  draws: 1500 # posterior draws to filter at; null for every thinned draw
  coverage: 0.68

modes: # short Hamiltonian chains started all over the prior
  starts: 12
  burn_in: 200
  draws: 500

# Equation (8) as written. Its particle likelihood is too noisy on the deflator for the paper's
# sampler, so the Hamiltonian one estimates it, and the paper's can check that on CPI.
si_common:
  check_steps: 0 # for no check. It needs about 200,000 steps to converge, and the larger scales run it
  state_particles: 2000
  state_draws: 200

# Each variant changes one reading, and re-estimates Table 3 with the Hamiltonian sampler.
# Keys: forecasts, units, lag, missing_h4, vintage, first, last, priors, samples. null removes one.
sensitivity:
  chains: 2
  draws: 700
  second_try: 4 # times the draws, for a model that has not converged
  state_draws: 100
  variants:
    baseline: {title: Baseline}
    medians: {title: Median forecasts, forecasts: median}
    compounded: {title: Compounded rates, units: compounded}
    current_vintage: {title: Today's vintage, vintage: current}
    same_lag: {title: Same-horizon lag, lag: same}
    variance_prior: {title: Prior on variances, priors: {sigma_psi: {applies_to: variance}}}
    from_1981: {title: Deflator from 1981Q4, first: 1981Q4, samples: [pgdp]}

# A filter that applies ρ twice, as a guess at how the published RE results arose. It uses the
# Hamiltonian sampler.
reconstruction:
  chains: 2
  draws: 1000
  second_try: 4
  state_draws: 1000

sbc: # simulation-based calibration of both samplers
  data_sets: 60
  quarters: 30
  particles: 32
  steps: 3000 # of the random walk; the Hamiltonian sampler takes a fifth as many
  ranks: 19 # draws kept from each chain

# `snakemake check`: how near the published tables a run must come.
check:
  all_medians_within: 0.6 # of Table 3's published half-width
  most_medians_within: 0.35
  most_medians: 24 # of 26
  acf_within: 0.04
  acf_share: 0.9
  thinning: true # hold its verdict to the reference run's too

benchmark:
  python: null # an interpreter that has `particles` 0.4; by default the workflow installs one
  steps: 30000 # of the random walk, in the race between the samplers

# The `latest` target. A sample is a series (cpi, pgdp, pce, core_cpi, core_pce, hicp) or a file of your
# own, with an optional first and last quarter, target and models. null removes one.
latest:
  samples:
    CPI: {series: cpi}
    PCE: {series: pce}
    GDP deflator: {series: pgdp}
    Euro area: {series: hicp}
    # Volcker years: {series: pgdp, first: 1979Q3, last: 1987Q2}
    # Brazil: {file: focus.csv, prices: ipca.csv, horizons: {next_12_months: y1}, target: 3}
    # UK: {file: cpi.csv, core: core.csv, models: [monthly]}
    # A file also takes column, values, core_column, biased, seasonal, sheet and first_quarter, as
    # `slowtrend estimate` does. It gets `monthly` if it names that model, or has core or biased.
  models: [monthly, joint, si, re] # of those that suit a sample, the first that may be quoted leads
  # monthly_first: 2000Q1 # where `monthly` starts a series; by default with its survey
  sampler: hamiltonian # for RE and SI
  draws: null # for each of four chains; null takes as many as they need to converge, within limits
  target: null # percent a year, for every sample; null sets each series against its own

# The `backtest` target, on the samples above.
backtest:
  models: [joint, re, si, ucsv, monthly] # the first is tested against the rest; monthly runs apart
  earliest_origin: 1992Q1 # a sample starts here, or ten years into its survey if that is later
  refit_every: 12 # quarterly origins
  monthly_refit_every: 48 # monthly ones
  draws: 400 # from each of two chains, at each fit
  jobs: 4 # that share each sample's work

# The `news_noise` target: Fixler and Nalewaik's estimates from GDP and GDI. The same at every scale.
news_noise:
  chi: [0.5, 0.5] # the mixed model: the share of news in GDP's and in GDI's own variance
  coverage: 0.9 # of the bands
  exclude: [2020Q1, 2020Q2, 2020Q3, 2020Q4] # missing for the likelihood, on today's data
  starts: 3 # searches for each maximum

# The `ucsv` target: Li and Koopman's models. `draws` are importance draws, `temperatures` the
# annealing steps that each takes, and `stages` the steps of Monte Carlo EM.
ucsv:
  data:
    headline: null # your own file of dates and one price index; else FRED's PCECTPI
    sectors: null # your own file of quarters and a price index a sector; else BEA's
    series: 18 # the most that a multivariate model gets, headline included
    first: 1960Q1
    last: 2017Q2
    first_origin: 1990Q1 # of Table 5's forecasts
  fits:
    univariate: {draws: 2000, temperatures: 32}
    multivariate: {stages: 130, draws: 96, temperatures: 1500}
  windows: # parameters are estimated again `every` so many quarters
    univariate: {every: 8, draws: 400, temperatures: 12}
    multivariate: {every: 28, stages: 48}
  monte_carlo: {lengths: [100, 300, 1000], replications: 60, seeds: 8} # Table 1
  rivals: {series: 30, seeds: 5} # Table 2
  benchmark: {series: 5, seeds: 20} # the `ucsv_benchmark` target
  agreement: {particles: 100000, runs: 6, draws: 1000, temperatures: 100}
  link: # with the main paper; `draws` are from the posteriors of RE and SI
    first_origin: 1992Q1
    every: 8
    draws: 100
    effort: {draws: 400, temperatures: 12}

# The `dsge` target: Fernández-Villaverde, Guerrón-Quintana and Rubio-Ramírez. See docs/dsge.md.
dsge:
  vintage: "2007-09-01" # of the FRED series, or current, which is used if that one cannot be had
  sampler: hamiltonian # behind the tables: hamiltonian | random_walk (the authors', which does not converge)
  chains: 4 # for each model
  likelihood: {particles: 10000, replications: 12} # the authors' filter, at a single parameter value
  smoother: {particles: 4096, draws: 40} # the same
  response_draws: 2000
  # For `sampler: hamiltonian`.
  modes: {linear_steps: 60, hops: 60}
  hamiltonian: {burn_in: 600, draws: 1800}
  posterior_draws: {evidence: 7200, economy: 400, roots: 20} # the most that each of these uses
  # For `sampler: random_walk`.
  search: {linear_steps: 60, rounds: 90, particles: 1024} # shared, then as many for each model
  chain: {steps: 2000, particles: 2048, proposal: guided} # guided | paper
  evidence: {importance_draws: 500, particles: 3072}
