"""Where each publisher's file lives, and how to get it. Light enough for the Snakefile."""

import csv
import filecmp
import hashlib
import http.client
import os
import re
import shutil
import ssl
import time
import urllib.error
import urllib.request
import zipfile
import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TypedDict

import certifi

from slowtrend.common.files import replacing
from slowtrend.errors import InputError

_PHILADELPHIA = "https://www.philadelphiafed.org/-/media/FRBP/Assets/Surveys-And-Data"
_SURVEY = f"{_PHILADELPHIA}/survey-of-professional-forecasters"
_SPF = "Federal Reserve Bank of Philadelphia, Survey of Professional Forecasters"
_ECB_SPF = "European Central Bank, Survey of Professional Forecasters"
_ADJUSTED_HICP, _ADJUSTED_CORE_HICP = "ecb_hicp_adjusted.csv", "ecb_core_hicp_adjusted.csv"
_ALFRED_NAME = r"([A-Z0-9]+)_(\d{4}-\d\d-\d\d)\.csv"

ROUNDS = "rounds"  # stands for a folder of the ECB survey's round files, whatever it is called
_ROUND_FILES = "[12][0-9][0-9][0-9]Q[1-4].csv"

# The pattern of a file's name, its address ({0} is the name, {1}... the groups), its publisher.
_SOURCES = (
    (r"(?:Mean|Median)_\w+_Level\.xlsx", _SURVEY + "/data-files/files/{0}", _SPF),
    (r"(?:mean|median)(?:Level|Growth)\.xlsx", _SURVEY + "/historical-data/{0}", _SPF),
    (
        r"(?:cpiQvMd|pQvQd)\.xlsx",
        _PHILADELPHIA + "/real-time-data/data-files/xlsx/{0}",
        "Federal Reserve Bank of Philadelphia, Real-Time Data Set for Macroeconomists",
    ),
    (
        _ALFRED_NAME,
        "https://alfred.stlouisfed.org/graph/alfredgraph.csv?id={1}&vintage_date={2}",
        "Federal Reserve Bank of St. Louis, ALFRED",
    ),
    (
        r"([A-Z0-9]+)\.csv",
        "https://fred.stlouisfed.org/graph/fredgraph.csv?id={1}",
        "Federal Reserve Bank of St. Louis, FRED",
    ),
    (
        r"NipaDataQ\.txt",
        "https://apps.bea.gov/national/Release/TXT/{0}",
        "U.S. Bureau of Economic Analysis",
    ),
    (
        r"SPF_individual_forecasts(?:_by_round)?\.zip",
        "https://www.ecb.europa.eu/stats/prices/indic/forecast/shared/files/{0}",
        _ECB_SPF,
    ),
    (
        re.escape(_ADJUSTED_HICP),
        "https://data-api.ecb.europa.eu/service/data/HICP/M.U2.Y.000000.4F0.INX?format=csvdata",
        "European Central Bank, ECB Data Portal",
    ),
    (
        re.escape(_ADJUSTED_CORE_HICP),
        "https://data-api.ecb.europa.eu/service/data/HICP/M.U2.Y.XEF000.4F0.INX?format=csvdata",
        "European Central Bank, ECB Data Portal",
    ),
)

MAX_DOWNLOAD_BYTES = 256 * 2**20
FIRST_PAUSE_SECONDS = 1.0
_DEADLINE_IN_TIMEOUTS = 10  # ends a transfer that trickles without ever falling silent
_WORTH_RETRYING = (408, 425, 429)  # besides every 5xx


class DataUnavailable(InputError):
    """A publisher's file could not be downloaded. The message gives the cause."""

    def __init__(self, message: str = "", reason: str = "") -> None:
        super().__init__(message)
        self.reason = reason  # the cause alone, without the file or its address


class Unreachable(DataUnavailable):
    """The server gave no answer at all, so its other files are not worth asking for."""


class _BadDownload(Exception):
    """The server answered, but not with the whole file."""


@dataclass(frozen=True)
class Source:
    name: str
    url: str
    publisher: str


class Provenance(TypedDict):
    """What a data editor asks about a file. `url` and `publisher` are empty for a user's own."""

    file: str
    url: str
    publisher: str
    sha256: str
    bytes: int


def known_source(name: str) -> Source | None:
    """The address and publisher of a file, or None if no publisher has one of this name."""
    for pattern, url, publisher in _SOURCES:
        match = re.fullmatch(pattern, name, re.ASCII)
        if match:
            return Source(name, url.format(name, *match.groups()), publisher)
    return None


