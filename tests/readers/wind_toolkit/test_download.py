"""Downloading WIND Toolkit files, from a server that the tests start themselves."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest

from scenario_dispatch import StudyError
from scenario_dispatch.readers.wind_toolkit import download
from support import site_files as files
from support.workflow import SMALL, Project

TIME = files.year_of(2013)
SITES = [(499, 41, -69.6, 16, 2), (1500, 41.1, -69.6, 8, "offshore"), (9, 30, -100, 16, 3)]
TABLE = files.site_table(SITES).encode()


class Handler(BaseHTTPRequestHandler):
    """Serves `server.files`, after acting out each of `server.faults` once."""

    def do_GET(self):
        self.server.asked.append(self.path)
        fault = self.server.faults.pop(0) if self.server.faults else None
        if self.path not in self.server.files or fault == 500:
            self.send_error(fault or 404)
            return
        body = b"\n<!DOCTYPE html><p>Sign in" if fault == "page" else self.server.files[self.path]
        self.send_response(200)
        if fault != "cut without a length":
            self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[:-3] if str(fault).startswith("cut") else body)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setattr(download, "RETRY", download.RETRY.new(backoff_factor=0))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files, server.faults, server.asked = {"/table.csv": TABLE}, [], []
        for site, *_, capacity_mw, _ in SITES:
            path = tmp_path / "served.nc"
            files.write_netcdf(path, TIME, files.gusts(len(TIME), site, capacity_mw), site == 499)
            server.files[f"/{site // 500}/{site}.nc"] = path.read_bytes()
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


def test_a_passing_fault_of_the_server_is_retried(server, tmp_path):
    server.faults = [500] * 4
    with pytest.raises(StudyError, match=r"table\.csv: the server answered 500"):
        download.fetch_site_table(f"{server.url}/table.csv", tmp_path)
    server.faults = [500] * 3
    assert download.fetch_site_table(f"{server.url}/table.csv", tmp_path).read_bytes() == TABLE
    assert len(server.asked) == 8


@pytest.mark.parametrize("fault", ["cut", "cut without a length", "page"])
def test_a_damaged_download_leaves_no_file_and_is_fetched_the_next_time(server, tmp_path, fault):
    cache, site_url = tmp_path / "cache", f"{server.url}/{{folder}}/{{site}}.nc"
    server.faults = [fault]
    with pytest.raises(StudyError, match=r"table.csv: .*wind.site_table_url.*run again"):
        download.fetch_site_table(f"{server.url}/table.csv", cache)
    assert not list(cache.iterdir())
    assert download.fetch_site_table(f"{server.url}/table.csv", cache).read_bytes() == TABLE

    for i, served in enumerate(["/0/499.nc", "/3/1500.nc"]):
        server.faults = [fault]
        sites = download.sites_to_fetch(cache, None).take(np.array([i]))
        with pytest.raises(StudyError, match=r"wind\.site_url"):
            download.fetch_sites(sites, site_url)
        download.fetch_sites(sites, site_url)
        assert (cache / served[3:]).read_bytes() == server.files[served]


def test_a_missing_file_is_not_retried(server, tmp_path):
    with pytest.raises(StudyError, match=r"gone.csv: the server answered 404"):
        download.fetch_site_table(f"{server.url}/gone.csv", tmp_path)
    assert server.asked == ["/gone.csv"]


def test_a_site_id_cannot_name_a_path(tmp_path):
    (tmp_path / "t.csv").write_text(files.site_table([("../x", 41, -70, 16, 2)]))
    with pytest.raises(StudyError, match="IDs are whole numbers"):
        download.sites_to_fetch(tmp_path, tmp_path / "t.csv")


@pytest.mark.long
def test_a_study_fetches_only_the_chosen_sites_and_only_once(server, tmp_path):
    wind = {
        "source": "wind-toolkit",
        "path": "resources/wind-toolkit",
        "download": True,
        "site_table_url": f"{server.url}/table.csv",
        "site_url": f"{server.url}/{{folder}}/{{site}}.nc",
    }
    project = Project(tmp_path, SMALL | {"wind": wind, "strategies": ["tail"]}, plants=[24])
    server.faults = [None, None, "cut"]
    project.run()
    assert not project.planned()[0]
    project.run("--forceall", "resources/default/inputs/wind.npz")
    assert server.asked == ["/table.csv", "/0/499.nc", "/3/1500.nc", "/3/1500.nc"]
    rows = np.flatnonzero(np.datetime64("2013-07-02T08:00") <= TIME)[:24]
    total_mw = files.gusts(len(TIME), 499, 16) + files.gusts(len(TIME), 1500, 8)
    np.testing.assert_allclose(project.table("series").wind_mw, total_mw[rows])
    inputs = json.loads((tmp_path / "results/default/provenance.json").read_text())["inputs"]
    assert "resources/wind-toolkit/1500.nc" in [entry["path"] for entry in inputs]
