"""Lists the sites in the files under `wind.path` that cover one year."""

import logging
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from scenario_dispatch.common.progress import progress
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.text import decode
from scenario_dispatch.readers.wind_toolkit import array_files, csv_files, srw_files
from scenario_dispatch.readers.wind_toolkit.folder import (
    file_kind,
    list_files,
    read_content,
    zip_members,
)
from scenario_dispatch.readers.wind_toolkit.site_table import is_site_table, read_site_table
from scenario_dispatch.readers.wind_toolkit.sites import SiteHeader, Sites, source_name

log = logging.getLogger(__name__)
HEAD_BYTES = 16_384
SAME_PLACE_KM = 10
# Its content decides what a file is. Its name only decides if failing to read it is an error.
DATA_SUFFIXES = (".csv", ".nc", ".h5", ".hdf5", ".zip", ".gz", ".srw", ".xlsx", ".xls")
DOCUMENT_SUFFIXES = (".md", ".txt", ".html", ".py")


def find_sites(path: str, year: int, site_table: Path | None) -> Iterator[Sites]:
    """The sites, in batches. Without a `site_table`, any that lies among the files is used."""
    kinds = {file: file_kind(file) for file in list_files(path)}
    tables = [file for file in kinds if kinds[file] == "text" and is_site_table(_head(file, ""))]
    if site_table is None and tables:
        if len(tables) > 1:
            raise StudyError(
                f"{tables[0]} and {tables[1]} are both site tables. Set `wind.site_table`."
            )
        site_table = tables[0]
    lookup = _SiteLookup(site_table)

    years_by_source: dict[str, range] = {}
    for file in progress([file for file in kinds if file not in tables], "site files"):
        if kinds[file] in ("text", "zip"):
            members = zip_members(file) if kinds[file] == "zip" else [""]
            for member in members:
                if header := _read_header(file, member):
                    years_by_source[source_name(str(file), member)] = header.years
                    if year in header.years:
                        yield _text_site(file, member, header, lookup)
        else:
            years = array_files.years(file)
            years_by_source[str(file)] = years
            if year in years:
                yield from _array_sites(file, lookup)
    _check_years(years_by_source, path, year)


class _SiteLookup:
    """Looks sites up by their ID in the site table, if there is one."""

    def __init__(self, path: Path | None) -> None:
        self._path = path
        self._table = None if path is None else read_site_table(path)

    def complete(self, site: Sites) -> Sites:
        """Add the capacity and the power curve to one site, and its place if that is not known."""
        has_place = np.isfinite(site.latitude[0])
        listed = self._listed(site)
        if not has_place:
            if listed is None:
                raise StudyError(
                    f"{site.source(0)}: the file does not say where its site is, and no site "
                    f"table lists the ID {site.name[0]} in its name. Name it <site ID>.nc and set "
                    "`wind.site_table` to wtk_site_metadata.csv."
                )
            return listed
        if listed and listed.distance_km(site.latitude[0], site.longitude[0])[0] < SAME_PLACE_KM:
            return replace(listed, latitude=site.latitude, longitude=site.longitude)
        if self._table:
            log.warning(
                f"{site.source(0)}: {self._path} lists no site {site.name[0]} at that place, so "
                "it gets `wind.site_capacity_mw`."
            )
        return site

    def _listed(self, site: Sites) -> Sites | None:
        if self._table is None:
            return None
        rows = np.flatnonzero(self._table.name == site.name[0])
        if not rows.size:
            return None
        return replace(self._table.take(rows), file=site.file, member=site.member)


def _text_site(file: Path, member: str, header: SiteHeader, lookup: _SiteLookup) -> Sites:
    name = header.site or Path(member or file).stem
    site = Sites.one(name, str(file), member, header.latitude, header.longitude)
    return lookup.complete(site) if header.is_techno_economic else site


def _array_sites(file: Path, lookup: _SiteLookup) -> Iterator[Sites]:
    if array_files.is_rex(file):
        yield from array_files.rex_sites(file)
        return
    # A file of one site has its ID only in its name, perhaps with leading zeros.
    site_id = re.search(r"[1-9]\d*|0+(?!\d)", file.stem)
    name = site_id[0] if site_id else file.stem
    latitude, longitude = array_files.coordinates(file)
    yield lookup.complete(Sites.one(name, str(file), "", latitude, longitude))


def _check_years(years_by_source: dict[str, range], path: str, year: int) -> None:
    covered = {one for years in years_by_source.values() for one in years}
    if not covered:
        raise StudyError(f"wind.path: {path} holds no WIND Toolkit file. Give the right folder.")
    if year not in covered:
        raise StudyError(
            f"wind.year: no file in {path} covers {year}. "
            f"Set it to one that they do: {', '.join(map(str, sorted(covered)))}."
        )
    for source, years in years_by_source.items():
        if year not in years:
            log.warning(f"{source}: does not cover {year}, which is `wind.year`, and is skipped.")


def _head(file: Path, member: str) -> str:
    return decode(read_content(file, member, HEAD_BYTES))


def _read_header(file: Path, member: str) -> SiteHeader | None:
    """None, with a warning, for a text file that is not meant as data."""
    source = source_name(str(file), member)
    head = _head(file, member)
    if is_site_table(head):
        raise StudyError(
            f"{source}: is a site table. Take it out of the archive, and put it in the same folder."
        )
    if srw_files.is_srw(head) or csv_files.is_site_file(head):
        read = srw_files.read_header if srw_files.is_srw(head) else csv_files.read_header
        try:
            return read(decode(read_content(file, member)), source)
        except StudyError:
            # A README may mention the words by which a site file is recognised.
            if not source.lower().endswith(DOCUMENT_SUFFIXES):
                raise
    elif source.lower().endswith(DATA_SUFFIXES) or file.suffix.lower() == ".xlsx":
        raise StudyError(
            f"{source}: is not a WIND Toolkit file that can be read here. Fetch it again, unpack "
            "it or save it as CSV; or move it out of `wind.path`."
        )
    log.warning(f"{source}: is not a WIND Toolkit file, and is skipped.")
    return None
