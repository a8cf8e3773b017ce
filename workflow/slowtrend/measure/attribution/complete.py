"""Adding to an estimate all that needs the fitted model, which is not kept."""

from dataclasses import replace

from slowtrend.errors import InputError
from slowtrend.measure.attribution.components import Split, contributions
from slowtrend.measure.attribution.refilter import Refilter
from slowtrend.measure.attribution.since import changes_since
from slowtrend.measure.attribution.what_if import what_if_table
from slowtrend.measure.prepare import Prepared
from slowtrend.measure.result import Estimate
from slowtrend.measure.saved.snapshot import Snapshot
from slowtrend.measure.screening.screen import objections_to
from slowtrend.models.interface import Posterior


def completed(
    result: Estimate,
    prepared: Prepared,
    posterior: Posterior,
    earlier: Snapshot | None = None,
    split: Split | None = None,
) -> Estimate:
    """Return `result` with the verdict on suspect data, and with what lies behind its headline."""
    refilter = Refilter(posterior.refilter, prepared.data) if posterior.refilter else None
    result = _with_verdict(replace(result, observed=prepared.observed), prepared, refilter)
    if posterior.next_month:
        result = replace(result, what_if=what_if_table(result, posterior.next_month))
    if refilter is None:
        if earlier or split:
            raise InputError(f"the model {result.model} has no `refilter`, which --since needs")
        return result
    if earlier:
        result = replace(result, since=changes_since(earlier, result, refilter))
    if split:
        result = replace(result, contributions=contributions(split, result, refilter))
    return result


def _with_verdict(result: Estimate, prepared: Prepared, refilter: Refilter | None) -> Estimate:
    """Add the check's doubts to the result's own. They go first, since they may explain those."""
    screening = prepared.screening
    doubts = screening.doubts
    if not screening.is_trusted:
        half_widths = {x: (now["upper"] - now["lower"]) / 2 for x, now in result.currents.items()}
        trend_on = refilter.medians if refilter else None
        doubts += objections_to(screening.suspects, prepared.observed, trend_on, half_widths)
    warnings = [*prepared.warnings, *(doubt.warning for doubt in doubts), *result.warnings]
    cautions = [*(doubt.warning for doubt in doubts if doubt.is_current), *result.cautions]
    objections = [*(doubt.objection for doubt in doubts if doubt.objection), *result.objections]
    return replace(
        result,
        warnings=tuple(dict.fromkeys(warnings)),
        cautions=tuple(cautions),
        objections=tuple(objections),
    )
