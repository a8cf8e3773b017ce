"""RE and SI as trend models; see `models.interface`."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from statistics import NormalDist

import numpy as np
import pandas as pd

from slowtrend.common.setting_types import HamiltonianSettings
from slowtrend.data.sample import Sample
from slowtrend.errors import InputError
from slowtrend.inference.calibration import calibrate
from slowtrend.inference.sampler import POSITION, POSITION_AND_DENSITY, draw
from slowtrend.models.interface import (
    HORIZON,
    Data,
    Forecaster,
    Mixture,
    Options,
    Outlook,
    Parameter,
    Posterior,
    State,
)
from slowtrend.models.nason_smith import priors
from slowtrend.models.nason_smith.catalogue import RHO, SIGMA_PSI_1
from slowtrend.models.nason_smith.forecast import predictive_sums
from slowtrend.models.nason_smith.long_evidence import LONG_SAMPLE, bridge_at_any_length
from slowtrend.models.nason_smith.model import Model, gap_seen_by_first_survey
from slowtrend.models.nason_smith.modes import Mode, ModeSearch, find_modes
from slowtrend.models.nason_smith.particle_chains import prior_median, random_walk
from slowtrend.models.nason_smith.second_try import chains_with_second_try
from slowtrend.models.nason_smith.states import STATES, VOLATILITIES, Paths
from slowtrend.models.nason_smith.summaries import StateSummary, filtered_batches, smoothed_batches
from slowtrend.models.workload import Workload, chain_gradients, gradient_at, gradients_a_step
from slowtrend.numerics.streams import new_generator, new_stream
from slowtrend.posterior.convergence import Convergence, diagnose
from slowtrend.posterior.estimates import estimate_rows
from slowtrend.posterior.thinning import spaced
from slowtrend.report import labels
from slowtrend.report.text import number, percent

_DURATION, _BURN_IN = 2.5, 400
_DRAWS, _SECOND_TRY = 1000, 5
_STATE_DRAWS, _FORECAST_DRAWS = 500, 120
_FEWEST_STATE_PARTICLES = 200
_FUTURES = 8  # of the volatilities, simulated for each draw
_STEPS_PER_DRAW = 24  # about what the random walk needs to match one Hamiltonian step
_SEARCH = ModeSearch(starts=3, burn_in=120, draws=200, duration=_DURATION)
_A_PARTICLE, _BRIDGES = 0.2, 30_000  # gradients' worth: over the whole sample, and for each path
_PRIOR_QUARTERS = 10  # the paper's prior of σ_ψ, as it would be for so short a sample
_LARGEST_PULL = 0.25  # the prior's share of σ²_ψ, above which it binds
_HIGH_RHO = 0.95
_NEGLIGIBLE_SHARE = 1e-12
_NOTABLE_SHARE = 0.05  # of the posterior mass, for another mode to be mentioned


def fit(name: str, data: Data, options: Options) -> Posterior:
    """Describe one mode of the posterior, and say how much mass the others hold.

    It is the heaviest mode in which the gap dies out.
    """
    seed = options.seed
    whole = _bind(name, data.sample, options)  # with all of ρ's prior
    modes = _modes(whole, seed)
    described = _heaviest(modes, _HIGH_RHO)
    model = _bind(name, data.sample, _confined_to_mode(modes, described, options))
    rows, convergence = _chains(model, options, modes[described:])
    theta = rows[..., : len(model.parameters)]
    mean, stream = theta.mean(axis=(0, 1)), new_stream(seed, "calibration")
    # The likelihood's noise adds up over the quarters, and the filtered states' does not. So only
    # the random walk needs more particles as a sample grows, which squares its cost.
    quarters = model.sample.observations
    span = quarters if options.sampler == "random_walk" else min(quarters, LONG_SAMPLE)
    rule = "the paper's rule" if span == quarters else f"the paper's rule, for {span} quarters,"
    calibration = calibrate(
        lambda count: model.log_likelihood(mean, count, stream),
        target_sd=1.2 * np.sqrt(quarters / span),
        first=26,
        most=5000,
        growth=0.25,
        replications=60,
    )
    if options.sampler == "random_walk":
        theta = _walk(model, theta, calibration.particles, options)
        convergence = diagnose(theta, model.parameters)

    chosen = spaced(theta, _STATE_DRAWS)
    particles = max(calibration.particles, _FEWEST_STATE_PARTICLES)
    with ThreadPoolExecutor(1) as pool:  # the filter is compiled, so it leaves Python to the rest
        filtering = pool.submit(list, filtered_batches(model, chosen, particles, seed))
        (smoothed,) = smoothed_batches(model, spaced(rows[..., POSITION], 2 * _STATE_DRAWS), seed)
        evidence = _evidence(model, whole, rows, seed)
    (filtered,) = filtering.result()
    warnings = list(_binding_priors(model, theta))
    rho = np.median(theta[..., RHO])
    if rho > _HIGH_RHO:
        warnings.append(
            f"The gap is almost permanent (ρ = {rho:.2f}), so these data can hardly tell it from the "
            "trend. To rule that out, give ρ's prior an upper bound such as 0.8."
        )
    if not calibration.met:
        warnings.append("The particle filter is noisy on this sample: prefer the smoothed states.")
    other_modes, objections = _other_modes(modes, theta)

    def refilter(other: Data) -> dict[str, Mixture]:
        rebound = _bind(name, other.sample, options)
        (paths,) = filtered_batches(rebound, chosen, particles, seed)
        return {"trend": Mixture(paths.means["trend"], paths.variances["trend"])}

    return Posterior(
        parameters={
            name: Parameter(label, theta[..., model.parameters.index(name)].copy())
            for name, label in labels.PARAMETERS.items()
            if name in model.parameters
        },
        states={
            state: State(
                labels.STATES[state],
                Mixture(filtered.means[state], filtered.variances[state]),
                Mixture(smoothed.means[state], smoothed.variances[state]),
                logged=state in VOLATILITIES,
            )
            for state in STATES
        },
        forecast=_forecast(chosen, filtered, np.eye(HORIZON), seed),
        convergence=convergence,
        method=(
            f"{options.chains} chains of {number(rows.shape[1], 0)} draws from the "
            f"{labels.SAMPLERS[options.sampler]} sampler. On this sample {rule} calls for "
            f"{calibration.particles} particles; the filter used {particles}."
        ),
        statistics=pd.concat([_statistics(model, theta, filtered), evidence]),
        notes=list(_assumptions(model, options)),
        warnings=[*other_modes, *warnings],
        objections=objections,
        refilter=refilter,
        sizes={
            "particles": particles,
            "calibrated_particles": calibration.particles,
            "initial_log_variance": [model.problem.initial_gap, model.problem.initial_trend],
        },
    )


def workload(name: str, data: Data, options: Options) -> Workload:
    """See `models.workload`. The particles that a sample will call for can only be guessed."""
    model = _bind(name, data.sample, options)
    quarters, draws = model.sample.observations, options.draws or _DRAWS
    leapfrogs, particles_a_quarter = (16.0, 3.0) if model.sticky else (7.0, 0.5)
    a_step = gradients_a_step(leapfrogs, quarters)
    rounds = [draws] if options.draws else [draws, (_SECOND_TRY - 1) * draws]
    each_chain, if_slow = chain_gradients(_BURN_IN, rounds, a_step)
    span = min(quarters, LONG_SAMPLE)
    if options.sampler == "random_walk":  # in single precision, which halves a particle's cost
        span = quarters
        a_draw = 1.5 * _STEPS_PER_DRAW * max(particles_a_quarter * span, 26) * _A_PARTICLE / 2
        each_chain, if_slow = each_chain + draws * a_draw, if_slow + sum(rounds[1:]) * a_draw
    search = _SEARCH["starts"] * (_SEARCH["burn_in"] + _SEARCH["draws"]) * a_step
    particles = max(particles_a_quarter * span, _FEWEST_STATE_PARTICLES)
    others = search + _BRIDGES * len(model.volatilities) + _STATE_DRAWS * particles * _A_PARTICLE
    position = np.pad(prior_median(model), (0, len(model.path_coordinates)))
    gradient = gradient_at(model.exact.log_posterior, position, model.problem)
    return Workload(gradient, quarters, each_chain, if_slow, alone=others)


def forecaster(name: str, data: Data, options: Options) -> tuple[Forecaster, Convergence]:
    """Draw the parameters from the mode with the most mass, even if its gap is almost permanent."""
    found = _modes(_bind(name, data.sample, options), options.seed)
    heaviest = _heaviest(found)
    options = _confined_to_mode(found, heaviest, options)
    model = _bind(name, data.sample, options)
    rows, convergence = _chains(model, options, found[heaviest:])
    theta = spaced(rows[..., : len(model.parameters)], _FORECAST_DRAWS)

    def outlook(data: Data, weights: np.ndarray) -> Outlook:
        later, seed = _bind(name, data.sample, options), options.seed
        (paths,) = filtered_batches(later, theta, _FEWEST_STATE_PARTICLES, seed)
        return Outlook(paths.means["trend"][:, -1].mean(), _forecast(theta, paths, weights, seed))

    return outlook, convergence


def _heaviest(modes: list[Mode], most_rho: float = 1.0) -> int:
    """Return the index of the mode with the most mass.

    A mode whose ρ is over `most_rho` is passed over, unless the others have next to no mass.
    """
    if not modes:
        return 0
    weights = np.array([mode["share"] for mode in modes], dtype=float)
    rhos = np.array([mode["medians"]["rho"] for mode in modes])
    weights[rhos > most_rho] *= _NEGLIGIBLE_SHARE
    return int(weights.argmax())


def _confined_to_mode(modes: list[Mode], chosen: int, options: Options) -> Options:
    """Return options whose prior of ρ keeps the chains in the `chosen` mode.

    The prior is cut halfway to the neighbouring modes, since a chain can fall into one as it starts.
    """
    if len(modes) < 2:
        return options
    given = options.priors or {}
    rho = {**priors.DEFAULTS["rho"], **given.get("rho", {})}
    centres = np.arctanh([mode["medians"]["rho"] for mode in modes])
    limits = [rho["lower"], *np.tanh((centres[1:] + centres[:-1]) / 2), rho["upper"]]
    rho["lower"], rho["upper"] = limits[chosen : chosen + 2]
    return options._replace(priors={**given, "rho": rho})


def _chains(model: Model, options: Options, modes: list[Mode]) -> tuple[np.ndarray, Convergence]:
    """Run the Hamiltonian chains, starting around the first of `modes` if there is one."""
    near = np.array([modes[0]["medians"][name] for name in model.parameters]) if modes else None
    draws = options.draws or _DRAWS
    longer = 1 if options.draws else _SECOND_TRY
    sizes = HamiltonianSettings(
        chains=options.chains, burn_in=_BURN_IN, draws=draws, duration=_DURATION
    )
    return chains_with_second_try(
        model,
        sizes,
        longer,
        options.seed,
        "chains",
        threads=options.threads,
        near=near,
        progress=options.progress,
    )


def _modes(model: Model, seed: int) -> list[Mode]:
    return find_modes(model, _SEARCH, seed, "modes", weigh=bridge_at_any_length)


def _bind(name: str, sample: Sample, options: Options) -> Model:
    """Bind the model to a sample under the user's options, or say why the sample will not do."""
    papers = priors.DEFAULTS["sigma_psi"]
    own_prior = {**papers, **(options.priors or {}).get("sigma_psi", {})} != papers
    model = Model(
        sample,
        name,
        priors=options.priors,
        initial_log_variance=options.initial_log_variance,
        missing_h4=options.missing_h4,
        lag=options.lag,
        first_gap=0.0 if options.as_published else gap_seen_by_first_survey(sample),
        prior_quarters=None if options.as_published or own_prior else _PRIOR_QUARTERS,
    )
    if model.sticky and np.isnan(sample.forecasts[:-1, -1]).all():
        raise InputError(
            f"{sample.name}, column h4: {name} needs the four-quarter forecast, and "
            "there is none. Add it, or use the model re"
        )
    if np.isnan(model.spreads).all():
        raise InputError(f"{sample.name}: {name} needs surveys in consecutive quarters")
    return model


