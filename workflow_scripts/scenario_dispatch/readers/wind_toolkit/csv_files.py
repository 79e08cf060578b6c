"""Reads the site CSV files of the techno-economic data set, and CSV files from NREL's API."""

import re
from itertools import pairwise

import numpy as np

from scenario_dispatch.common.arrays import Floats, Times
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.dates import DATE_COLUMNS, checked_dates
from scenario_dispatch.readers.numbers import NumberStyle, parse_ungrouped
from scenario_dispatch.readers.table import HEADER_SEARCH_LINES, Table
from scenario_dispatch.readers.text import clean_name, normalised
from scenario_dispatch.readers.wind_toolkit.air import air_density
from scenario_dispatch.readers.wind_toolkit.sites import (
    MAX_SPEED_M_PER_S,
    SiteHeader,
    SiteSeries,
    is_on_earth,
)

TIME_COLUMNS = (*DATE_COLUMNS, "Hour", "Minute")
POWER = "power (MW)"
SPEED = "wind speed at 100m (m/s)"


def is_site_file(head: str) -> bool:
    """Whether a file that starts with this text is one of these files."""
    return re.search(r"siteid|power\(mw\)|windspeedat", normalised(head)) is not None


def read_header(text: str, source: str) -> SiteHeader:
    """Only the first and last lines are parsed, since most sites of a folder are never used."""
    *first_lines, rest = text.split("\n", HEADER_SEARCH_LINES + 20)
    last_line = re.sub(r"[\s,;]+$", "", rest[-20_000:]).rpartition("\n")[2]
    table = Table("\n".join([*first_lines, last_line]), source, TIME_COLUMNS)
    years = table.numbers(["Year"])[:, 0]
    if not np.isfinite(years).any():
        raise StudyError(f"{source}: has no rows with a year. Fetch the file again.")
    metadata = _Metadata(table)
    latitude, longitude = metadata.number("Latitude"), metadata.number("Longitude")
    if latitude is None or longitude is None or not is_on_earth(latitude, longitude):
        raise StudyError(
            f"{source}: the lines above its header give no valid Latitude and Longitude. "
            "Restore those lines from the original file."
        )
    metadata.utc_offset()  # a bad one is refused before any site is chosen
    return SiteHeader(
        site=clean_name(metadata.text("SiteID")),
        latitude=latitude,
        longitude=longitude,
        # The API writes all its metadata on one line.
        is_techno_economic=metadata.line("Latitude") != metadata.line("Longitude"),
        years=range(int(np.nanmin(years)), int(np.nanmax(years)) + 1),
    )


def read_record(text: str, source: str) -> SiteSeries:
    """The site's power if the file has any, or else its wind speed."""
    table = Table(text, source, TIME_COLUMNS)
    column, numbers = _times_and_values(table)
    date, time_of_day = checked_dates(table, TIME_COLUMNS, numbers[:, :-1])
    hour, minute = time_of_day.T
    time = date + (hour * 60 + minute).astype("timedelta64[m]")
    metadata = _Metadata(table)
    elevation_m = NumberStyle(".").parse(metadata.text("Elevation"))
    return series_of(table, column, time, numbers[:, -1], metadata.utc_offset(), elevation_m)


def series_of(
    table: Table,
    column: str,
    time: Times,
    values: Floats,
    utc_offset: float | None,
    elevation_m: float,
) -> SiteSeries:
    """Sort and check the `values` of a table's `column`, which is `POWER` or `SPEED`."""
    rows = np.argsort(time, kind="stable")
    time, values = time[rows], values[rows]
    is_speed = column == SPEED

    is_duplicate = np.concatenate([[False], time[1:] == time[:-1]])
    is_too_fast = is_speed & (values > MAX_SPEED_M_PER_S)
    faulty = np.flatnonzero(is_duplicate | is_too_fast | ~(values >= 0))
    # One message for each hour is enough to have one for each day, in any time zone.
    _, first_of_hour = np.unique(time[faulty].astype("datetime64[h]"), return_index=True)
    faults = {}
    for i in faulty[first_of_hour].tolist():
        if is_duplicate[i]:
            cause = f"{time[i]} is a duplicate of row {table.line(rows[i - 1])}. Delete one."
            faults[i] = table.message(rows[i], cause)
        elif is_too_fast[i]:
            cause = f"'{column}' is {values[i]:g}, which is too high for a wind speed. Correct it."
            faults[i] = table.message(rows[i], cause)
        else:
            faults[i] = table.bad_number_message(rows[i], column)
    values[faulty] = np.nan

    density = None
    if is_speed:
        density = air_density(table.header, lambda name: table.unchecked(name)[rows], elevation_m)
    return SiteSeries(time, utc_offset, values, not is_speed, faults, density)


def _times_and_values(table: Table) -> tuple[str, Floats]:
    """The column to use, and the numbers of the time columns followed by its own."""
    for column in (POWER, SPEED):
        if table.has(column):
            numbers = table.numbers([*TIME_COLUMNS, column])
            if np.isfinite(numbers[:, -1]).any():
                return column, numbers
    raise StudyError(
        f"{table.source}: has no numbers under '{POWER}' or '{SPEED}'. Fetch it with one of them."
    )


class _Metadata:
    """The lines above a table's header, in which each name is followed by its value."""

    def __init__(self, table: Table) -> None:
        self._source = table.source
        self._texts: dict[str, str] = {}
        self._lines: dict[str, int] = {}
        for line, cells in enumerate(table.preamble, start=1):
            for name, value in pairwise(cells):
                self._texts[normalised(name)] = value.strip()
                self._lines[normalised(name)] = line

    def text(self, name: str) -> str:
        return self._texts.get(normalised(name), "")

    def line(self, name: str) -> int | None:
        return self._lines.get(normalised(name))

    def number(self, name: str) -> float | None:
        """None if the name is absent."""
        if self.line(name) is None:
            return None
        value = parse_ungrouped(self.text(name))
        if np.isnan(value):
            raise StudyError(
                f"{self._source}, row {self.line(name)}: '{name}' is {self.text(name)!r}. "
                "Give a number."
            )
        return value

    def utc_offset(self) -> float | None:
        hours = self.number("Data Timezone")
        if hours is not None and not -12 <= hours <= 14:
            raise StudyError(f"{self._source}: 'Data Timezone' is {hours:g}. Give hours from UTC.")
        return hours