def source(name: str) -> Source:
    """The address and publisher of a file, from its name."""
    known = known_source(name)
    if known:
        return known
    raise InputError(
        f"{name}: no publisher serves a file of this name. Known forms: Mean_CPI_Level.xlsx, "
        "meanGrowth.xlsx, cpiQvMd.xlsx, pQvQd.xlsx, GDP.csv, GDP_2007-09-27.csv, NipaDataQ.txt"
    )


def address(name: str, mirror: str | None = None) -> str:
    """Where to download a file: from its publisher, or as `<mirror>/<name>`."""
    url = source(name).url
    if mirror and not mirror.startswith(("http://", "https://")):
        raise InputError(f"the mirror {mirror!r} must start with http:// or https://")
    return f"{mirror.rstrip('/')}/{name}" if mirror else url


def vintage_in_name(name: str) -> str | None:
    """The date in the name of an ALFRED file, such as GDP_2007-09-18.csv."""
    match = re.fullmatch(_ALFRED_NAME, name, re.ASCII)
    return match[2] if match else None


def locate(name: str, folder: Path | None, cache: Path) -> Path | None:
    """The file in `folder`, else in one of its immediate subfolders, else in `cache`.

    `ROUNDS` finds the ECB's round files, in one of those places or a folder inside it.
    """
    places = [cache]
    if folder is not None and folder.is_dir():
        inside = (path for path in folder.iterdir() if os.access(path, os.X_OK))
        places = [folder, *sorted(inside), cache]
    if name == ROUNDS:
        return _folder_of_rounds(places)
    for place in places:
        if (place / name).is_file():
            return place / name
    return None


def _folder_of_rounds(places: Iterable[Path]) -> Path | None:
    for place in places:
        for file in [*sorted(place.glob(_ROUND_FILES)), *sorted(place.glob(f"*/{_ROUND_FILES}"))]:
            if _is_round(file):
                return file.parent
    return None


def _is_round(file: Path) -> bool:
    with file.open("rb") as content:
        return b"INFLATION EXPECTATIONS" in content.read(200)


def files_in(paths: Iterable[Path]) -> list[Path]:
    """The paths, with a folder of rounds replaced by its files, whose edits its date would hide."""
    files = []
    for path in paths:
        files += sorted(path.glob(_ROUND_FILES)) if path.is_dir() else [path]
    return files


def offline() -> bool:
    """Whether SLOWTREND_OFFLINE forbids connections."""
    return os.environ.get("SLOWTREND_OFFLINE", "").strip().lower() not in ("", "0", "false", "no")


def fetch(
    name: str, cache: Path, *, timeout: float = 30, retries: int = 2, mirror: str | None = None
) -> Path:
    """Download a file to `cache / name`. A copy already there is replaced only by a sound one.

    Args:
        timeout: seconds of silence after which an attempt fails.
        retries: further attempts after the first, with pauses of 1, 2, 4... seconds.
        mirror: a base URL that serves the file as `<mirror>/<name>`, in the publisher's place.
    """
    url, target = address(name, mirror), cache / name
    if offline():
        reason = "SLOWTREND_OFFLINE is set"
        raise DataUnavailable(f"{name}: not downloaded, because {reason}", reason)
    attempts = 0
    while True:
        attempts += 1
        try:
            with replacing(target) as scratch:
                _download(url, scratch, timeout)
                _check(name, scratch)
                if target.is_file() and filecmp.cmp(scratch, target, shallow=False):
                    shutil.copystat(target, scratch)  # a newer date would rerun all that reads it
            return target
        except (OSError, ValueError, csv.Error, http.client.HTTPException, _BadDownload) as error:
            if attempts > retries or _is_final(error):
                kind = Unreachable if _is_silence(error) else DataUnavailable
                cause = _cause(error)
                message = f"{name}: could not download {url} ({cause}; attempts: {attempts})"
                raise kind(message, cause) from None
        time.sleep(FIRST_PAUSE_SECONDS * 2 ** (attempts - 1))


def provenance(path: Path) -> Provenance:
    """The source and checksum of a file, or of a folder of rounds, read one file after another."""
    known = known_source(path.name) or Source(path.name, "", _ECB_SPF if path.is_dir() else "")
    content = b"".join(file.read_bytes() for file in files_in([path]))
    return {
        "file": path.name,
        "url": known.url,
        "publisher": known.publisher,
        "sha256": hashlib.sha256(content).hexdigest(),
        "bytes": len(content),
    }