def _walk(model: Model, theta: np.ndarray, particles: int, options: Options) -> np.ndarray:
    """Draw θ with the paper's sampler. The Hamiltonian draws `theta` take the place of its pilot."""
    chains, draws, size = theta.shape
    positions = model.unconstrain(theta).reshape(-1, size)
    centre, factor = positions.mean(axis=0), np.linalg.cholesky(np.cov(positions.T) * 3 / size)
    steps = draws * _STEPS_PER_DRAW * 3 // 2
    walks = [
        random_walk(model, centre, factor, particles, steps, chain + 1, options.seed)
        for chain in range(chains)
    ]
    with ThreadPoolExecutor(options.threads) as pool:
        kept = pool.map(lambda walk: draw(walk, steps)[::_STEPS_PER_DRAW, :size], walks)
        return model.constrain(np.stack(list(kept)))


def _forecast(theta: np.ndarray, paths: Paths, weights: np.ndarray, seed: int) -> Mixture:
    generator = new_generator(seed, "forecast")
    futures = [predictive_sums(theta, paths, weights, generator) for _ in range(_FUTURES)]
    means, variances = zip(*futures, strict=True)
    return Mixture(np.concatenate(means), np.concatenate(variances))


def _statistics(model: Model, theta: np.ndarray, filtered: Paths) -> pd.DataFrame:
    """Return the rows of Tables 4 and A.1-A.3, and RE's backed-out σ_η."""
    table = StateSummary(model, [filtered], as_published=False).estimates(theta)
    table = table[~table["statistic"].isin(model.parameters)].copy()
    table.loc[table["statistic"] == "sigma_eta", ["lower", "upper", "mcse"]] = np.nan
    return table


