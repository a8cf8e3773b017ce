"""From what was read to what a model is given: seasonal adjustment, the window, and the check."""

from typing import NamedTuple

from slowtrend.data.inputs import Inputs
from slowtrend.data.monthly_inputs import MonthlyInputs
from slowtrend.measure.observed import Observed, observed_in
from slowtrend.measure.screening.screen import Screening, screen
from slowtrend.measure.window import data_for, monthly_data, published_months
from slowtrend.models.interface import Data
from slowtrend.models.trend_models import Listing


class Prepared(NamedTuple):
    """The adjusted inputs, their window as `data` and as `observed`, and what the check found."""

    inputs: Inputs | MonthlyInputs
    data: Data
    observed: tuple[Observed, ...]
    screening: Screening

    @property
    def warnings(self) -> list[str]:
        """All that is in doubt before the fit."""
        found = (doubt.warning for doubt in self.screening.doubts)
        return list(dict.fromkeys([*self.inputs.warnings, *found]))


def prepare(
    model: Listing,
    unadjusted: Inputs | MonthlyInputs,
    seasonal: str = "auto",
    first: str | None = None,
    last: str | None = None,
    *,
    trusted: bool = False,
) -> Prepared:
    """`trusted` says that the user vouched for the values; see `screening.screen.screen`."""

    def window(inputs: Inputs | MonthlyInputs) -> Data:
        if isinstance(inputs, MonthlyInputs):
            return monthly_data(inputs, first, last)
        return data_for(model, inputs, first, last)

    inputs = unadjusted.adjusted(seasonal)
    data = window(inputs)
    observed = observed_in(data, by_month=model.is_monthly, unadjusted=window(unadjusted))
    uncut = observed
    if isinstance(inputs, Inputs):
        if model.needs == "survey":
            data = data._replace(monthly=published_months(inputs, data, seasonal, last))
        if model.needs == "quarterly forecasts":  # whose window ends where prices or forecasts do
            whole = observed_in(Data(inputs.sample), by_month=False)
            end = last.strip().upper() if last else None
            uncut = tuple(series._replace(values=series.values[:end]) for series in whole)
    screening = screen(data.sample.name, observed, data.logged, uncut=uncut, trusted=trusted)
    return Prepared(inputs, data, observed, screening)
