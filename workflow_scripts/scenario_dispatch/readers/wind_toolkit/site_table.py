"""The techno-economic set's table of sites: place, capacity and power curve by ID."""

from pathlib import Path

import numpy as np

from scenario_dispatch.readers.table import HEADER_SEARCH_LINES, Table, key
from scenario_dispatch.readers.wind_toolkit.power_curves import CURVES
from scenario_dispatch.readers.wind_toolkit.sites import Sites

COLUMNS = ("site_id", "longitude", "latitude", "capacity")
_CURVES = {"": "", "1": "iec1", "2": "iec2", "3": "iec3"} | {name: name for name in CURVES}


def is_site_table(head: str) -> bool:
    lines = map(key, head.split("\n")[:HEADER_SEARCH_LINES])
    return any(all(key(column) in line for column in COLUMNS) for line in lines)


def read_site_table(path: Path) -> Sites:
    table = Table.read(path, COLUMNS)
    names = np.array(table.names("site_id"), dtype=str)
    curves = [key(text) for text in table.texts("power_curve")]
    for row, curve in enumerate(curves):
        if curve not in _CURVES:
            raise table.error(row, f"'power_curve' is {curve!r}. Give 1, 2, 3 or offshore.")
    latitude, longitude = (table.required(name, signed=True) for name in ("latitude", "longitude"))
    for row in np.flatnonzero((np.abs(latitude) > 90) | (np.abs(longitude) > 360))[:1].tolist():
        raise table.error(row, "'latitude' or 'longitude' is out of range. Give degrees.")
    nothing = np.full(len(names), "")
    return Sites(
        name=names,
        file=nothing,
        member=nothing,
        column=np.full(len(names), -1),
        latitude=latitude,
        longitude=longitude,
        capacity_mw=table.required("capacity"),
        power_curve=np.array([_CURVES[curve] for curve in curves], dtype=str),
    )
