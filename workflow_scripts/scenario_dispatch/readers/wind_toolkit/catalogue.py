"""Every site on offer under `wind.path` for one year."""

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
from scenario_dispatch.readers.wind_toolkit.folder import content, kind_of, list_files, members
from scenario_dispatch.readers.wind_toolkit.site_table import is_site_table, read_site_table
from scenario_dispatch.readers.wind_toolkit.sites import Sites, source_name

log = logging.getLogger(__name__)
HEAD_BYTES = 16_384
# Content decides what a file is. These endings only say that failing to read it is an error.
DATA_ENDINGS = (".csv", ".nc", ".h5", ".hdf5", ".zip", ".gz", ".srw", ".xlsx", ".xls")


def find_sites(path: str, year: int, site_table: Path | None) -> Iterator[Sites]:
    """In batches. Without `site_table`, one that lies among the files is used."""
    files = {file: kind_of(file) for file in list_files(path)}
    tables = [f for f in files if files[f] == "text" and is_site_table(_head(f, ""))]
    if site_table is None and len(tables) > 1:
        raise StudyError(
            f"{tables[0]} and {tables[1]} are both site tables. Set `wind.site_table`."
        )
    site_table = site_table or next(iter(tables), None)
    known = _Lookup(site_table)

    on_offer: set[int] = set()
    other_years = []
    for file in progress([file for file in files if file not in tables], "site files"):
        if files[file] in ("text", "zip"):
            for member in members(file) if files[file] == "zip" else [""]:
                if (heading := _heading(file, member)) is None:
                    continue
                on_offer.update(heading.years)
                if year not in heading.years:
                    other_years.append(source_name(str(file), member))
                else:
                    name = heading.site or Path(member or file).stem
                    site = Sites.one(name, str(file), member, heading.latitude, heading.longitude)
                    yield known.complete(site) if heading.is_techno_economic else site
            continue
        on_offer.update(years := array_files.years(file))
        if year not in years:
            other_years.append(str(file))
        elif array_files.is_rex(file):
            yield from array_files.rex_sites(file)
        else:
            name = next(iter(re.findall(r"[1-9]\d*|0+(?!\d)", file.stem)), file.stem)
            yield known.complete(Sites.one(name, str(file), "", *array_files.place(file)))
    if not on_offer:
        raise StudyError(f"wind.path: {path} holds no WIND Toolkit file. Give the right folder.")
    if year not in on_offer:
        raise StudyError(
            f"wind.year: no file in {path} covers {year}. "
            f"Set it to one that they do: {', '.join(map(str, sorted(on_offer)))}."
        )
    for source in other_years:
        log.warning(f"{source}: does not cover {year}, which is `wind.year`, and is passed over.")


class _Lookup:
    def __init__(self, path: Path | None) -> None:
        self._path = path
        self._table = None if path is None else read_site_table(path)

    def complete(self, site: Sites) -> Sites:
        """With what the site table says of its ID."""
        table, is_placed = self._table, np.isfinite(site.latitude[0])
        row = np.flatnonzero(table.name == site.name[0]) if table else np.zeros(0, np.int64)
        if table and row.size:
            listed = replace(table.take(row), file=site.file, member=site.member)
            if not is_placed:
                return listed
            if listed.distance_km(site.latitude[0], site.longitude[0])[0] < 10:
                return replace(listed, latitude=site.latitude, longitude=site.longitude)
        if not is_placed:
            raise StudyError(
                f"{site.source(0)}: the file does not say where its site is, and no site "
                f"table lists the ID {site.name[0]} in its name. Name it <site ID>.nc and set "
                "`wind.site_table` to wtk_site_metadata.csv."
            )
        if table:
            log.warning(
                f"{site.source(0)}: {self._path} lists no site {site.name[0]} at that place, so "
                "it gets `wind.site_capacity_mw`."
            )
        return site


def _head(file: Path, member: str) -> str:
    return decode(content(file, member, HEAD_BYTES))


def _heading(file: Path, member: str) -> csv_files.Heading | None:
    source, head = source_name(str(file), member), _head(file, member)
    if is_site_table(head):
        raise StudyError(
            f"{source}: is a site table. Take it out of the archive, and put it beside."
        )
    if srw_files.is_srw(head) or csv_files.is_site_file(head):
        read = srw_files.read_heading if srw_files.is_srw(head) else csv_files.read_heading
        is_prose = source.lower().endswith((".md", ".txt", ".html", ".py"))
        try:
            return read(decode(content(file, member)), source)
        except StudyError:
            if not is_prose:
                raise
    elif source.lower().endswith(DATA_ENDINGS) or file.suffix.lower() == ".xlsx":
        raise StudyError(
            f"{source}: is not a WIND Toolkit file that can be read here. Fetch it again, unpack "
            "it or save it as CSV; or move it out of `wind.path`."
        )
    log.warning(f"{source}: is not a WIND Toolkit file, and is passed over.")
    return None
