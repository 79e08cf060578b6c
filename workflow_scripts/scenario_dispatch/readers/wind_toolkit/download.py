"""Downloads the site table and the chosen sites into a cache that holds only complete files."""

import logging
import re
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import IO

import numpy as np
import requests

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
PAUSES_SECONDS = (1.0, 2.0, 4.0)
TIMEOUT_SECONDS = 60
MAX_BYTES = 2**30  # a site's seven years are about 15 MB


class _TemporaryError(Exception):
    """A failure that may not happen again."""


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
    for pause in (*PAUSES_SECONDS, None):
        try:
            _download(url, target, check, setting)
        except _TemporaryError as error:
            if pause is None:
                raise StudyError(
                    f"{url}: {error}, in {len(PAUSES_SECONDS) + 1} tries. Check the connection "
                    f"and `{setting}`, then run again; finished downloads are kept."
                ) from None
            log.warning(f"{url}: {error}; trying again in {pause:g} s.")
            time.sleep(pause)
        else:
            log.info(f"Fetched {url}")
            return


def _download(url: str, target: Path, check: Callable[[Path], None], setting: str) -> None:
    with atomic(target, shared=True) as file:
        try:
            with requests.get(url, stream=True, timeout=TIMEOUT_SECONDS) as response:
                _require_success(response, url, setting)
                ends_with_line_break = _save_body(response, file, url, setting)
        except requests.RequestException as error:
            cause = f"the connection failed or was interrupted ({type(error).__name__})"
            raise _TemporaryError(cause) from None
        # With one of these headers, urllib3 itself raises an error if the body is incomplete.
        has_length = "Content-Length" in response.headers or "Transfer-Encoding" in response.headers
        if target.suffix == ".csv" and not has_length and not ends_with_line_break:
            raise _TemporaryError("the table stops in the middle of a row")
        file.flush()
        try:
            check(Path(file.name))
        except StudyError as error:
            first_sentence = str(error).replace(file.name, target.name).partition(". ")[0]
            cause = f"the file is incomplete or of the wrong kind ({first_sentence})"
            raise _TemporaryError(cause) from None


def _require_success(response: requests.Response, url: str, setting: str) -> None:
    status = response.status_code
    if status == 200:
        return
    answer = f"the server answered {status} {response.reason}"
    if status >= 500 or status in (408, 429):
        raise _TemporaryError(answer)
    raise StudyError(f"{url}: {answer}. Check `{setting}`.")


def _save_body(response: requests.Response, file: IO[bytes], url: str, setting: str) -> bool:
    """Write the body to the file, and return whether it ends with a line break."""
    chunk = b""
    for chunk in response.iter_content(2**20):
        is_first_chunk = file.tell() == 0
        if is_first_chunk and chunk.lstrip(b"\xef\xbb\xbf \r\n\t").startswith(b"<"):
            raise _TemporaryError("the server sent an HTML or XML page, not the data")
        file.write(chunk)
        if file.tell() > MAX_BYTES:
            raise StudyError(f"{url}: is over the limit of 1 GiB. Check `{setting}`.")
    return chunk.endswith(b"\n")


def _check_site_table(path: Path) -> None:
    if not len(read_site_table(path)):
        raise StudyError("it lists no site")


def _check_site(path: Path) -> None:
    """Both netCDF formats record their own length, so an incomplete file fails to open."""
    if file_kind(path) not in ("hdf5", "netcdf3"):
        raise StudyError("it is not netCDF")
    array_files.years(path)
