import hashlib
import io
import shutil
import ssl
import subprocess
import sys
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import certifi
import pytest

import slowtrend
from slowtrend.data.downloads import sources
from slowtrend.data.downloads.sources import DataUnavailable, fetch, locate, provenance, source
from slowtrend.data.downloads.supply import Supply
from slowtrend.errors import InputError

CSV = b"observation_date,GDP\n1947-01-01,243.1\n1947-04-01,245.9\n"
ROUND = "INFLATION EXPECTATIONS; YEAR-ON-YEAR CHANGE IN HICP,,\nTARGET_PERIOD,FCT_SOURCE,POINT\n"
ROUNDS = ("SPF_individual_forecasts_by_round.zip", "SPF_individual_forecasts.zip", "rounds")
HICP = b'KEY,TIME_PERIOD,OBS_VALUE,TITLE\r\nHICP.M,2026-01,101.2,"HICP, total"\r\n'


class Publisher(BaseHTTPRequestHandler):
    """Serves `server.replies` in turn: (status, body, promised length), or None for silence."""

    def do_GET(self):
        self.server.requests.append((self.path, self.headers["User-Agent"]))
        reply = self.server.replies.pop(0)
        if reply is None:
            self.server.finished.wait(10)
            return
        status, body, length = reply
        self.send_response(status)
        if length is not None:
            self.send_header("Content-Length", str(length))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        pass


def whole(body, status=200):
    return status, body, len(body)


@pytest.fixture
def server(monkeypatch):
    monkeypatch.delenv("SLOWTREND_OFFLINE", raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Publisher) as server:
        server.replies, server.requests, server.pauses = [], [], []
        server.finished = threading.Event()
        server.url = f"http://127.0.0.1:{server.server_port}"
        monkeypatch.setattr(sources.time, "sleep", server.pauses.append)
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.finished.set()
        server.shutdown()


@pytest.mark.parametrize(
    ("name", "ending"),
    [
        ("Median_COREPCE_Level.xlsx", "forecasters/data-files/files/Median_COREPCE_Level.xlsx"),
        ("meanGrowth.xlsx", "forecasters/historical-data/meanGrowth.xlsx"),
        ("pQvQd.xlsx", "real-time-data/data-files/xlsx/pQvQd.xlsx"),
        ("CNP16OV.csv", "//fred.stlouisfed.org/graph/fredgraph.csv?id=CNP16OV"),
        ("GDI_2007-09-27.csv", "/alfredgraph.csv?id=GDI&vintage_date=2007-09-27"),
        ("NipaDataQ.txt", "bea.gov/national/Release/TXT/NipaDataQ.txt"),
        ("Mean_PCE10_Level.xlsx", "forecasters/data-files/files/Mean_PCE10_Level.xlsx"),
        (ROUNDS[0], "forecast/shared/files/SPF_individual_forecasts_by_round.zip"),
        ("ecb_hicp_adjusted.csv", "/HICP/M.U2.Y.000000.4F0.INX?format=csvdata"),
    ],
)
def test_addresses(name, ending):
    assert source(name).url.endswith(ending)


@pytest.mark.parametrize("name", ["survey.csv", "../GDP.csv", "GDP.csv\n", "GDP&id=X.csv"])
def test_other_names_have_no_source(name):
    with pytest.raises(InputError, match="no publisher"):
        source(name)


def test_the_folder_comes_before_its_subfolders_and_the_cache(tmp_path):
    folder, cache = tmp_path / "mine", tmp_path / "cache"
    places = [folder, folder / "a", folder / "b", cache]
    for place in [*places, folder / "a" / "deeper"]:
        place.mkdir()
        (place / "GDP.csv").write_bytes(CSV)
    assert locate("GDP.csv", None, cache) == cache / "GDP.csv"
    for place in places:
        assert locate("GDP.csv", folder, cache) == place / "GDP.csv"
        (place / "GDP.csv").unlink()
    assert locate("GDP.csv", folder, cache) is None


