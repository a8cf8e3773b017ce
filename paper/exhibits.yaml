# The main paper's exhibits. `group` is the module of slowtrend.studies.nason_smith.exhibits that draws one, and
# exhibits_<group> its rule. Titles and notes are LaTeX, kept simple enough to show as HTML too.

table_1:
  number: "1"
  group: models
  title: The state space models
  note: >-
    $\Pi_{t,h}$ is the forecast $h = 1, 2, 3$ quarters ahead less current inflation, and
    $\zeta_{t,h} = \sigma_{\psi,h}\psi_{t,h}$. All shocks are independent standard normals.
table_2:
  number: "2"
  group: models
  title: Priors
  note: >-
    The quantiles are computed from the parameters. The inverse gamma's shape and scale grow with
    the sample.
table_3:
  number: "3"
  group: estimates
  title: Posterior distributions of the parameters
  note: >-
    Medians, with 5\% and 95\% quantiles in brackets. Under RE, $\sigma_\eta$ is backed out of the
    filtered trend and is set by a fixed gain, so it says little about the data. The parameters
    describe the mode that chains reach from the middle of $\rho$'s prior, and ``ln mass'' is the log
    of that mode's part of the marginal data density (MDD). Our ln MDD sums over all the modes.
    Monte Carlo standard errors are in parentheses.
table_4:
  number: "4"
  group: estimates
  title: Moments of the trend's innovations, $\eta_{t|t}$
  note: >-
    Posterior medians, with 5\% and 95\% quantiles in brackets. $s$ is the standard deviation and
    ACF($j$) the autocorrelation at lag $j$. $Q(q)$ is the posterior mean of the Ljung-Box
    statistic, with its mean $p$-value in parentheses.
table_claims:
  number: "5"
  group: verdicts
  title: The paper's headline claims
  note: >-
    A claim is qualified if part of its test is met. Paths are those of RE on CPI and SI on the
    deflator, as in the original. These tests were settled with our
    results in view, so read the evidence as well as the verdict.
table_mdd:
  number: "6"
  group: evidence
  title: Marginal data densities by each estimator
  note: >-
    Monte Carlo standard errors in parentheses. Geweke's estimator and importance sampling use the
    particle filter. Bridge sampling uses the exact Kalman likelihood and the Hamiltonian chains,
    and so shares no random number with them.
table_modes:
  number: "7"
  group: evidence
  title: Modes of the posterior
  note: >-
    Short Hamiltonian chains were started all along the prior of $\rho$ and grouped by where they
    settled. Each mode's mass is estimated by bridge sampling, and its share is of the modes found.
table_twice:
  number: "8"
  group: explanations
  title: "A reconstruction: RE with a filter that applies $\\rho$ twice"
  note: >-
    Posterior medians, and the number of particles that the calibration chooses. Bold marks a value
    that does not reproduce the published one. The moments are the cells of Tables 4 and A.1--A.3.
    The reconstruction is a guess at how the published numbers arose, and is not our estimate.
table_walk:
  number: "9"
  group: explanations
  title: "A conjecture: from our marginal data densities to the published ones"
  note: >-
    Log points. A single chain measures only the mode that it is in, so we start from that mode's mass.
table_common:
  number: "10"
  group: common_shock
  title: Independent trend shocks, and one common shock
  note: >-
    Medians, with 5\% and 95\% quantiles in brackets, from the Hamiltonian sampler unless marked PMH
    (particle Metropolis-Hastings). ``ln mass'' is of the mode shown, and the ln MDD sums over all the
    modes. Chains that have not converged get no column.
table_sensitivity:
  number: "11"
  group: sensitivity
  title: How other readings move Table 3
  note: >-
    Posterior medians from the Hamiltonian sampler, and the log mass of their mode by bridge sampling.
    Bold marks a median outside the baseline's 90\% interval. Masses can be compared only where the data are the
    same.
table_a1:
  number: "A.1"
  group: estimates
  title: Moments of the measurement error at $h = 1$
  note: >-
    Posterior medians, with 5\% and 95\% quantiles in brackets. $s$ is the standard deviation and
    ACF($j$) the autocorrelation at lag $j$. $Q(q)$ is the posterior mean of the Ljung-Box
    statistic, with its mean $p$-value in parentheses.
table_a2:
  number: "A.2"
  group: estimates
  title: Moments of the measurement error at $h = 2$
  note: >-
    Posterior medians, with 5\% and 95\% quantiles in brackets. $s$ is the standard deviation and
    ACF($j$) the autocorrelation at lag $j$. $Q(q)$ is the posterior mean of the Ljung-Box
    statistic, with its mean $p$-value in parentheses.
table_a3:
  number: "A.3"
  group: estimates
  title: Moments of the measurement error at $h = 3$
  note: >-
    Posterior medians, with 5\% and 95\% quantiles in brackets. $s$ is the standard deviation and
    ACF($j$) the autocorrelation at lag $j$. $Q(q)$ is the posterior mean of the Ljung-Box
    statistic, with its mean $p$-value in parentheses.
table_sources:
  number: "A.4"
  group: data
  title: Sources and checksums
  note: >-
    The first 16 digits of SHA-256. The publishers' files grow every quarter, so it is the samples'
    checksums that should stay the same.
table_sizes:
  number: "A.5"
  group: calibration
  title: Particles and thinning
