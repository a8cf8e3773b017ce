"""Chart underlying inflation beside the New York Fed's MCT, and measure the distance."""

from pathlib import Path

from slowtrend.measure.fit import estimate
from slowtrend.report.style import save_figure
from slowtrend.runner.jobs import run
from slowtrend.studies import mct


def main(data: Path, out: Path, draws: int = 1000) -> None:
    prices, spending, published = (
        mct.read_table(mct.find(data, name)) for name in (mct.PRICES, mct.SPENDING, mct.PUBLISHED)
    )
    survey = mct.find(data, mct.SURVEY)
    out.mkdir(parents=True, exist_ok=True)
    headline, core = mct.headline_and_core(prices, spending)
    alone = mct.smoothed_underlying(
        estimate(headline, "monthly", core=core, seasonal="none", draws=draws)
    )
    surveyed = mct.smoothed_underlying(
        estimate(
            survey, "monthly", sheet="PCE", prices=headline, core=core, seasonal="none", draws=draws
        )
    )
    series = {
        "prices alone": alone["median"],
        "with the survey": surveyed["median"],
        "the MCT's univariate twin": published["univariate"],
    }
    table = mct.distances(series, published).round(2)
    table.to_csv(out / "distances.csv", index=False)
    save_figure(mct.chart(alone, surveyed, published), out / "mct", formats=("png", "pdf"))
    print(table.to_string(index=False))


if __name__ == "__main__":
    run(main)
