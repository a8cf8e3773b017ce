import pandas as pd
import pytest

from slowtrend.data.quarterly import read_quarterly
from slowtrend.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::slowtrend.errors.InputWarning")
PERIODS = pd.period_range("1968Q3", periods=15, freq="Q")


def read(dates):
    """The quarter of each date, in the order given."""
    table = read_quarterly(pd.DataFrame({"date": list(dates), "x": 2.5}), ["x"], minimum=1)
    by_row = dict(zip(table.rows, table.quarters, strict=True))
    return [by_row[row] for row in sorted(by_row)]


@pytest.mark.parametrize(
    "form",
    [
        *("{y}Q{q}", "{y}q{q}", "{y}:Q{q}", "{y}-Q{q}", "{y} Q{q}", "Q{q} {y}", "Q{q}-{y}"),
        *("{q}Q{y}", "{q}Q{start:%y}", "{y}T{q}", "{y}:0{q}", "{y}:{q}", "{y}.{q}", "{y}{q}"),
        *("{y}0{q}", "{q}/{y}", "{y}:{roman}", "{decimal}", "{serial}", "{start:%Y-%m}"),
        *("{start:%Y:%m}", "{start:%YM%m}", "{end:%Y-%m}", "{start:%Y-%m-%d}", "{end:%Y%m%d}"),
        *("{start:%m/%d/%Y}", "{start:%d/%m/%Y}", "{end:%d.%m.%Y}", "{end:%m/%d/%y}"),
        *("{start:%b-%y}", "{start:%B %Y}", "{start:%d-%b-%Y}", "{end:%B %d, %Y}"),
        *("{start:%Y-%m-%d %H:%M:%S}", "{end:%Y-%m-%dT%H:%M:%S}+01:00"),
    ],
)
@pytest.mark.parametrize("order", [1, -1])
def test_every_spelling_gives_the_same_quarters(form, order):
    dates = [
        form.format(
            y=p.year,
            q=p.quarter,
            roman=("I", "II", "III", "IV")[p.quarter - 1],
            decimal=p.year + (p.quarter - 1) / 4,
            serial=(p.start_time - pd.Timestamp("1899-12-30")).days,
            start=p.start_time,
            end=p.end_time,
        )
        for p in PERIODS[::order]
    ]
    assert read(dates) == list(map(str, PERIODS[::order]))


@pytest.mark.parametrize("form", ["%Y:%m", "%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%b %Y", "%Y%m"])
def test_months_are_refused(form):
    with pytest.raises(InputError, match=r"row 2: .* monthly"):
        read(pd.date_range("1981-01", periods=28, freq="MS").strftime(form))


@pytest.mark.parametrize(
    ("dates", "cause"),
    [
        (["1981Q1", "1981Q2", "1981Q2"], "row 3: duplicate quarter: 1981Q2 is also in row 2"),
        (["1981:02", "1981:03", "1981:04", "1981:04", "1982:01"], "row 4: duplicate"),
        (["1981Q3", "1981Q4", "1981Q5"], "row 3: '1981Q5' is not a date"),
        (["1981-11-30", "1982-02-30"], "row 2: '1982-02-30' is not a date"),
        (["1981Q1", "", "1981Q3"], "row 2: has values but no date"),
        (["1981", "1982", "1983"], "row 2: .* annual"),
        (["1981Q1", "1891Q2", "1981Q3", "1981Q4"], "row 2: .* mistyped"),
        (["1981Q1", "1981Q2", "1981Q3", "2081Q4"], "row 4: .* mistyped"),
        (["01/04/1981", "04/01/1981"], "row 1: .* has two readings"),
    ],
)
def test_refusals(dates, cause):
    with pytest.raises(InputError, match=cause):
        read(dates)
