"""UCSV on a user's file, as release 0.1.0 offered it. New code calls `slowtrend.estimate`."""

from pathlib import Path

from slowtrend.measure.fit import estimate
from slowtrend.models.trend_models import FILES
from slowtrend.report.destination import check_destination
from slowtrend.studies.ucsv.estimator.estimation import Effort

# The model that release 0.1.0 fitted here, and how hard, for programs that fit it themselves.
MODEL = "UCSV-SW"
EFFORT = Effort(draws=1000, temperatures=32)


def estimate_file(
    path: Path | str,
    out: Path,
    *,
    seed: int = 1,
    first_quarter: str | None = None,
    name: str | None = None,
    sheet: str | None = None,
    check_units: bool = True,
) -> str:
    """Save the estimate in the folder `out`, and return the latest trend in a sentence."""
    check_destination(out, FILES, Path(path))
    result = estimate(
        path,
        "ucsv",
        seed=seed,
        first_quarter=first_quarter,
        name=name,
        sheet=sheet,
        check_units=check_units,
    )
    result.save(out)
    return repr(result)
