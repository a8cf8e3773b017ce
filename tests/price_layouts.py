"""Known prices, written out in the shapes that offices use."""

import numpy as np
import pandas as pd

MONTHS = {
    "en": "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec",
    "de": "Januar Februar März April Mai Juni Juli August September Oktober November Dezember",
    "fr": "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
    "es": "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "it": "gen feb mar apr mag giu lug ago set ott nov dic",
    "nl": "jan feb mrt apr mei jun jul aug sep okt nov dec",
}


def monthly_index(seed=0, years=14, start="2001-01", level=3.0, pattern=0.0):
    """`pattern` is the size of a seasonal swing, in percent a year."""
    generator, months = (
        np.random.default_rng(seed),
        pd.period_range(start, periods=12 * years, freq="M"),
    )
    rates = (
        level
        + np.cumsum(generator.normal(0, 0.05, months.size))
        + generator.normal(0, 1.5, months.size)
    )
    rates += pattern * np.sin(np.pi * months.month.to_numpy() / 6)
    return pd.Series(np.round(80 * np.exp(np.cumsum(rates) / 1200), 4), months)


def true_rates(index):
    """By plain loops."""
    means = {
        q: np.mean([x for m, x in index.items() if m.asfreq("Q") == q])
        for q in index.index.asfreq("Q").unique()
    }
    return pd.Series({q: 400 * np.log(means[q] / means[q - 1]) for q in list(means)[1:]})


