"""What a run will do, given its settings and the data at hand. Light enough for a Snakefile."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import ClassVar, NamedTuple, cast

from slowtrend.common.setting_types import (
    Config,
    LatestSampleSettings,
    ModelOptions,
    PilotSizes,
    PriorSettings,
    ReadingSettings,
    SamplerName,
    SampleSettings,
    ScreeningSizes,
    VariantSettings,
)
from slowtrend.common.settings import overlay
from slowtrend.data.downloads.supply import Need, Supply
from slowtrend.data.series import SampleSpec, required_files
from slowtrend.errors import InputError
from slowtrend.models.nason_smith.catalogue import MODELS, prior_key
from slowtrend.report.text import file_stem

_DATA_KEYS = ("vintage", "first", "last", "forecasts", "units")


class _Choices(ReadingSettings, SampleSettings):
    """All that is chosen for one sample, under one variant."""

    priors: PriorSettings


class Run(NamedTuple):
    """One set of chains."""

    sample: str
    model: str
    sampler: SamplerName


def _check_window(key: str, sample: SampleSettings | LatestSampleSettings) -> None:
    first, last = sample.get("first"), sample.get("last")
    if first and last and first > last:
        raise InputError(f"config key {key}: first, {first}, comes after last")


def _check_bounds(key: str, priors: PriorSettings) -> None:
    for name, prior in (("rho", priors.get("rho", {})), ("lambda", priors.get("lambda", {}))):
        if prior.get("lower", -1) >= prior.get("upper", 1):
            raise InputError(f"config key {key}.{name}: lower must be less than upper")


class Plan:
    """Downloads what the paper needs, and falls back on simulated data if it cannot.

    Attributes:
        simulated: whether the paper's own files are out of reach.
        results: the folder for this run. Simulated and real results never share one.
        real_results: the folder of the targets that never simulate.
        variants: the sensitivity variants whose files are at hand.
        recessions: the file of recession dates, if there is one.
        left_out: why each sample that `available` turned down cannot be had.
        unmet_needs: the files that each of those samples needs.
        warnings: lines to show at the start of the run and at its end.
        latest: the last plan made in this process, from which the launcher learns what was run.
        targets: those that the launcher was asked for, which a Snakefile cannot see as it loads.
    """

    latest: ClassVar["Plan | None"] = None
    targets: ClassVar[Sequence[str]] = ()

    def __init__(self, settings: Config, supply: Supply) -> None:
        self.settings, self._supply = settings, supply
        self.warnings: list[str] = []
        self.left_out: dict[str, str] = {}
        self.unmet_needs: dict[str, Sequence[Need]] = {}
        self._check_windows()
        self._check_priors()
        self._check_folders()
        if settings["calibration"]["first"] > settings["calibration"]["most"]:
            raise InputError("config key calibration.first: must not exceed calibration.most")
        if settings["data"]["refresh"]:
            self.warnings += [f"warning: keeping the old copy of {x}" for x in supply.refresh()]
        cause = supply.obtain(need for sample in settings["samples"] for need in self.needs(sample))
        if cause and settings["data"]["if_unavailable"] == "error":
            raise InputError(f"{cause}. Put the files in a folder and set SLOWTREND_DATA to it")
        self.simulated = cause is not None
        self.results = self.real_results = Path("results") / settings["scale"]
        self.simulation_notice = ""
        if self.simulated:
            self.results = Path("results") / f"simulated-{settings['scale']}"
        never_simulates = self.targets and set(self.targets) <= {"latest", "backtest"}
        if self.simulated and not never_simulates:
            self.simulation_notice = (
                f"SIMULATED DATA: {cause}. The main paper is built on samples simulated from the "
                f"model, in {self.results}/, and says nothing about US inflation. For the real "
                "thing, connect, or set SLOWTREND_DATA to a folder with those files."
            )
            self.warnings.insert(0, self.simulation_notice)
        self.recessions = [] if self.simulated else self.optional("USREC.csv")
        self.variants = [
            name for name in settings["sensitivity"]["variants"] if self._can_run(name)
        ]
        Plan.latest = self

    def _check_windows(self) -> None:
        """Refuse a window that ends before it starts. A schema cannot compare two keys."""
        for name, sample in self.settings["samples"].items():
            _check_window(f"samples.{name}", sample)
        for name, latest in self.settings["latest"]["samples"].items():
            _check_window(f"latest.samples.{name}", latest)
        for variant in self.settings["sensitivity"]["variants"]:
            for name in self.variant_samples(variant):
                key = f"sensitivity.variants.{variant} ({name})"
                _check_window(key, self._chosen(name, variant))

    def _check_priors(self) -> None:
        priors = self.settings["priors"]
        _check_bounds("priors", priors)
        for name, variant in self.settings["sensitivity"]["variants"].items():
            changed = overlay(priors, variant.get("priors", {}))
            _check_bounds(f"sensitivity.variants.{name}.priors", changed)

    def _check_folders(self) -> None:
        owners: dict[str, str] = {}
        for name in self.settings["latest"]["samples"]:
            folder = file_stem(name)
            if folder in owners:
                raise InputError(
                    f"config key latest.samples: {owners[folder]!r} and {name!r} would share a folder"
                )
            owners[folder] = name

    def _lacks(self, needs: Iterable[Need], consequence: str) -> str | None:
        """Say why these files cannot be had, and add a warning. Return None if they can."""
        if cause := self._supply.obtain(needs):
            warning = f"warning: {consequence}: {cause}"
            if warning not in self.warnings:
                self.warnings.append(warning)
        return cause

    def available(self, sample: str, needs: Sequence[Need]) -> list[Path] | None:
        """Return a path for each file that a sample needs, downloading it if need be.

        If one cannot be had, return None, and record the cause in `warnings` and `left_out`.
        """
        if cause := self._lacks(needs, f"{sample} is left out"):
            self.left_out[sample] = cause
            self.unmet_needs[sample] = needs
            return None
        return [self._supply.path(*names) for names in needs]

    def optional(
        self, name: str, *alternatives: str, without: str = "the charts do without a file"
    ) -> list[Path]:
        """List the path of a file that a run can do without. If it is missing, warn `without`."""
        names = (name, *alternatives)
        return [] if self._lacks([names], without) else [self._supply.path(*names)]

    def _can_run(self, variant: str) -> bool:
        if self.simulated:  # there are no other files to read, and no other dates
            return not self.rereads_data(variant)
        needs = [need for s in self.variant_samples(variant) for need in self.needs(s, variant)]
        return not self._lacks(needs, f"the sensitivity variant {variant} is left out")

    def _variant(self, name: str | None) -> VariantSettings:
        return self.settings["sensitivity"]["variants"][name] if name else {}

    def variant_samples(self, variant: str) -> list[str]:
        return list(self._variant(variant).get("samples", self.settings["samples"]))

    def _chosen(self, sample: str, variant: str | None) -> _Choices:
        settings = self.settings
        chosen = {**settings["readings"], **settings["samples"][sample]}
        if "first" in self._variant(variant):  # Table 2's values are for the paper's first quarter
            chosen["initial_log_variance"] = None
        return overlay({**chosen, "priors": settings["priors"]}, self._variant(variant))

    def spec(self, sample: str, variant: str | None = None) -> SampleSpec:
        """The argument of `data.build.build_sample`."""
        chosen = self._chosen(sample, variant)
        about_data = {key: value for key, value in chosen.items() if key in _DATA_KEYS}
        return cast(SampleSpec, {"series": sample, **about_data})

    def needs(self, sample: str, variant: str | None = None) -> list[Need]:
        return required_files(self.spec(sample, variant))

    def files(self, sample: str, variant: str | None = None) -> list[Path]:
        needs = [] if self.simulated else self.needs(sample, variant)
        return [self._supply.path(*names) for names in needs]

    def model_options(self, sample: str, model: str, variant: str | None = None) -> ModelOptions:
        """The keywords of `Model`, with nothing in them that this model does not use."""
        chosen, parameters = self._chosen(sample, variant), MODELS[model].parameters
        used = set(map(prior_key, parameters))
        priors = {key: prior for key, prior in chosen["priors"].items() if key in used}
        options = ModelOptions(
            priors=cast(PriorSettings, priors), initial_log_variance=chosen["initial_log_variance"]
        )
        if MODELS[model].sticky:
            options["lag"], options["missing_h4"] = chosen["lag"], chosen["missing_h4"]
        return options

    def sampler(self, model: str) -> SamplerName:
        """The sampler behind a model's reported estimates."""
        return "hamiltonian" if model == "si_common" else self.settings["sampler"]

    def runs(self) -> list[Run]:
        """Every set of chains: those reported, and their checks."""
        walks, hamiltonians = [], []
        for sample in self.settings["samples"]:
            for model in MODELS:
                hamiltonians.append(Run(sample, model, "hamiltonian"))
                if self.sampler(model) == "random_walk":
                    walks.append(Run(sample, model, "random_walk"))
        if self.steps("si_common"):
            walks.append(Run("cpi", "si_common", "random_walk"))
        return [*walks, *hamiltonians]

    def rereads_data(self, variant: str) -> bool:
        return bool(self._variant(variant).keys() & set(_DATA_KEYS))

    def pilot(self, model: str) -> PilotSizes:
        """The pilot's sizes. The paper has none for `si_common`, which gets a small one."""
        given = self.settings["pilot"]

        def capped(size: int, limit: int) -> int:
            if model != "si_common":
                return size
            return min(size, limit) if size else limit  # it cannot do without a warm start

        sizes = PilotSizes(
            warm_start_steps=capped(given["warm_start_steps"], 3000),
            warm_start_particles=given["warm_start_particles"],
            particles=capped(given["particles"], 2000),
            groups=capped(given["groups"], 4),
            steps=capped(given["steps"], 600),
        )
        screening = self.settings.get("screening")
        if screening and screening["enabled"] and model != "si_common":
            sizes["screening"] = ScreeningSizes(
                particles=screening["particles"],
                margin=screening["margin"],
                recheck_every=screening["recheck_every"],
            )
        return sizes

    def steps(self, model: str) -> int:
        """The length of a random-walk chain."""
        if model == "si_common":
            return self.settings["si_common"]["check_steps"]
        return self.settings["random_walk"]["steps"]
