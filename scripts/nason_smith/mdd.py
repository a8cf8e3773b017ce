"""Estimate one model's log marginal data density from one sampler's chains."""

from pathlib import Path

import numpy as np

from slowtrend.common.files import write_json
from slowtrend.common.setting_types import MddSettings, ModelSettings
from slowtrend.inference.chain_file import read_facts
from slowtrend.models.nason_smith.evidence import bridge_estimate, particle_estimates
from slowtrend.runner.jobs import run
from slowtrend.studies.nason_smith.stages.draws import thinned
from slowtrend.studies.nason_smith.stages.job import ModelJob


class Settings(ModelSettings):
    mdd: MddSettings


def main(
    sample: Path, chains: list[Path], thinning: list[Path], settings: Settings, out: Path
) -> None:
    job, facts = ModelJob(sample, settings), read_facts(chains[0])
    model, walked = job.model, facts["sampler"] == "random_walk"
    columns = [*model.parameters, *([] if walked else model.path_coordinates), "log_density"]
    rows = np.concatenate(thinned(chains, columns, thinning))
    result = (
        particle_estimates(model, rows, facts["particles"], settings["mdd"], *job.seed)
        if walked
        else {"bridge": bridge_estimate(model, rows, *job.seed)._asdict()}
    )
    write_json(out, {"sample": model.sample.name, "model": model.name, **result})


if __name__ == "__main__":
    run(main)
