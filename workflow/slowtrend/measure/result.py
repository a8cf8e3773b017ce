"""What `slowtrend.estimate` returns."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from slowtrend.measure.findings import Findings

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Estimate(Findings):
    """One model's posterior on one sample.

    `current`, `paths`, `forecast_in_percent`, `since`, `contributions` and `what_if` are in ordinary
    percent a year. The other rates are in the model's units, which are logs if `logged`.

    Attributes:
        sample: the quarters that were used, after one that only supplies lags; `whole_sample` has
            all that were given.
        prices: how the prices were read; `survey` is the same for the joint model's forecasts.
        draws: (chains, draws) for each parameter.
        estimates: the rows of `estimates.csv`, with each one's Monte Carlo error `mcse`.
        states: filtered, as `quarter, state, median`, the sup-t band `lower, upper`, and
            `pointwise_lower, pointwise_upper`. `smoothed` is the same given the whole sample. The
            sup-t band errs wide.
        forecast: quantiles of inflation in each of the next 12 quarters.
        trend_mixture: (n, T) means and variances of the filtered trend at n posterior draws.
        explanation: the joint model's `news` behind the trend's last move, and its `outliers`.
        convergence: `rhat`, `ess`, `divergences` and whether the chains have `converged`.
        notes: what was done to the data and the priors. `warnings` are reasons for doubt, and
            `objections` are reasons not to quote the current trend at all.
        cautions: those of the `warnings` that bear on the current trend.
        since: the change from an earlier result by source, if one was named.
        contributions: the change in underlying inflation by component, if those were given.
        what_if: under `monthly`, underlying inflation for several values of the next release.
        offsets: under `monthly`, the path of each biased question's offset from the others.
    """

    def plot_trend(self, **overlays: Any) -> "Figure":
        """The filtered and smoothed trend. Takes `recessions` and `long_run_forecast`."""
        from slowtrend.measure import plots

        return plots.trend(self, **overlays)

    def plot_states(self, **overlays: Any) -> "Figure":
        """The gap, the volatilities, and the probability above target. Takes `recessions`."""
        from slowtrend.measure import plots

        return plots.states(self, **overlays)

    def plot_forecast(self) -> "Figure":
        """The fan chart."""
        from slowtrend.measure import plots

        return plots.fan(self)

    def _repr_html_(self) -> str:
        """What a notebook shows: the open part of the briefing."""
        from slowtrend.measure.briefing.gather import briefing_of
        from slowtrend.measure.briefing.page import notebook_cell

        return notebook_cell(briefing_of(self))

    def to_arviz(self) -> Any:
        """The draws as ArviZ's `DataTree`, with the data under `observed_data`."""
        import arviz_base

        columns = dict(zip(("h1", "h2", "h3", "h4"), self.sample.forecasts.T, strict=True))
        observed = {"inflation": self.sample.inflation, **columns}
        return arviz_base.from_dict(
            {"posterior": dict(self.draws), "observed_data": observed},
            coords={"quarter": list(self.sample.quarters)},
            dims={name: ["quarter"] for name in observed},
        )

    def save(self, folder: str | Path, **overlays: Any) -> None:
        """Write the briefing `report.html`, `trend.xlsx`, the CSV files and the charts."""
        from slowtrend.measure import output

        output.save(self, Path(folder), **overlays)