def _evidence(model: Model, whole: Model, rows: np.ndarray, seed: int) -> pd.DataFrame:
    """Return the row of the log marginal data density, under the prior of the `whole` model."""
    mdd = bridge_at_any_length(model, spaced(rows[..., POSITION_AND_DENSITY], 4000), seed)
    share = np.log(_rho_mass(model) / _rho_mass(whole))  # to give the mass under the whole prior
    cell = {("3", "ln_mdd"): {"value": mdd.value + share, "mcse": mdd.error}}
    return estimate_rows(model.sample.name, model.name, cell)


def _rho_mass(model: Model) -> float:
    """Return the probability that ρ's normal prior has between its bounds."""
    prior = model.priors[RHO]
    assert isinstance(prior, priors.TruncatedNormal)
    normal = NormalDist(prior.mean, prior.sd)
    return normal.cdf(prior.upper) - normal.cdf(prior.lower)


def _assumptions(model: Model, options: Options) -> Iterator[str]:
    """Yield a sentence on each assumption that a reader should know of."""
    problem, presample = model.problem, model.sample.presample
    if not model.sticky:
        yield (
            "RE does not estimate the trend's volatility: it backs it out with the paper's fixed "
            "gain, which sets σ_η near 0.45 whatever the data. So σ_η has no interval, and the fan "
            "chart's far end rests on that gain."
        )
    elif problem.first_gap:
        level = model.sample.inflation[0] - problem.first_gap
        yield f"The trend starts from a prior centred on the first survey, at {level:.2f}%."
    if model.prior_quarters != model.sample.observations:
        yield (
            f"The prior of σ_ψ is the paper's for {model.prior_quarters} quarters, so that the data "
            "can outweigh it."
        )
    if options.initial_log_variance is not None:
        origin = "were given"
    elif priors.presample_variance(presample) is None:
        origin = "are the defaults, as there is no pre-sample"
    else:
        origin = f"come from the paper's rule, on {presample.size} quarters of earlier prices"
    means = f"{problem.initial_gap:.2f} and {problem.initial_trend:.2f}"
    yield f"The prior means of the gap's and the trend's first log variances, {means}, {origin}."


