"""Reads the techno-economic data set's table of sites: their places, capacities and curves."""

from pathlib import Path

import numpy as np

from scenario_dispatch.readers.delimited import first_lines
from scenario_dispatch.readers.masks import first_true
from scenario_dispatch.readers.table import HEADER_SEARCH_LINES, Table
from scenario_dispatch.readers.text import normalised
from scenario_dispatch.readers.wind_toolkit.power_curves import CURVES
from scenario_dispatch.readers.wind_toolkit.sites import Sites, is_on_earth

COLUMNS = ("site_id", "longitude", "latitude", "capacity")
_CURVE_NAMES = {"": "", "1": "iec1", "2": "iec2", "3": "iec3"} | {name: name for name in CURVES}


def is_site_table(head: str) -> bool:
    """Whether a file that starts with this text is a site table."""
    lines = map(normalised, first_lines(head, HEADER_SEARCH_LINES))
    return any(all(normalised(column) in line for column in COLUMNS) for line in lines)


def read_site_table(path: Path) -> Sites:
    """The listed sites, which have no files yet."""
    table = Table.read(path, COLUMNS)
    names = np.array(table.names("site_id"), dtype=str)
    curves = [normalised(text) for text in table.texts("power_curve")]
    for row, curve in enumerate(curves):
        if curve not in _CURVE_NAMES:
            raise table.error(row, f"'power_curve' is {curve!r}. Give 1, 2, 3 or offshore.")
    latitude = table.required("latitude", signed=True)
    longitude = table.required("longitude", signed=True)
    is_valid = is_on_earth(latitude, longitude)
    if not is_valid.all():
        raise table.error(
            first_true(~is_valid), "'latitude' or 'longitude' is out of range. Give degrees."
        )
    return Sites(
        name=names,
        file=np.full(len(names), ""),
        member=np.full(len(names), ""),
        column=np.full(len(names), -1),
        latitude=latitude,
        longitude=longitude,
        capacity_mw=table.required("capacity"),
        power_curve=np.array([_CURVE_NAMES[curve] for curve in curves], dtype=str),
    )
