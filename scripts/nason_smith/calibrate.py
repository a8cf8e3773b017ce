"""Choose the number of particles at the pilot's mean."""

from pathlib import Path

from slowtrend.common.files import write_json
from slowtrend.common.setting_types import CalibrationSettings, ModelSettings
from slowtrend.inference.calibration import calibrate
from slowtrend.inference.chain_file import read_chain, read_facts
from slowtrend.inference.progress import say
from slowtrend.inference.screening import screening_record
from slowtrend.numerics.streams import new_stream
from slowtrend.runner.jobs import run
from slowtrend.studies.nason_smith.stages.job import ModelJob


class Settings(ModelSettings):
    calibration: CalibrationSettings


def main(sample: Path, pilot: Path, settings: Settings, out: Path) -> None:
    job = ModelJob(sample, settings)
    model = job.model
    mean = read_chain(pilot, model.parameters).mean(axis=0)
    stream = new_stream(*job.seed, "calibration")
    result = calibrate(
        lambda particles: model.single.log_likelihood(
            mean, model.with_particles(particles), stream
        ),
        **settings["calibration"],
    )
    miss = "" if result.met else "; warning: that misses the target, so raise calibration.most"
    say(f"{job.label}: {result.particles} particles give an sd of {result.sds[-1]:.2f}{miss}")
    state = read_facts(pilot)["state"]
    screening = screening_record(state)
    if screening and screening["wrong"]:
        say(
            f"warning: {job.label}: screening turned down {screening['wrong']} of the "
            f"{screening['rechecked']} rechecked proposals wrongly, so raise screening.margin"
        )
    from_pilot = {
        "pilot_mean": mean,
        "proposal_factor": state["factor"],
        "pilot_acceptance": read_chain(pilot, ["accepted"]).mean(),
        "screening": screening,
    }
    write_json(out, result._asdict() | from_pilot)


if __name__ == "__main__":
    run(main)