def test_failures_are_retried_with_growing_pauses(server, tmp_path):
    server.replies += [whole(b"", 503), whole(b""), whole(b"", 429), whole(CSV)]
    path = fetch("GDP.csv", tmp_path, retries=3, mirror=server.url + "/data/")
    assert path.read_bytes() == CSV
    assert list(tmp_path.iterdir()) == [path]
    assert server.pauses == [1, 2, 4]
    assert server.requests[0][0] == "/data/GDP.csv"
    assert "Mozilla" not in server.requests[0][1]


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (whole(b""), "empty"),
        (whole(b"\n<!DOCTYPE html><html>Not found</html>"), "web page"),
        (whole(b"Too many requests, try later\n"), "not a complete CSV"),
        ((200, CSV[:-3], len(CSV)), "cut short"),
        ((200, CSV[:-10], None), "not a complete CSV"),
        (None, "timed out"),
    ],
)
def test_a_bad_reply_leaves_the_old_copy(server, tmp_path, reply, cause):
    (tmp_path / "GDP.csv").write_bytes(b"old")
    server.replies.append(reply)
    with pytest.raises(DataUnavailable, match=cause):
        fetch("GDP.csv", tmp_path, timeout=10 if reply else 0.1, retries=0, mirror=server.url)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_only_a_whole_workbook_is_kept(server, tmp_path, write_workbook):
    content = write_workbook("made.xlsx", {"P": [["DATE", "P19Q2"]]}).read_bytes()
    server.replies += [whole(content[:-200]), whole(content)]
    with pytest.raises(DataUnavailable, match="not a complete workbook"):
        fetch("pQvQd.xlsx", tmp_path, retries=0, mirror=server.url)
    assert fetch("pQvQd.xlsx", tmp_path, mirror=server.url).read_bytes() == content


def test_a_missing_file_is_not_retried(server, tmp_path):
    server.replies.append(whole(b"", 404))
    with pytest.raises(DataUnavailable, match="HTTP 404"):
        fetch("GDP.csv", tmp_path, retries=3, mirror=server.url)
    assert len(server.requests) == 1


def test_an_endless_reply_is_cut_off(server, tmp_path, monkeypatch):
    monkeypatch.setattr(sources, "MAX_DOWNLOAD_BYTES", 20)
    server.replies.append(whole(CSV))
    with pytest.raises(DataUnavailable, match="larger than"):
        fetch("GDP.csv", tmp_path, mirror=server.url)


def test_offline_opens_no_connection(server, tmp_path, monkeypatch):
    monkeypatch.setenv("SLOWTREND_OFFLINE", "1")
    with pytest.raises(DataUnavailable, match="SLOWTREND_OFFLINE"):
        fetch("GDP.csv", tmp_path, mirror=server.url)
    assert server.requests == []


@pytest.mark.parametrize("heading", [b"GDP", b"GDP_20261120", b"GDI_20070918"])
def test_a_download_of_another_vintage_is_not_kept(server, tmp_path, heading):
    server.replies += [whole(CSV.replace(b"GDP", each)) for each in (heading, b"GDP_20070918")]
    with pytest.raises(DataUnavailable, match=f"{heading.decode()}, not GDP_20070918"):
        fetch("GDP_2007-09-18.csv", tmp_path, mirror=server.url)
    assert not list(tmp_path.iterdir())
    assert fetch("GDP_2007-09-18.csv", tmp_path, mirror=server.url).exists()


