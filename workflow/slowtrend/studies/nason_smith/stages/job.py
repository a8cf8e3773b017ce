"""The model that a job's settings describe, and the facts to store with its chain."""

from pathlib import Path
from types import ModuleType
from typing import Any

from slowtrend.common.code import fingerprint
from slowtrend.common.setting_types import ModelSettings
from slowtrend.data.sample import load_sample
from slowtrend.inference.chain_file import Facts
from slowtrend.models.nason_smith.model import Model


class ModelJob:
    """`seed` is that of `settings`, followed by this model's labels."""

    def __init__(self, sample: Path, settings: ModelSettings) -> None:
        self.model = Model(load_sample(sample), settings["model"], **settings["options"])
        self.label = f"{self.model.sample.name} {self.model.name}"
        self.seed = settings["seed"], self.model.sample.name, self.model.name
        self._settings = settings

    def facts(self, script: str, density: ModuleType, **extra: Any) -> Facts:
        """All that decides a chain's draws, the code of `script` and of `density` included."""
        sample = self.model.sample
        if density.__name__.endswith(".particle") and "sampler" in extra:
            density = self.model.single  # the first release's scripts name its forerunner
        return {
            "sample": sample.name,
            "simulated": sample.simulated,
            "data_checksum": sample.checksum,
            "seed": self._settings["seed"],
            "settings": dict(self._settings),
            "code": fingerprint(Path(script).resolve(), Path(str(density.__file__)).resolve()),
            **extra,
        }
