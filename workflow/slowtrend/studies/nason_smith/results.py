"""Reading a run's folder. Each file is read when first asked for, so a job needs only its own."""

from __future__ import annotations

from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict

import pandas as pd

from slowtrend.common.files import read_json
from slowtrend.common.setting_types import Config
from slowtrend.data.sample import Sample, load_sample
from slowtrend.report.labels import run_name, unconverged
from slowtrend.studies.nason_smith.verdicts.cells import KEY, read_cells
from slowtrend.studies.nason_smith.verdicts.records import Findings

if TYPE_CHECKING:
    from slowtrend.inference.calibration import StoredCalibration
    from slowtrend.models.nason_smith.modes import Mode
    from slowtrend.studies.nason_smith.stages.diagnostics import ChainsDescription
    from slowtrend.studies.nason_smith.stages.draws import Thinning
    from slowtrend.studies.nason_smith.stages.fixed_gain import GainStudy
    from slowtrend.studies.nason_smith.stages.reconstruction import ReconstructionFacts
    from slowtrend.studies.nason_smith.stages.sbc import Uniformity

SAMPLES = ("cpi", "pgdp")
PAPER_RUNS = tuple((sample, model) for sample in SAMPLES for model in ("re", "si"))


class RunSettings(Config):
    """The config and two facts of the run's plan. A job is given only the keys that it reads."""

    simulated: bool
    variants: list[str]  # the sensitivity variants that were run


class MddEstimates(TypedDict, total=False):
    """Each has a `value` and its `error`. All but `bridge` need the particle chains."""

    bridge: dict[str, float]
    geweke: dict[str, float]
    importance: dict[str, float]
    truncations: dict[str, dict[str, float]]
    constants: dict[str, float]


class Results:
    """The files of one run of the main paper."""

    def __init__(self, folder: Path, settings: RunSettings) -> None:
        self.folder, self.settings = folder, settings

    def json(self, name: str) -> Any:
        return read_json(self.folder / f"{name}.json")

    def has(self, name: str) -> bool:
        return (self.folder / f"{name}.json").exists()

    def sample(self, name: str) -> Sample:
        return load_sample(self.folder / "samples" / f"{name}.json")

    def sampler(self, model: str) -> str:
        return "hamiltonian" if model == "si_common" else self.settings["sampler"]

    def states(self, sample: str, model: str) -> pd.DataFrame:
        return pd.read_csv(self.folder / "states" / f"{sample}_{model}.csv")

    def smoothed(self, sample: str) -> pd.DataFrame:
        return pd.read_csv(self.folder / "smoothed" / f"{sample}.csv")

    def variant(self, name: str) -> pd.DataFrame:
        return read_cells(self.folder / "sensitivity" / f"{name}.csv")

    def calibration(self, sample: str, model: str) -> StoredCalibration:
        return self.json(f"calibration/{sample}_{model}")

    def chains(self, sample: str, model: str, sampler: str | None = None) -> ChainsDescription:
        """The entry of `convergence.json`, by default for the sampler that is reported."""
        return self.convergence[f"{sample}_{model}_{sampler or self.sampler(model)}"]

    def warnings(self) -> list[str]:
        """What to print beside a table that rests on the four models' reported chains."""
        return unconverged({run_name(*run): self.chains(*run) for run in PAPER_RUNS})

    def has_run(self, sample: str, model: str, sampler: str) -> bool:
        return f"{sample}_{model}_{sampler}" in self.convergence

    def mdd(self, sample: str, model: str) -> MddEstimates:
        """Every estimate of one model's ln MDD, by the name of the estimator."""
        estimates = MddEstimates()
        for sampler in ("random_walk", "hamiltonian"):
            if self.has_run(sample, model, sampler):
                estimates.update(self.json(f"mdd/{sample}_{model}_{sampler}"))
        return estimates

    def sbc(self, model: str) -> dict[str, Uniformity]:
        """By sampler."""
        return self.json(f"sbc/{model}")

    def cell(self, table: str, sample: str, model: str, statistic: str) -> pd.Series:
        return self._by_key.loc[table, sample, model, statistic]

    def mode_mdd(self, sample: str, model: str) -> pd.Series:
        """The cell that holds the log mass of the reported mode alone."""
        return self.cell("3", sample, model, "ln_mdd_mode" if self.sums_modes else "ln_mdd")

    @property
    def sums_modes(self) -> bool:
        """Whether `ln_mdd` is over all the modes. In a folder of release 0.1.0 it is of one."""
        return "ln_mdd_mode" in self.estimates["statistic"].values

    def reconstruction(self, sample: str, model: str) -> ReconstructionFacts:
        return self.json(f"reconstruction/{sample}_{model}")

    @cached_property
    def reconstructed(self) -> pd.DataFrame:
        """The estimates of the filter that applies ρ twice, for the four models."""
        names = (f"reconstruction/{sample}_{model}.csv" for sample, model in PAPER_RUNS)
        return pd.concat([read_cells(self.folder / name) for name in names], ignore_index=True)

    @cached_property
    def reconstruction_verdicts(self) -> pd.DataFrame:
        return read_cells(self.folder / "reconstruction" / "verdicts.csv")

    def verdict(self, table: str, sample: str, model: str, statistic: str) -> pd.Series:
        return self.verdicts.set_index(KEY).sort_index().loc[table, sample, model, statistic]

    @cached_property
    def estimates(self) -> pd.DataFrame:
        return read_cells(self.folder / "estimates_with_errors.csv")

    @cached_property
    def _by_key(self) -> pd.DataFrame:
        return self.estimates.set_index(KEY).sort_index()

    @cached_property
    def verdicts(self) -> pd.DataFrame:
        return read_cells(self.folder / "verdicts.csv")

    @cached_property
    def findings(self) -> Findings:
        return self.json("findings")

    @property
    def departures(self) -> list[str]:
        """Why the run has no verdict against the authors. Empty if it has one."""
        return self.findings.get("departures", [])

    @cached_property
    def gain_study(self) -> GainStudy:
        return self.json("fixed_gain")

    @cached_property
    def convergence(self) -> dict[str, ChainsDescription]:
        return self.json("convergence")

    @cached_property
    def thinning(self) -> Thinning:
        return self.json("thinning")

    @cached_property
    def modes(self) -> dict[str, dict[str, list[Mode]]]:
        """By sample, then by model."""
        return {sample: self.json(f"modes/{sample}") for sample in SAMPLES}

    @cached_property
    def recessions(self) -> list[list[float]]:
        """The start and the end of each, in decimal years."""
        return self.json("samples/recessions")