def test_the_ecbs_files_are_kept_only_if_whole(server, tmp_path):
    archives = [io.BytesIO(), io.BytesIO()]
    for content, member in zip(archives, ("readme.txt", "1999Q1.csv"), strict=True):
        with zipfile.ZipFile(content, "w") as archive:
            archive.writestr(member, ROUND)
    other, rounds = (content.getvalue() for content in archives)
    for name, good, bad in [
        (ROUNDS[0], rounds, [rounds[:-30], other]),
        ("ecb_hicp_adjusted.csv", HICP, [HICP[:-18], CSV]),
    ]:
        server.replies += map(whole, [*bad, good])
        for _ in bad:
            with pytest.raises(DataUnavailable, match="not a complete"):
                fetch(name, tmp_path, retries=0, mirror=server.url)
        assert fetch(name, tmp_path, retries=0, mirror=server.url).read_bytes() == good


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl, to make a certificate")
def test_https_works_where_python_has_no_certificates_of_its_own(server, tmp_path, monkeypatch):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    make = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext"
    words = [*make.split(), "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate]
    subprocess.run(words, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    context.set_alpn_protocols(["h2", "http/1.1"])
    accept, protocols = server.get_request, []

    def accept_securely():
        connection, address = accept()
        secured = context.wrap_socket(connection, server_side=True)
        protocols.append(secured.selected_alpn_protocol())
        return secured, address

    server.get_request = accept_securely
    server.replies += [whole(CSV), whole(CSV)]
    mirror = server.url.replace("http", "https")
    with pytest.raises(DataUnavailable, match="CERTIFICATE_VERIFY_FAILED"):
        fetch("GDP.csv", tmp_path, retries=0, mirror=mirror)
    with monkeypatch.context() as patch:
        patch.setattr(certifi, "where", lambda: str(certificate))
        assert fetch("GDP.csv", tmp_path, mirror=mirror).read_bytes() == CSV
    monkeypatch.setenv(
        "SSL_CERT_FILE", str(certificate)
    )  # an employer's own authority still counts
    assert fetch("GDP.csv", tmp_path, mirror=mirror).read_bytes() == CSV
    assert protocols == ["http/1.1", "http/1.1"]  # as urllib offers when it is given no context


@pytest.fixture
def supply(server, tmp_path):
    options = {"timeout": 10, "retries": 0, "mirror": server.url}
    return Supply({"dir": tmp_path / "mine", "cache": tmp_path / "cache", **options})


@pytest.mark.parametrize("reply", [whole(b"", 404), whole(b"", 500), whole(b"<html>")])
def test_one_bad_file_stops_no_other_and_is_asked_for_once(server, supply, reply):
    server.replies += [reply, whole(CSV)]
    assert "USREC.csv not found" in supply.obtain([("USREC.csv",)])
    assert supply.obtain([("GDP.csv",)]) is None
    assert "could not download" in supply.obtain([("USREC.csv",), ("GDP.csv",)])
    assert len(server.requests) == 2


def test_the_next_alternative_is_tried(server, supply):
    server.replies += [whole(b"", 404), whole(CSV)]
    names = ("GDI.csv", "an_extract.csv", "GDP.csv")
    assert supply.obtain([names]) is None and supply.path(*names).name == "GDP.csv"


def test_a_silent_publisher_costs_one_time_out_and_stops_no_other(server, tmp_path, monkeypatch):
    hosts = {"GD": server.url, "US": server.url.replace("127.0.0.1", "localhost")}
    monkeypatch.setenv("no_proxy", "127.0.0.1,localhost")
    monkeypatch.setattr(sources, "source", lambda name: sources.Source(name, hosts[name[:2]], ""))
    options = {"dir": tmp_path, "cache": tmp_path, "timeout": 1, "retries": 0, "mirror": None}
    server.replies += [None, whole(CSV.replace(b"GDP", b"USREC"))]
    supply = Supply(options)
    assert "timed out" in supply.obtain([("GDP.csv",), ("GDI.csv",)])
    assert supply.obtain([("USREC.csv",)]) is None and len(server.requests) == 2


def test_a_refresh_goes_past_a_failure_and_leaves_an_unchanged_file_untouched(server, supply):
    supply.cache.mkdir()
    files = [supply.cache / name for name in ("A.csv", "B.csv", "GDP.csv", "my notes.txt")]
    for file in files:
        file.write_bytes(CSV)
    before, newer = files[2].stat().st_mtime_ns, CSV.replace(b"GDP", b"B")
    server.replies += [whole(b"", 404), whole(newer), whole(CSV)]
    (failure,) = supply.refresh()
    assert "A.csv" in failure and "404" in failure
    assert [file.read_bytes() for file in files] == [CSV, newer, CSV, CSV]
    assert files[2].stat().st_mtime_ns == before


def test_the_ecbs_rounds_are_found_as_a_folder_of_any_name(server, supply):
    rounds, other = supply.folder / "euro area" / "unzipped", supply.folder / "a"
    for folder, text in ((rounds, ROUND), (other, "quarter,h1\n")):
        folder.mkdir(parents=True)
        (folder / "1999Q1.csv").write_text(text)
    assert supply.obtain([ROUNDS]) is None and not server.requests
    assert supply.path(*ROUNDS) == rounds
    assert sources.files_in([rounds, other / "x.csv"]) == [rounds / "1999Q1.csv", other / "x.csv"]
    first = provenance(rounds)
    (rounds / "1999Q2.csv").write_text(ROUND)
    assert provenance(rounds)["sha256"] != first["sha256"] and "Central Bank" in first["publisher"]


def test_provenance(tmp_path):
    (tmp_path / "GDP.csv").write_bytes(CSV)
    record = provenance(tmp_path / "GDP.csv")
    assert (record["sha256"], record["bytes"]) == (hashlib.sha256(CSV).hexdigest(), len(CSV))
    assert (record["file"], record["url"]) == ("GDP.csv", source("GDP.csv").url)


def test_what_the_snakefile_imports_is_light():
    code = "import sys, slowtrend.data.downloads.sources, slowtrend.data.series; exit('numpy' in sys.modules)"
    run = subprocess.run([sys.executable, "-c", code], cwd=Path(slowtrend.__file__).parents[1])
    assert run.returncode == 0
