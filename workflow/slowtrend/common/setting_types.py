"""The config's sections as types. `config.yaml` says what each key means.

They mirror `workflow/schemas/replication.yaml`, and `tests/test_setting_types.py` holds them to
it. A study's section has its type in the `setting_types.py` of the study's own folder.
"""

from typing import Literal, NotRequired, TypedDict

SamplerName = Literal["random_walk", "hamiltonian"]
Forecasts = Literal["mean", "median"]
Units = Literal["log", "compounded"]
Lag = Literal["next", "same"]
MissingH4 = Literal["forecast", "skip"]


class DataSettings(TypedDict):
    dir: str | None
    cache: str
    refresh: bool
    mirror: str | None
    timeout: float
    retries: int
    if_unavailable: Literal["simulate", "error"]


class SampleSettings(TypedDict):
    vintage: str
    first: str
    last: str
    initial_log_variance: list[float]


class ReadingSettings(TypedDict):
    forecasts: Forecasts
    units: Units
    lag: Lag
    missing_h4: MissingH4


class TruncatedNormalSettings(TypedDict, total=False):
    mean: float
    sd: float
    lower: float
    upper: float


class ChiSettings(TypedDict, total=False):
    degrees: float
    scale: float


class InverseGammaSettings(TypedDict, total=False):
    shape_per_quarter: float
    scale_per_quarter: float
    applies_to: Literal["sd", "variance"]


PriorSettings = TypedDict(  # not a class, because `lambda` is a keyword
    "PriorSettings",
    {
        "rho": TruncatedNormalSettings,
        "lambda": TruncatedNormalSettings,
        "sigma_v": ChiSettings,
        "sigma_eta": ChiSettings,
        "sigma_psi": InverseGammaSettings,
    },
    total=False,
)


class ScreeningSizes(TypedDict):
    """The part of `screening` that a pilot is given, if it is screened."""

    particles: list[int]
    margin: float
    recheck_every: int


class ScreeningSettings(ScreeningSizes):
    enabled: bool


class PilotCounts(TypedDict):
    """The counts of steps and particles, which the config and a pilot's job both hold."""

    warm_start_steps: int
    warm_start_particles: int
    particles: int
    groups: int
    steps: int


class PilotSizes(PilotCounts):
    """What a pilot's job is given."""

    screening: NotRequired[ScreeningSizes]


class PilotSettings(PilotCounts):
    from_hamiltonian: list[Literal["re", "si", "si_common"]]
    threads: int


class CalibrationSettings(TypedDict):
    target_sd: float
    first: int
    most: int
    growth: float
    replications: int


class RandomWalkSettings(TypedDict):
    chains: int
    steps: int


class HamiltonianTuning(TypedDict):
    """What one Hamiltonian sampler needs to start."""

    burn_in: int
    duration: float


class HamiltonianSettings(HamiltonianTuning):
    chains: int
    draws: int


class ThinningSettings(TypedDict):
    cost_ratio: float


class MddSettings(TypedDict):
    truncation: float
    other_truncations: list[float]
    importance_draws: int
    importance_particle_multiple: int


class StateSettings(TypedDict):
    draws: int | None
    coverage: float


class ModeSettings(TypedDict):
    starts: int
    burn_in: int
    draws: int


class SiCommonSettings(TypedDict):
    check_steps: int
    state_particles: int
    state_draws: int


class VariantSettings(TypedDict, total=False):
    title: str
    forecasts: Forecasts
    units: Units
    lag: Lag
    missing_h4: MissingH4
    vintage: str
    first: str
    last: str
    priors: PriorSettings
    samples: list[str]


class SensitivitySettings(TypedDict):
    chains: int
    draws: int
    second_try: int
    state_draws: int
    variants: dict[str, VariantSettings]


class ReconstructionSettings(TypedDict):
    chains: int
    draws: int
    second_try: int
    state_draws: int


class SbcSettings(TypedDict):
    data_sets: int
    quarters: int
    particles: int
    steps: int
    ranks: int


class CheckSettings(TypedDict):
    all_medians_within: float
    most_medians_within: float
    most_medians: int
    acf_within: float
    acf_share: float
    thinning: bool


class BenchmarkSettings(TypedDict):
    python: str | None
    steps: int


class LatestSampleSettings(TypedDict, total=False):
    series: str
    file: str
    prices: str
    column: str
    values: str
    core: str
    core_column: str
    biased: list[str]
    seasonal: str
    horizons: dict[str, str]
    target: float
    models: list[str]
    first_quarter: str
    sheet: str
    first: str
    last: str
    initial_log_variance: list[float]


class LatestSettings(TypedDict):
    samples: dict[str, LatestSampleSettings]
    models: list[str]
    monthly_first: NotRequired[str]
    sampler: SamplerName
    draws: int | None
    target: float | None


class Config(TypedDict):
    """What `settings.load_settings` returns, less the studies' sections."""

    scale: str
    seed: int
    data: DataSettings
    samples: dict[str, SampleSettings]
    readings: ReadingSettings
    priors: PriorSettings
    sampler: SamplerName
    checkpoint_seconds: float
    pilot: PilotSettings
    screening: ScreeningSettings
    calibration: CalibrationSettings
    random_walk: RandomWalkSettings
    hamiltonian: HamiltonianSettings
    thinning: ThinningSettings
    mdd: MddSettings
    states: StateSettings
    modes: ModeSettings
    si_common: SiCommonSettings
    sensitivity: SensitivitySettings
    reconstruction: ReconstructionSettings
    sbc: SbcSettings
    check: CheckSettings
    benchmark: BenchmarkSettings
    latest: LatestSettings


class ModelOptions(TypedDict, total=False):
    """The keywords of `models.nason_smith.model.Model` that a config decides."""

    priors: PriorSettings
    initial_log_variance: list[float] | None
    lag: Lag
    missing_h4: MissingH4


class ModelSettings(TypedDict):
    """What every job on one model is given."""

    model: str
    options: ModelOptions
    seed: int
