"""Reads the `.srw` files of NREL's System Advisor Model (SAM).

Their five header lines give the location, a remark, the quantities, their units and their heights.
A year of rows follows, without timestamps.
"""

import re
from dataclasses import dataclass

import numpy as np

from scenario_dispatch.common.arrays import Times
from scenario_dispatch.data.series import MINUTES_PER_DAY
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers import delimited
from scenario_dispatch.readers.numbers import parse_ungrouped
from scenario_dispatch.readers.table import Table
from scenario_dispatch.readers.text import clean_name
from scenario_dispatch.readers.wind_toolkit.csv_files import SPEED, series_of
from scenario_dispatch.readers.wind_toolkit.sites import SiteHeader, SiteSeries, is_on_earth

_QUANTITIES = re.compile(
    r"^\W*((temp|pres|speed|velocity|dir)\w*[^\w\n]+){2,}", re.IGNORECASE | re.MULTILINE
)
_HEADER_SEARCH_LINES = 40
ANY_YEAR = range(1900, 2201)


@dataclass(frozen=True)
class _Header:
    delimiter: str
    line_count: int  # up to the line of heights
    first_rows: list[list[str]]  # those above the quantities
    quantities: list[str]
    heights: list[str]


@dataclass(frozen=True)
class _Location:
    site: str
    year: float  # NaN if it is not given
    latitude: float
    longitude: float
    elevation_m: float


def is_srw(head: str) -> bool:
    """Whether a file that starts with this text is an `.srw` file."""
    return _QUANTITIES.search(head[:5000]) is not None


def read_header(text: str, source: str) -> SiteHeader:
    """A file that names no year is offered for any year."""
    location = _location(_split_header(text, source), source)
    years = ANY_YEAR
    if location.year in ANY_YEAR:
        years = range(int(location.year), int(location.year) + 1)
    return SiteHeader(
        location.site, location.latitude, location.longitude, is_techno_economic=False, years=years
    )


def read_record(text: str, source: str, year: int) -> SiteSeries:
    """The site's wind speed, with its rows spread evenly over that `year`."""
    header = _split_header(text, source)
    headings = [
        _csv_heading(quantity, height)
        for quantity, height in zip(header.quantities, header.heights, strict=False)
    ]
    if SPEED not in headings:
        raise StudyError(
            f"{source}, row {header.line_count}: has no speed at 100 m. Fetch it at that height."
        )
    # One line of headings replaces the header. Empty lines keep the rows' numbers as they were.
    lines = [""] * (header.line_count - 1)
    lines.append(header.delimiter.join(headings))
    lines += text.split("\n")[header.line_count :]
    table = Table("\n".join(lines), source, [SPEED])

    time = _times(len(table), year, source)
    elevation_m = _location(header, source).elevation_m
    return series_of(table, SPEED, time, table.unchecked(SPEED), None, elevation_m)


def _split_header(text: str, source: str) -> _Header:
    lines = delimited.first_lines(text, _HEADER_SEARCH_LINES)
    filled = [i for i, line in enumerate(lines) if re.search(r"\w", line)]
    start = next((i for i in filled if _QUANTITIES.match(f"{lines[i]},")), len(lines))
    from_quantities = [i for i in filled if i >= start]
    if len(from_quantities) < 3:
        raise StudyError(f"{source}: lacks its lines of units and heights. Fetch it again.")
    quantities_at, _, heights_at = from_quantities[:3]

    delimiter = delimited.choose_delimiter([lines[quantities_at]], _count_cells)
    rows = [[cell.strip() for cell in delimited.split_line(line, delimiter)] for line in lines]
    return _Header(
        delimiter=delimiter,
        line_count=heights_at + 1,
        first_rows=rows[:quantities_at],
        quantities=rows[quantities_at],
        heights=rows[heights_at],
    )


def _count_cells(rows: list[list[str]]) -> tuple[int]:
    return (sum(len(cells) for cells in rows),)


def _location(header: _Header, source: str) -> _Location:
    """Its cells are: site, city, state, country, year, latitude, longitude and elevation."""
    for cells in header.first_rows:
        padded = cells + [""] * 8
        year, latitude, longitude, elevation_m = map(parse_ungrouped, padded[4:8])
        if is_on_earth(latitude, longitude):
            return _Location(clean_name(cells[0]), year, latitude, longitude, elevation_m)
    raise StudyError(
        f"{source}, row 1: gives no valid latitude and longitude in its sixth and seventh cells. "
        "Fill them in."
    )


def _csv_heading(quantity: str, height: str) -> str:
    """The heading that a site CSV file would give the column, or "" if it is not needed."""
    quantity = quantity.lower()
    at_height = f"at {clean_name(height)}m"
    if quantity.startswith(("spe", "vel")):
        return f"wind speed {at_height} (m/s)"
    if quantity.startswith("tem"):
        return f"temperature {at_height}"
    if quantity.startswith("pre"):
        return f"pressure {at_height}"
    return ""


def _times(row_count: int, year: int, source: str) -> Times:
    days = np.arange(f"{year}-01-01", f"{year + 1}-01-01", dtype="datetime64[D]")
    if row_count % 8760 == 0:
        days = days[~np.char.endswith(days.astype(str), "-02-29")]
    rows_per_day, extra_rows = divmod(row_count, len(days))
    if not rows_per_day or extra_rows or MINUTES_PER_DAY % rows_per_day:
        raise StudyError(
            f"{source}: has {row_count:,} rows, which is not a whole year, and it has no "
            "timestamps. Fetch it again."
        )
    minutes = np.arange(0, MINUTES_PER_DAY, MINUTES_PER_DAY // rows_per_day)
    return np.asarray(days[:, None] + minutes.astype("timedelta64[m]")).ravel()