table_convergence:
  number: "A.6"
  group: convergence
  title: Convergence of the reported chains
  note: >-
    Rank-normalised split $\hat R$, and bulk and tail effective sample sizes (ESS), of the draws
    kept. We ask for $\hat R$ under 1.01 and ESS over 400.
table_samplers:
  number: "A.7"
  group: convergence
  title: The two samplers compared
  note: >-
    The last column is the largest gap between the samplers' medians, in Monte Carlo standard errors
    of the difference. A divergent trajectory is one whose energy error exploded after burn-in.
table_sbc:
  number: "A.8"
  group: sbc
  title: Simulation-based calibration
  note: >-
    $p$-values of $\chi^2$ tests that the ranks are uniform. A sampler passes if their Bonferroni
    combination is at least 0.01. The broken sampler counts its log density twice, and ought to
    fail.
table_slips:
  number: "A.9"
  group: evidence
  title: Attempts to recover the published marginal data densities
  note: >-
    Each row is what we would have reported had we made that slip. The miss is the largest distance
    from the published row.
table_gain:
  number: "A.10"
  group: fixed_gain
  title: RE's backed-out $\sigma_\eta$ when the true one is known
  note: >-
    Medians over simulated data sets, with 5\% and 95\% quantiles in brackets. The formula is for a
    known trend and a long sample.
table_cells:
  number: "A.11"
  group: verdicts
  title: A verdict on every published number
  note: >-
    The error is our Monte Carlo standard error. The distance is ours less theirs, in yardsticks.
table_intervals:
  number: "A.12"
  group: explanations
  title: Verdicts on the ends of the intervals, and on the $p$-values
  note: >-
    Counts over all the published tables. The file verdicts.csv has each verdict.
table_twice_cells:
  number: "A.13"
  group: explanations
  title: "A reconstruction: every table with a filter that applies $\\rho$ twice"
  note: >-
    Bold marks a value that does not reproduce the published one. The reconstruction is a guess at
    how the published numbers arose, and is not our estimate.
figure_1:
  number: "1"
  group: data
  title: CPI inflation and its forecasts
  note: >-
    The top panels are in percent a year. The bottom one shows $\Pi_{t,h}$, which the models
    explain. Grey bars, where shown, are NBER recessions.
figure_2:
  number: "2"
  group: states
  title: Trend, gap and volatilities of CPI inflation, under RE
  note: >-
    Posterior medians of filtered estimates, with simultaneous (sup-$t$) bands, which cover
    a whole path at once.
    The bands of the trend and the gap include the filter's mean squared errors. As in the original,
    those of the volatilities do not, so they understate what is unknown, and their first quarters may
    run off the scale. Grey bars, where shown,
    are NBER recessions.
figure_3:
  number: "3"
  group: data
  title: GNP/GDP deflator inflation and its forecasts
  note: >-
    The top panels are in percent a year. The bottom one shows $\Pi_{t,h}$, which the models
    explain. Grey bars, where shown, are NBER recessions.
figure_4:
  number: "4"
  group: states
  title: Trend, gap and volatilities of deflator inflation, under SI
  note: >-
    Posterior medians of filtered estimates, with simultaneous (sup-$t$) bands, which cover
    a whole path at once.
    The bands of the trend and the gap include the filter's mean squared errors. As in the original,
    those of the volatilities do not, so they understate what is unknown, and their first quarters may
    run off the scale. Grey bars, where shown,
    are NBER recessions.
figure_verdicts:
  number: "5"
  group: verdicts
  title: Every published number at a glance
  note: >-
    One tile a number. The figure in it is our distance from the published value, in yardsticks.
figure_common:
  number: "6"
  group: common_shock
  title: Smoothed paths with independent trend shocks and with a common one
  note: >-
    Posterior medians given the whole sample, with pointwise bands. A model whose chains have not
    converged is left out. Grey bars, where shown, are NBER recessions.
figure_a1:
  number: "A.1"
  group: states
  title: Measurement errors on CPI, under RE
  note: >-
    Posterior medians of filtered estimates, with simultaneous (sup-$t$) bands, which cover
    a whole path at once.
    As in the original they reflect only the parameters, and may be no wider than the line.
    Grey bars, where shown, are NBER recessions.
figure_a2:
  number: "A.2"
  group: states
  title: Measurement errors on the deflator, under SI
  note: >-
    Posterior medians of filtered estimates, with simultaneous (sup-$t$) bands, which cover
    a whole path at once.
    They include the filter's mean squared errors. Grey bars, where shown, are NBER recessions.
figure_calibration:
  number: "A.3"
  group: calibration
  title: Noise in the log likelihood against the number of particles
  note: >-
    Standard deviations over repeated runs of the filter at the pilot's mean. The search stops at
    the first count on or under the line.
figure_traces:
  number: "A.4"
  group: convergence
  title: Traces
  note: >-
    Evenly spaced draws after burn-in, a colour for each chain, or for each quarter of a single one.
figure_ranks:
  number: "A.5"
  group: convergence
  title: Rank plots
  note: >-
    Each chain's share of each tenth of the pooled draws, relative to an even share. Chains that
    agree are flat at 1.
figure_priors:
  number: "A.6"
  group: convergence
  title: Priors and posteriors
  note: >-
    The line is the prior density and the filled shape the posterior.
figure_sbc:
  number: "A.7"
  group: sbc
  title: Ranks of the true parameters among posterior draws
  note: >-
    A correct sampler gives flat histograms. The grey band is pointwise: it holds any one bar with
    probability 99\%.
