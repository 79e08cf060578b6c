"""Downloads the site table and the chosen sites into a cache that holds only complete files."""

import logging
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import IO

import numpy as np
import requests
from requests.adapters import HTTPAdapter
from urllib3.util import Retry

from scenario_dispatch.common.files import atomic
from scenario_dispatch.common.progress import progress
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.wind_toolkit import array_files
from scenario_dispatch.readers.wind_toolkit.folder import file_kind
from scenario_dispatch.readers.wind_toolkit.site_table import read_site_table
from scenario_dispatch.readers.wind_toolkit.sites import Sites

log = logging.getLogger(__name__)
SITE_TABLE = "wtk_site_metadata.csv"
SITES_PER_FOLDER = 500
PASSING_STATUSES = (408, 429, *range(500, 600))
RETRY = Retry(3, backoff_factor=1, status_forcelist=PASSING_STATUSES, raise_on_status=False)
TIMEOUT_SECONDS = 60
MAX_BYTES = 2**30  # a site's seven years are about 15 MB


def fetch_site_table(url: str, cache: Path) -> Path:
    fetch(url, cache / SITE_TABLE, _check_site_table, "wind.site_table_url")
    return cache / SITE_TABLE


def sites_to_fetch(cache: Path, own_table: Path | None) -> Sites:
    """The site table's sites, with the files that they would be fetched to."""
    table = read_site_table(own_table or cache / SITE_TABLE)
    for name in table.name:
        if not re.fullmatch(r"[0-9]+", name):
            raise StudyError(
                f"The site table has the site_id {str(name)!r}. IDs are whole numbers."
            )
    return replace(table, file=np.char.add(f"{cache}/", np.char.add(table.name, ".nc")))


def fetch_sites(sites: Sites, url: str) -> None:
    """Download each site. In `url`, {site} stands for its ID and {folder} for the ID // 500."""
    for name, file in progress(list(zip(sites.name, sites.file, strict=True)), "downloads"):
        folder = str(int(name) // SITES_PER_FOLDER)
        address = url.replace("{site}", name).replace("{folder}", folder)
        fetch(address, Path(file), _check_site, "wind.site_url")


def fetch(url: str, target: Path, check: Callable[[Path], None], setting: str) -> None:
    """Download unless `target` is there. It appears only after `check` has accepted it."""
    if target.exists():
        return
    with requests.Session() as session, atomic(target, shared=True) as file:
        for scheme in ("http://", "https://"):
            session.mount(scheme, HTTPAdapter(max_retries=RETRY))
        try:
            with session.get(url, stream=True, timeout=TIMEOUT_SECONDS) as response:
                _save_body(response, file, is_table=target.suffix == ".csv")
            check(Path(file.name))
        except requests.RequestException as error:
            cause = f"the connection failed or was interrupted ({type(error).__name__})"
        except StudyError as error:
            cause = str(error).replace(file.name, target.name).partition(". ")[0].rstrip(".")
        else:
            log.info(f"Fetched {url}")
            return
        raise StudyError(
            f"{url}: {cause}. Check the connection and `{setting}`, then run again; finished "
            "downloads are kept."
        )


def _save_body(response: requests.Response, file: IO[bytes], is_table: bool) -> None:
    if response.status_code != 200:
        raise StudyError(f"the server answered {response.status_code} {response.reason}")
    chunk = b""
    for chunk in response.iter_content(2**20):
        file.write(chunk)
        if file.tell() > MAX_BYTES:
            raise StudyError("it is over the limit of 1 GiB")
    file.flush()
    # With one of these headers, urllib3 itself raises an error if the body is incomplete.
    has_length = "Content-Length" in response.headers or "Transfer-Encoding" in response.headers
    if is_table and not has_length and not chunk.endswith(b"\n"):
        raise StudyError("the table stops in the middle of a row")


def _check_site_table(path: Path) -> None:
    if not len(read_site_table(path)):
        raise StudyError("it lists no site")


def _check_site(path: Path) -> None:
    """Both netCDF formats record their own length, so an incomplete file fails to open."""
    if file_kind(path) not in ("hdf5", "netcdf3"):
        raise StudyError("it is not netCDF")
    array_files.years(path)
