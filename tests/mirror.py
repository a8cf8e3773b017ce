"""A stand-in for the publishers on the loopback interface, made from the real-data folder.

That folder also holds extracts that nobody serves, and they can hide a target that no user could
build. So the mirror has only files that a publisher serves, under the names and in the layouts
that it uses, and with its gaps. Where the folder has only an extract, the file is rebuilt from it.

    python tests/mirror.py ./reproduce everything --config 'data={mirror: "MIRROR"}'

runs a command with no data folder, and with the mirror's address in place of the word MIRROR.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import threading
import zipfile
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import numpy as np
import pandas as pd

AS_SERVED = ("*.xlsx", "*.csv", "gdp/GD?.csv")  # patterns in the folder
# ALFRED's vintages of these are reported to be blank in 1960, and the first of them still in 1988.
BLANK_IN_EARLY_YEARS = ("PCENDC96", "PCESC96", "PCEDGC96")


def fill(folder, data):
    """Write the publishers' files into `folder`, from the real-data folder `data`."""
    for pattern in AS_SERVED:
        for file in data.glob(pattern):
            shutil.copy(file, folder)
    for file in data.glob("dsge/today/*.csv"):
        (_, values), *_ = read(file).items()
        write_fred(values, file.stem, folder / file.name)
    write_vintage(
        read(data / "gdp/gdp_gdi_2007-09.csv").drop(columns="GDI_derived"), "2007-09-18", folder
    )
    monthly = read(data / "dsge/fred_monthly_2007-09.csv")
    monthly.loc[:"1989", list(BLANK_IN_EARLY_YEARS)] = np.nan
    write_vintage(monthly, "2007-09-01", folder)
    write_vintage(read(data / "dsge/fred_quarterly_2007-09.csv"), "2007-09-01", folder)
    write_national_accounts(data / "pce", folder / "NipaDataQ.txt")
    write_euro_area(data / "euro_area", folder)


def read(file):
    """A table whose first column has days, months or quarters, by the day on which each begins."""
    table = pd.read_csv(file, index_col=0)
    return table.set_axis([pd.Period(label).start_time for label in table.index])


def write_fred(values, heading, file):
    values.rename(heading).to_csv(file, index_label="observation_date")


def write_vintage(table, date, folder):
    for series, values in table.items():
        heading = f"{series}_{date.replace('-', '')}"
        write_fred(values[: values.last_valid_index()], heading, folder / f"{series}_{date}.csv")


def write_national_accounts(pce, file):
    """BEA's series. The extract splits two of them, which are put together again here."""
    prices = read(pce / "pce17_price_q_202310.csv").drop(columns="PCE")
    monthly = read(pce / "pce17_spending_m_202310.csv").set_axis(prices.columns, axis=1)
    spending = monthly.resample("QS").mean().loc[prices.index]
    series = dict(prices.filter(regex="RG$").items())
    series["DGOERC"] = spending["DGOERG"]
    for stem, parts in (("DHUT", ["pce_hu_xes", "pce_hu_es"]), ("DNRG", ["DGOERG", "pce_hu_es"])):
        total = spending[parts].sum(axis=1)
        weights = spending[parts].div(total, axis=0).rolling(2).mean()
        growth = (weights * np.log(prices[parts]).diff()).sum(axis=1)
        series[f"{stem}RC"], series[f"{stem}RG"] = total, 10 * np.exp(growth.cumsum())
    lines = ["%SeriesCode,Period,Value"]
    for code, values in series.items():
        lines += [f'{code},{day.to_period("Q")},"{value:,.3f}"' for day, value in values.items()]
    file.write_text("\n".join([*lines, ""]), newline="\r\n")


def write_euro_area(source, folder):
    with zipfile.ZipFile(folder / "SPF_individual_forecasts_by_round.zip", "w") as archive:
        for file in sorted(source.glob("rounds/*.csv")):
            archive.write(file, file.name)
    headline = read(source / "ecb_hicp_euro_area_monthly.csv")["hicp_sa_ecb"]
    write_ecb(headline, "HICP.M.U2.Y.000000.4F0.INX", folder / "ecb_hicp_adjusted.csv")
    older = pd.read_csv(source / "ecb_sdw_SDWINFTRM_2022.csv", index_col=0, skiprows=[0, 2, 3, 4])
    core = older["ICP.M.U2.Y.XEF000.3.INX"].set_axis(pd.to_datetime(older.index, format="%Y%b"))
    write_ecb(
        core.sort_index(), "HICP.M.U2.Y.XEF000.4F0.INX", folder / "ecb_core_hicp_adjusted.csv"
    )
    shutil.copy(source / "CP0000EZ19M086NEST.csv", folder)


def write_ecb(values, key, file):
    values = values.dropna()
    table = {"KEY": key, "FREQ": "M", "TIME_PERIOD": values.index.strftime("%Y-%m")}
    pd.DataFrame(table | {"OBS_VALUE": values.to_numpy(), "OBS_STATUS": "A"}).to_csv(
        file, index=False
    )


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *message):
        pass


@contextmanager
def serving(folder):
    """Serve a folder's files, and give the address."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def users_environment():
    """Ours, but with no data folder and with downloads allowed."""
    hidden = ("SLOWTREND_DATA", "SLOWTREND_OFFLINE")
    kept = {name: value for name, value in os.environ.items() if name not in hidden}
    return kept | {"no_proxy": "127.0.0.1"}


def main(command):
    if not any("MIRROR" in word for word in command):
        sys.exit("error: the command must name MIRROR, or it would download from the publishers")
    with tempfile.TemporaryDirectory() as folder:
        fill(Path(folder), Path(os.environ["SLOWTREND_DATA"]))
        with serving(folder) as address:
            words = [word.replace("MIRROR", address) for word in command]
            return subprocess.run(words, env=users_environment()).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