def _binding_priors(model: Model, theta: np.ndarray) -> Iterator[str]:
    """Warn of the horizons at which the prior, more than the data, sets the survey's error σ_ψ.

    At the mode, (n + shape) σ² is the errors' sum of squares plus a term from the prior. The prior
    binds when that term is a large share.
    """
    bound = []
    for h, answers in enumerate(np.isfinite(model.spreads).sum(axis=0)):
        prior, sigma = model.priors[SIGMA_PSI_1 + h], np.median(theta[..., SIGMA_PSI_1 + h])
        assert isinstance(prior, priors.PowerGamma)
        pull = prior.rate * sigma**prior.power / (answers / -prior.power + prior.shape)
        if answers and pull > _LARGEST_PULL:
            bound.append(f"h{h + 1}")
    if bound:
        yield (
            f"The prior holds up the survey's error σ_ψ for {', '.join(bound)}: the data alone "
            "would put it lower. Read it as an upper bound, or lower the prior's scale_per_quarter."
        )


def _other_modes(modes: list[Mode], theta: np.ndarray) -> tuple[list[str], list[str]]:
    """Return warnings of modes that the chains did not visit, and an objection if they hold most mass."""
    low, median, high = np.quantile(theta[..., RHO], (0.001, 0.5, 0.999))
    others = [mode for mode in modes if not low <= mode["medians"]["rho"] <= high]
    warnings = [
        f"The posterior has another mode, at ρ = {mode['medians']['rho']:.2f}, with "
        f"{_share_in_words(mode['share'])} of the mass. These results describe the one at ρ = {median:.2f}."
        for mode in others
        if mode["share"] > _NOTABLE_SHARE
    ]
    own = 1 - sum(mode["share"] for mode in others)
    objections = []
    if own < 0.5:
        objections.append(f"its mode holds {_share_in_words(own)} of the posterior mass")
    return warnings, objections


def _share_in_words(share: float) -> str:
    if share < 0.01:
        return "under 1%"
    if share > 0.99:
        return "over 99%"
    return f"about {percent(share)}"
