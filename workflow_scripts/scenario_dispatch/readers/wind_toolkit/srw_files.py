"""SAM's `.srw` files: five lines of heading, then a year of rows without stamps."""

import csv
import re

import numpy as np

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.numbers import NumberStyle
from scenario_dispatch.readers.table import Table, identifier
from scenario_dispatch.readers.wind_toolkit.csv_files import SPEED, Heading, record_of
from scenario_dispatch.readers.wind_toolkit.sites import Record

_QUANTITIES = re.compile(
    r"^\W*((temp|pres|speed|velocity|dir)\w*[^\w\n]+){2,}", re.IGNORECASE | re.MULTILINE
)
ANY_YEAR = range(1900, 2201)


def is_srw(head: str) -> bool:
    return _QUANTITIES.search(head[:5000]) is not None


def read_heading(text: str, source: str) -> Heading:
    site, year, latitude, longitude, _ = _place(text, source)
    years = range(int(year), int(year) + 1) if year in ANY_YEAR else ANY_YEAR
    return Heading(site, latitude, longitude, None, False, years)


def read_record(text: str, source: str, year: int) -> Record:
    lines, (at, _, height_at), delimiter = _layout(text, source)
    quantities, heights = (_cells(lines[i], delimiter) for i in (at, height_at))
    names = [_as_in_site_files(*column) for column in zip(quantities, heights, strict=False)]
    if SPEED not in names:
        raise StudyError(
            f"{source}, row {height_at + 1}: has no speed at 100 m. Fetch it at that height."
        )
    table = Table(
        "\n" * height_at + "\n".join([delimiter.join(names), *lines[height_at + 1 :]]),
        source,
        [SPEED],
    )

    days = np.arange(*np.array([f"{year}", f"{year + 1}"], "datetime64[D]"))
    if len(table) % 8760 == 0:
        days = days[~np.char.endswith(days.astype(str), "-02-29")]
    per_day = len(table) // len(days)
    if not per_day or len(table) % len(days) or 1440 % per_day:
        raise StudyError(
            f"{source}: has {len(table):,} rows, which is no whole year, and no times to place "
            "them by. Fetch it again."
        )
    time = (days[:, None] + np.arange(0, 1440, 1440 // per_day).astype("timedelta64[m]")).ravel()
    return record_of(table, SPEED, time, table.unneeded(SPEED), None, _place(text, source)[4])


def _as_in_site_files(quantity: str, height: str) -> str:
    start, at = quantity.lower()[:3], f"at {identifier(height)}m"
    names = {"spe": f"wind speed {at} (m/s)", "vel": f"wind speed {at} (m/s)"}
    return (names | {"tem": f"temperature {at}", "pre": f"pressure {at}"}).get(start, "")


def _layout(text: str, source: str) -> tuple[list[str], list[int], str]:
    """The lines, the positions of the quantities, the units and the heights, and the delimiter."""
    lines = text.split("\n")
    filled = [i for i, line in enumerate(lines[:40]) if re.search(r"\w", line)]
    at = next((k for k, i in enumerate(filled) if _QUANTITIES.match(f"{lines[i]},")), len(filled))
    if len(filled[at : at + 3]) < 3:
        raise StudyError(f"{source}: lacks its lines of units and heights. Fetch it again.")
    return lines, filled[at : at + 3], max(",;\t", key=lines[filled[at]].count)


def _place(text: str, source: str) -> tuple[str, float, float, float, float]:
    """The site, year, latitude, longitude and elevation."""
    lines, (at, *_), delimiter = _layout(text[:20_000], source)
    for cells in (_cells(line, delimiter) for line in lines[:at]):
        year, latitude, longitude, elevation_m = (
            NumberStyle(".").parse(cell.replace(",", ".")) for cell in [*cells, *[""] * 8][4:8]
        )
        if abs(latitude) <= 90 and abs(longitude) <= 360:
            return identifier(cells[0]), year, latitude, longitude, elevation_m
    raise StudyError(
        f"{source}, row 1: gives no valid latitude and longitude in its sixth and seventh cells. "
        "Fill them in."
    )


def _cells(line: str, delimiter: str) -> list[str]:
    return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter), [])]
