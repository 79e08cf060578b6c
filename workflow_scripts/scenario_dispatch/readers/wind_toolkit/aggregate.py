"""Summing the chosen sites into wind plants, one site in memory at a time."""

import logging
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from scenario_dispatch.common.progress import progress
from scenario_dispatch.data.profiles import Profiles
from scenario_dispatch.data.series import MINUTES_PER_DAY, Series, either
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.text import decode
from scenario_dispatch.readers.wind_toolkit import array_files, csv_files, srw_files
from scenario_dispatch.readers.wind_toolkit.alignment import Calendar, align
from scenario_dispatch.readers.wind_toolkit.assignment import Assignment
from scenario_dispatch.readers.wind_toolkit.folder import content, kind_of
from scenario_dispatch.readers.wind_toolkit.power_curves import capacity_factor
from scenario_dispatch.readers.wind_toolkit.sites import Record, Sites

log = logging.getLogger(__name__)


def aggregate(
    assignment: Assignment,
    calendar: Calendar,
    wake_factor: float = 0.95,
    file_utc_offset: float | None = None,
) -> Profiles:
    """`file_utc_offset` is for files that name no time zone."""
    plants, sites = assignment.plants, assignment.sites
    count = calendar.days * MINUTES_PER_DAY // calendar.interval_minutes
    # By length of the sites' step, so that the cap applies before averaging over the interval.
    totals_mw: dict[int, np.ndarray] = {}
    continuous, original = np.ones(count, bool), np.ones(count, bool)
    faults = gaps = np.full(calendar.days, "")
    unzoned, oversized, airless = [], [], []

    records = _records(sites, calendar.wind_year)
    for _ in progress(range(len(sites)), "sites"):
        i, record = next(records)
        offset = file_utc_offset if record.utc_offset is None else record.utc_offset
        if offset is None:
            offset = calendar.utc_offset
            unzoned.append(sites.source(i))
        if not record.is_power:
            curve = str(sites.power_curve[i])
            share = capacity_factor(record.values, curve, wake_factor, record.density)
            record = replace(record, values=sites.capacity_mw[i] * share)
            airless += [sites.source(i)] * (record.density is None)
        site = align(record, calendar, sites.source(i), offset)
        output_mw = site.values
        if (output_mw > 1.01 * sites.capacity_mw[i]).any():
            oversized.append(sites.source(i))
        steps = output_mw.shape[1]
        if steps not in totals_mw:
            totals_mw[steps] = np.zeros((len(plants.name), count, steps))
        totals_mw[steps][assignment.plant[i]] += output_mw
        continuous &= site.continuous
        original &= site.original
        faults, gaps = either(faults, site.faults), either(gaps, site.gaps)

    if unzoned:
        log.warning(
            f"{len(unzoned)} files, such as {unzoned[0]}, name no time zone, and are taken to be "
            f"in the system's (UTC{calendar.utc_offset:+g}). Set `wind.utc_offset` to theirs."
        )
    if airless:
        log.warning(
            f"{len(airless)} sites, such as {airless[0]}, give no air density, no pressure and "
            "temperature, and no elevation. They are taken to be at sea level, which overstates "
            "power by about 5% for each 1,000 m. Fetch them with one of those."
        )
    if oversized:
        log.warning(
            f"{len(oversized)} sites, such as {oversized[0]}, produce more than their capacity. "
            "Check `wind.site_capacity_mw` or the site table."
        )
    capacity_mw = plants.capacity_mw
    capped = (np.minimum(mw, capacity_mw[:, None, None]).mean(axis=2) for mw in totals_mw.values())
    values_mw = np.minimum(np.sum(list(capped), axis=0).T, capacity_mw)
    output = Series(calendar.first_day, calendar.interval_minutes, values_mw, faults, gaps)
    source = f"{sites.source(0)}{' and the other sites' * (len(sites) > 1)}"
    wind = Profiles.of(output, source, plants.name, capacity_mw)
    return replace(wind, continuous=continuous & wind.continuous, original=original)


def _records(sites: Sites, year: int) -> Iterator[tuple[int, Record]]:
    """Each site's position and record, opening each file once."""
    for file in dict.fromkeys(sites.file):
        path, held = Path(file), np.flatnonzero(sites.file == file).tolist()
        if not path.is_file():
            raise StudyError(
                f"{path}: is gone. If it was downloaded, fetch it again by adding "
                "`--forcerun fetch_wind`."
            )
        if kind_of(path) in ("text", "zip"):
            for i in held:
                text = decode(content(path, str(sites.member[i])))
                reader = srw_files if srw_files.is_srw(text) else csv_files
                yield i, reader.read_record(text, sites.source(i), year)
        elif year not in (years := array_files.years(path)):
            raise StudyError(f"wind.year: {path} covers {years[0]} to {years[-1]}, not {year}.")
        else:
            columns = sites.column[held].tolist()
            yield from zip(held, array_files.read_records(path, columns, year), strict=True)