def layouts(index, language="en"):
    """By name, (rows of cells, the `column` that picks our series)."""
    names, pairs = MONTHS[language].split(), list(index.items())
    years = sorted(set(index.index.year))
    others = {"DE": 1.0, "FR": 1.1, "IT": 1.3}

    def named(month):
        return names[month.month - 1]

    def of_year(year):
        return list(index[index.index.year == year])

    def under_year(year):
        return [[year], *zip(names, of_year(year), strict=True)]

    def dated(year):
        return [[str(month), x] for month, x in pairs if month.year == year]

    mixed = [[y, np.mean(of_year(y))] for y in years]
    mixed += [
        [f"{q.year} Q{q.quarter}", round(x, 1)]
        for q, x in index.groupby(index.index.asfreq("Q")).mean().items()
    ]
    bls = [["CUUR0", m.year, f"M{m.month:02d}", x, ""] for m, x in pairs]
    bls += [["CUUR0", y, part, np.mean(of_year(y)), "A"] for y in years for part in ("M13", "S01")]
    return {
        "one column": ([["when", "anything"], *([f"{m}-01", x] for m, x in pairs)], None),
        "newest first, with notes": (
            [["Consumer prices"], [], ["Period", "CPI", "Codes"], ["Unit", "2015=100", ""]]
            + [[f"{named(m)} {m.year}", x, "A"] for m, x in pairs[::-1]]
            + [[], ["Source: an office"]],
            None,
        ),
        "ids under the headings": (
            [["", "Food", "All items"], ["No. Obs", 9, 9], ["Series ID", "A1", "B2"]]
            + [[f"28/{m.month:02d}/{m.year}", x**1.2, x] for m, x in pairs],
            "B2",
        ),
        "mixed frequencies": (
            [
                ["Title", "CPI INDEX"],
                *mixed,
                *([f"{m.year} {named(m).upper()}", x] for m, x in pairs),
            ],
            None,
        ),
        "years down": (
            [
                ["Series Id:", "CUUR0"],
                ["Year", *names, "Annual"],
                *([y, *of_year(y), 1] for y in years),
            ],
            None,
        ),
        "years across": (
            [
                ["", *years],
                *([name, *index[index.index.month == n]] for n, name in enumerate(names, 1)),
            ],
            None,
        ),
        "the year once": (
            [["", "", "Index"], *([m.year if m.month == 1 else "", named(m), x] for m, x in pairs)],
            None,
        ),
        "dates across": (
            [["unit", "geo", *(f"{m.year}M{m.month:02d}" for m, _ in pairs)]]
            + [
                ["I15", geo, *(f"{x**k} p" if m.month == 5 else x**k for m, x in pairs)]
                for geo, k in others.items()
            ],
            "DE",
        ),
        "long, many countries": (
            [["FREQ", "REF_AREA", "ITEM", "TIME_PERIOD", "OBS_VALUE", "OBS_STATUS", "UNIT_MULT"]]
            + [
                ["M", geo, item, str(m), x ** (k + (item != "CP00")), "AE"[m.month == 3], 0]
                for geo, k in others.items()
                for item in ("CP00", "CP01")
                for m, x in pairs
            ],
            ["CP00", "DE"],
        ),
        "long, with annual averages": (
            [["series_id", "year", "period", "value", "footnote_codes"], *bls],
            None,
        ),
        "a year on its own row": (
            [["Period", "Index"], *(row for y in years for row in under_year(y))],
            None,
        ),
        "the year each June": (
            [["", "Index"]]
            + [
                [f"{named(m)} {m.year}" if m.month == 6 or m == pairs[0][0] else named(m), x]
                for m, x in pairs
            ],
            None,
        ),
        "each date on its own row": (
            [
                ["Prices"],
                *(row for m, x in pairs for row in ([f"{m.year}M{m.month:02d}"], ["Index", x])),
            ],
            None,
        ),
        "a release date first": (
            [["known", "when", "value"], *([f"{m + 1}-13", str(m), x] for m, x in pairs)],
            None,
        ),
        "a time stamp first": (
            [["LAST UPDATE", "geo", "Periodo", "Indice"]]
            + [["17/01/24 11:00:00", "XX", m.strftime("%Y%m"), x] for m, x in pairs],
            None,
        ),
        "October as .1": (
            [["date", "index"], *([m.strftime("%Y.%m").rstrip("0"), x] for m, x in pairs)],
            None,
        ),
        "midnight in UTC": (
            [["date", "index"]]
            + [[f"{m.start_time - pd.Timedelta(hours=2):%Y-%m-%dT%H:%M:%SZ}", x] for m, x in pairs],
            None,
        ),
        "a header on each page": (
            [row for y in years for row in ([["Month", "Index"], ["", "2015=100"], *dated(y)])],
            None,
        ),
        "blocks under one another": (
            [
                ["Prices"],
                ["North"],
                ["date", "Food", "All"],
                *([str(m), x, x**2] for m, x in pairs),
                [],
                ["Nation"],
                ["date", "All", "Food"],
                *([str(m), x, x**3] for m, x in pairs),
            ],
            ["Nation", "All"],
        ),
        "blocks with dates across": (
            [
                ["North", *map(str, index.index)],
                ["All", *(index**2)],
                [],
                ["Nation", *map(str, index.index)],
                ["Food", *(index**3)],
                ["All", *index],
            ],
            ["All", "Nation"],
        ),
        "blocks of years": (
            [
                ["North"],
                ["Year", *names],
                *([y, *np.square(of_year(y))] for y in years),
                ["Nation"],
                ["Year", *names],
                *([y, *of_year(y)] for y in years),
            ],
            "Nation",
        ),
        "two rows of headings": (
            [["", "North", "", "Nation", ""], ["date", "Food", "All", "Food", "All"]]
            + [[str(m), x**2, x**3, x**4, x] for m, x in pairs],
            "Nation, All",
        ),
        "years over months across": (
            [
                ["", *(m.year if m.month == 1 else "" for m, _ in pairs)],
                ["Item", *map(named, index.index)],
                ["Food", *(index**2)],
                ["All items", *index],
            ],
            "all it",
        ),
        "a column by its position": (
            [["date", "", ""], *([str(m), x**2, x] for m, x in pairs)],
            "#3",
        ),
        "R's row names": (
            [["date", "cpi"], *([n, f"{m}-01", x] for n, (m, x) in enumerate(pairs, 1))],
            None,
        ),
        "R's times": (
            [["time", "cpi"], *([f"{m.year + (m.month - 1) / 12:.8g}", x] for m, x in pairs)],
            None,
        ),
        "years last, as floats": (
            [[*names, "Year"], *([*of_year(y), f"{y}.0"] for y in years)],
            None,
        ),
        "Stata's months": ([["date", "cpi"], *([m.ordinal + 120, x] for m, x in pairs)], None),
        "Stata's days": (
            [["date", "cpi"], *([(m.start_time - pd.Timestamp("1960")).days, x] for m, x in pairs)],
            None,
        ),
    }


def write(path, rows, separator=",", comma=False, encoding="utf-8"):
    def cell(value):
        is_number = isinstance(value, float) or str(value).endswith(" p")
        return str(value).replace(".", ",") if comma and is_number else str(value)

    path.write_text("\n".join(separator.join(map(cell, row)) for row in rows), encoding=encoding)
    return path