def _is_final(error: Exception) -> bool:
    """Whether trying again would give the same failure."""
    if isinstance(error, urllib.error.HTTPError):
        return error.code < 500 and error.code not in _WORTH_RETRYING
    return isinstance(error, PermissionError | ValueError)


def _is_silence(error: Exception) -> bool:
    """Whether the server gave no answer at all, not even a refusal."""
    no_answer = isinstance(error, urllib.error.URLError | TimeoutError)
    return no_answer and not isinstance(error, urllib.error.HTTPError)


def _cause(error: Exception) -> str:
    if isinstance(error, urllib.error.HTTPError):
        return f"HTTP {error.code} {error.reason}"
    if isinstance(error, http.client.IncompleteRead):
        return "the transfer was cut short"
    return str(error.reason if isinstance(error, urllib.error.URLError) else error)


def _download(url: str, target: Path, timeout: float) -> None:
    deadline = time.monotonic() + _DEADLINE_IN_TIMEOUTS * timeout
    # urllib's own user agent stays: FRED hangs on one that looks like a browser's.
    response = urllib.request.urlopen(url, timeout=timeout, context=_tls_context())
    with response, target.open("wb") as file:
        while chunk := response.read1(2**16):
            file.write(chunk)
            if file.tell() > MAX_DOWNLOAD_BYTES:
                raise ValueError(f"the file is larger than {MAX_DOWNLOAD_BYTES // 2**20} MB")
            if time.monotonic() > deadline:
                raise _BadDownload("the transfer was too slow")
        promised = response.headers.get("Content-Length", "")
        if promised.isdigit() and file.tell() < int(promised):
            raise _BadDownload(f"the transfer was cut short at {file.tell()} of {promised} bytes")
    with target.open("rb") as file:
        start = file.read(1024).removeprefix(b"\xef\xbb\xbf").lstrip()
    if not start:
        raise _BadDownload("the reply was empty")
    if start.startswith(b"<"):
        raise _BadDownload("the reply was a web page, not the file")


def _tls_context() -> ssl.SSLContext:
    """urllib's own settings, with certifi's authorities as well as the system's.

    python.org's Python for macOS comes with no authorities. Given any context, urllib leaves out
    two parts of its usual handshake, and FRED is reported to stall on an unusual one.
    """
    context = ssl.create_default_context()
    context.load_verify_locations(certifi.where())
    context.set_alpn_protocols(["http/1.1"])
    if context.post_handshake_auth is not None:  # None where OpenSSL lacks it
        context.post_handshake_auth = True
    return context


def _check(name: str, path: Path) -> None:
    """Refuse a download that is not the whole of the file called `name`."""
    if name.endswith(".xlsx"):
        _check_archive(path, r"xl/workbook\.xml", "workbook")
    elif name.endswith(".zip"):
        _check_archive(path, r"(.*/)?\d{4}Q[1-4]\.csv", "archive of survey rounds")
    elif name in (_ADJUSTED_HICP, _ADJUSTED_CORE_HICP):
        _check_observations(path)
    else:
        _check_csv(name, path)


def _check_archive(path: Path, member: str, kind: str) -> None:
    try:
        with zipfile.ZipFile(path) as archive:
            whole = (
                any(re.fullmatch(member, name) for name in archive.namelist())
                and sum(part.file_size for part in archive.infolist()) <= MAX_DOWNLOAD_BYTES
                and archive.testzip() is None
            )
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        whole = False
    if not whole:
        raise _BadDownload(f"the reply was not a complete {kind}")


def _check_observations(path: Path) -> None:
    """The ECB's layout: a row for each month, with its date and value among many attributes."""
    header, *rows = csv.reader(path.read_text("utf-8-sig", "replace").strip().splitlines())
    if not {"TIME_PERIOD", "OBS_VALUE"} <= set(header) or not rows or len(rows[-1]) < len(header):
        raise _BadDownload("the reply was not a complete CSV file of observations")


def _check_csv(name: str, path: Path) -> None:
    lines = path.read_bytes().strip().splitlines()
    commas = lines[0].count(b",")
    dated = re.search(rb"\d{4}(-\d\d-\d\d|Q[1-4]),", lines[-1])
    if len(lines) < 2 or not commas or not dated or lines[-1].count(b",") < commas:
        raise _BadDownload("the reply was not a complete CSV file of dated rows")
    if vintage_in_name(name):  # ALFRED can answer with another vintage, and only its heading tells
        heading = lines[0].split(b",")[1].decode(errors="replace").strip('" ')
        expected = name.removesuffix(".csv").replace("-", "")
        if heading != expected:
            raise ValueError(f"the reply held {heading[:40]}, not {expected}")
