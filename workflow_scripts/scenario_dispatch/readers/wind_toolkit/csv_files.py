"""Site CSVs of the techno-economic set, and CSVs from the API."""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from scenario_dispatch.common.arrays import Floats, Times
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.clock import DATE_COLUMNS, calendar
from scenario_dispatch.readers.numbers import NumberStyle
from scenario_dispatch.readers.table import HEADER_SEARCH_LINES, Table, identifier, key
from scenario_dispatch.readers.wind_toolkit.air import air_density
from scenario_dispatch.readers.wind_toolkit.sites import MAX_SPEED, Record

TIME_COLUMNS = (*DATE_COLUMNS, "Hour", "Minute")
POWER, SPEED = "power (MW)", "wind speed at 100m (m/s)"


@dataclass(frozen=True)
class Heading:
    site: str
    latitude: float
    longitude: float
    utc_offset: float | None
    is_techno_economic: bool  # and so numbered as the site table is; the API numbers otherwise
    years: range


def is_site_file(head: str) -> bool:
    return "siteid" in key(head) or bool(re.search(r"power\(mw\)|windspeedat", key(head)))


def read_heading(text: str, source: str) -> Heading:
    """From the first and last lines alone, since most sites of a folder go unused."""
    *first, rest = text.split("\n", HEADER_SEARCH_LINES + 20)
    last = re.sub(r"[\s,;]+$", "", rest[-20_000:]).rpartition("\n")[2]
    table = Table("\n".join([*first, last]), source, TIME_COLUMNS)
    years = table.numbers(["Year"])[:, 0]
    if not np.isfinite(years).any():
        raise StudyError(f"{source}: has no rows with a year. Fetch the file again.")
    fields = _fields(table)
    latitude, longitude = (_number(table, fields, name) for name in ("Latitude", "Longitude"))
    if latitude is None or longitude is None or abs(latitude) > 90 or abs(longitude) > 360:
        raise StudyError(
            f"{source}: the lines above its header give no valid Latitude and Longitude. "
            "Restore those lines from the original file."
        )
    line_of = {name: line for name, (line, _) in fields.items()}
    return Heading(
        site=identifier(fields.get("siteid", (0, ""))[1]),
        latitude=latitude,
        longitude=longitude,
        utc_offset=_utc_offset(table, fields),
        is_techno_economic=line_of["latitude"] != line_of["longitude"],
        years=range(int(np.nanmin(years)), int(np.nanmax(years)) + 1),
    )


def read_record(text: str, source: str, year: int) -> Record:
    table = Table(text, source, TIME_COLUMNS)
    column, numbers = _values(table)
    day, clock = calendar(table, TIME_COLUMNS, numbers[:, :-1])
    time: Times = day + (clock[:, 0] * 60 + clock[:, 1]).astype("timedelta64[m]")
    fields = _fields(table)
    elevation_m = NumberStyle(".").parse(fields.get("elevation", (0, ""))[1])
    return record_of(table, column, time, numbers[:, -1], _utc_offset(table, fields), elevation_m)


def record_of(
    table: Table, column: str, time: Times, values: Floats, offset: float | None, elevation_m: float
) -> Record:
    """From the time and the value of each of the table's rows."""
    order = np.argsort(time, kind="stable")
    time, values = time[order], values[order]

    repeated = np.concatenate([[False], time[1:] == time[:-1]])
    too_fast = (values > MAX_SPEED) & (column == SPEED)
    bad = np.flatnonzero(repeated | too_fast | ~(values >= 0))
    # One message an hour is enough to put one on each day of any time zone.
    faults = {}
    for i in bad[np.unique(time[bad].astype("datetime64[h]"), return_index=True)[1]]:
        if repeated[i]:
            cause = f"{time[i]} is a duplicate of row {table.line(order[i - 1])}. Delete one."
            faults[int(i)] = str(table.error(order[i], cause))
        elif too_fast[i]:
            cause = f"'{column}' is {values[i]:g}, which is no wind speed. Correct it."
            faults[int(i)] = str(table.error(order[i], cause))
        else:
            faults[int(i)] = table.complaint(order[i], column)
    values[bad] = np.nan
    density = None
    if column == SPEED:
        density = air_density(table.header, lambda name: table.unneeded(name)[order], elevation_m)
    return Record(time, offset, values, column == POWER, faults, density)


def _values(table: Table) -> tuple[str, Floats]:
    """Power where the file has any, else wind speed; after the time columns."""
    for column in filter(table.has, (POWER, SPEED)):
        numbers = table.numbers([*TIME_COLUMNS, column])
        if np.isfinite(numbers[:, -1]).any():
            return column, numbers
    raise StudyError(
        f"{table.source}: has no numbers under '{POWER}' or '{SPEED}'. Fetch it with one of them."
    )


def _fields(table: Table) -> dict[str, tuple[int, str]]:
    """The line and value of each key above the header."""
    return {
        key(name): (line, value.strip())
        for line, cells in enumerate(table.preamble, start=1)
        for name, value in pairwise(cells)
    }


def _number(table: Table, fields: dict[str, tuple[int, str]], name: str) -> float | None:
    if key(name) not in fields:
        return None
    line, text = fields[key(name)]
    # Degrees and hours never reach the thousands, so either mark is a decimal one.
    if np.isnan(value := NumberStyle(".").parse(text.replace(",", "."))):
        raise StudyError(f"{table.source}, row {line}: '{name}' is {text!r}. Give a number.")
    return value


def _utc_offset(table: Table, fields: dict[str, tuple[int, str]]) -> float | None:
    offset = _number(table, fields, "Data Timezone")
    if offset is not None and not -12 <= offset <= 14:
        raise StudyError(f"{table.source}: 'Data Timezone' is {offset:g}. Give hours from UTC.")
    return offset
