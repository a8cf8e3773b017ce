"""What the study's tables share: labels, the flag on degenerate weights, and rows of results."""

import math
from collections.abc import Iterable, Sequence

from slowtrend.report.exhibit import Below, Row
from slowtrend.report.text import TeX, number_or_dash
from slowtrend.studies.ucsv.exhibits.results import Results

FLAG = "†"
FLAG_WARNING = f"{FLAG} Rests on degenerate importance weights."
SYMBOLS = {
    "sigma_eta": TeX(r"$\sigma_\eta$"),
    "sigma_eps": TeX(r"$\sigma_\varepsilon$"),
    "rho": TeX(r"$\rho_{\eta\varepsilon}$"),
    "phi": TeX(r"$\varphi$"),
    "theta": TeX(r"$\vartheta$"),
    "sigma_eta_1": TeX(r"$\sigma_\eta$, headline's own"),
    "sigma_eps_1": TeX(r"$\sigma_\varepsilon$, headline's own"),
    "phi_eta": TeX(r"$\phi_\eta$"),
    "phi_eps": TeX(r"$\phi_\varepsilon$"),
    "alpha_eta": TeX(r"$\alpha_\eta$"),
    "alpha_eps": TeX(r"$\alpha_\varepsilon$"),
}
RESIDUAL_TESTS = {
    "normality": "Normality",
    "ljung_box": "Ljung–Box",
    "heteroskedasticity": "Heteroskedasticity",
}


def flagged(text: str, degenerate: bool) -> str:
    return text + FLAG if degenerate else text


def warnings_for(flags: Iterable[bool]) -> list[str]:
    return [FLAG_WARNING] if any(flags) else []


def shown(value: float, digits: int = 2, brackets: str = "") -> str:
    """A cell. One in brackets is left empty if there is no value, and any other gets a dash."""
    text = "∞" if value == math.inf else number_or_dash(value, digits)
    if not brackets:
        return text
    return "" if math.isnan(value) else brackets[0] + text + brackets[1]


def rows_of(
    results: Results,
    label: str,
    keys: Sequence[tuple[str, str, str]],
    digits: int = 2,
    error: str = "",
) -> list[Row]:
    """Our values, and below them any errors (statistic + `error`) and published values."""
    rows: list[Row] = [[label, *(shown(results[key], digits) for key in keys)]]
    errors = [shown(results[t, m, s + error], digits, "()") for t, m, s in keys] if error else []
    published = [shown(results.published(*key), digits, "[]") for key in keys]
    return rows + [Below(["", *cells]) for cells in (errors, published) if any(cells)]
