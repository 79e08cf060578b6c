"""Adds up the chosen sites into wind plants, with one site in memory at a time."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.common.progress import progress
from scenario_dispatch.data.profiles import Profiles
from scenario_dispatch.data.series import MINUTES_PER_DAY, Series, either
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.text import decode
from scenario_dispatch.readers.wind_toolkit import array_files, csv_files, srw_files
from scenario_dispatch.readers.wind_toolkit.alignment import Calendar, align
from scenario_dispatch.readers.wind_toolkit.assignment import Assignment
from scenario_dispatch.readers.wind_toolkit.folder import file_kind, read_content
from scenario_dispatch.readers.wind_toolkit.power_curves import capacity_factor
from scenario_dispatch.readers.wind_toolkit.sites import Sites, SiteSeries

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class _DoubtfulSites:
    """Sites are collected by what is wrong with them, so that each cause gets one warning."""

    without_density: list[str] = field(default_factory=list)
    above_capacity: list[str] = field(default_factory=list)

    def warn(self) -> None:
        if sites := self.without_density:
            log.warning(
                f"{len(sites)} sites, such as {sites[0]}, give no air density, no pressure and "
                "temperature, and no elevation. They are assumed to be at sea level, which "
                "overstates power by about 5% for each 1,000 m. Fetch them with one of those."
            )
        if sites := self.above_capacity:
            log.warning(
                f"{len(sites)} sites, such as {sites[0]}, produce more than their capacity. "
                "Check `wind.site_capacity_mw` or the site table."
            )


def aggregate(
    assignment: Assignment,
    calendar: Calendar,
    wake_factor: float = 0.95,
    file_utc_offset: float | None = None,
) -> Profiles:
    """The plants' output on that calendar. `file_utc_offset` is for files that name no zone."""
    plants, sites = assignment.plants, assignment.sites
    intervals = calendar.days * MINUTES_PER_DAY // calendar.interval_minutes
    # The totals keep the sites' own resolution, so that a plant is capped before it is averaged.
    # Each is (plants, intervals, steps), by the number of steps in an interval.
    totals_mw: dict[int, Floats] = {}
    is_continuous = np.ones(intervals, bool)
    is_original = np.ones(intervals, bool)
    faults = np.full(calendar.days, "")
    gaps = np.full(calendar.days, "")
    doubtful = _DoubtfulSites()
    speed_scale = 1.0

    all_series = _read_sites(sites, calendar.wind_year)
    for _ in progress(range(len(sites)), "sites"):
        i, series = next(all_series)
        source = sites.source(i)
        utc_offset = file_utc_offset if series.utc_offset is None else series.utc_offset
        if utc_offset is None:
            raise StudyError(
                f"wind.utc_offset: {source} names no time zone. Set this to the hours from UTC to "
                f"its times: 0 for UTC, or {calendar.utc_offset:g} for the system's standard time."
            )
        if not series.is_power:
            speed_scale = wake_factor
            if series.density_kg_per_m3 is None:
                doubtful.without_density.append(source)
            series = _as_power(series, sites.capacity_mw[i], str(sites.power_curve[i]), wake_factor)

        site = align(series, calendar, source, utc_offset)
        if (site.output_mw > 1.01 * sites.capacity_mw[i]).any():
            doubtful.above_capacity.append(source)
        steps = site.output_mw.shape[1]
        if steps not in totals_mw:
            totals_mw[steps] = np.zeros((len(plants.name), intervals, steps))
        totals_mw[steps][assignment.plant[i]] += site.output_mw
        is_continuous &= site.is_continuous
        is_original &= site.is_original
        faults = either(faults, site.faults)
        gaps = either(gaps, site.gaps)
    doubtful.warn()

    capacity_mw = plants.capacity_mw
    means_mw = [
        np.minimum(total_mw, capacity_mw[:, None, None]).mean(axis=2)
        for total_mw in totals_mw.values()
    ]
    values_mw = np.minimum(np.sum(means_mw, axis=0).T, capacity_mw)
    output = Series(calendar.first_day, calendar.interval_minutes, values_mw, faults, gaps)
    source = f"{sites.source(0)} and the other sites" if len(sites) > 1 else sites.source(0)
    wind = Profiles.of(output, source, plants.name, capacity_mw).with_origin(
        speed_scale=speed_scale
    )
    return replace(wind, is_continuous=is_continuous & wind.is_continuous, is_original=is_original)


def _as_power(speed: SiteSeries, capacity_mw: float, curve: str, wake_factor: float) -> SiteSeries:
    factor = capacity_factor(speed.values, curve, wake_factor, speed.density_kg_per_m3)
    return replace(speed, values=capacity_mw * factor, is_power=True)


def _read_sites(sites: Sites, year: int) -> Iterator[tuple[int, SiteSeries]]:
    """Each site's index and series, file by file."""
    for file in dict.fromkeys(sites.file):
        path = Path(file)
        indices = np.flatnonzero(sites.file == file).tolist()
        if not path.is_file():
            raise StudyError(
                f"{path}: no longer exists. If it was downloaded, fetch it again by adding "
                "`--forcerun fetch_wind`."
            )
        if file_kind(path) in ("text", "zip"):
            for i in indices:
                text = decode(read_content(path, str(sites.member[i])))
                if srw_files.is_srw(text):
                    yield i, srw_files.read_record(text, sites.source(i), year)
                else:
                    yield i, csv_files.read_record(text, sites.source(i))
        else:
            years = array_files.years(path)
            if year not in years:
                raise StudyError(f"wind.year: {path} covers {years[0]} to {years[-1]}, not {year}.")
            columns = sites.column[indices].tolist()
            yield from zip(indices, array_files.read_records(path, columns, year), strict=True)
