"""`branch.csv` and `dc_branch.csv`."""

import logging
from pathlib import Path

import numpy as np

from scenario_dispatch.arrays import Floats
from scenario_dispatch.readers.rts_gmlc.buses import BusTable
from scenario_dispatch.readers.table import Table
from scenario_dispatch.system import Branches

log = logging.getLogger(__name__)
_ENDS = ("UID", "From Bus", "To Bus")


def read_lines(path: Path, buses: BusTable) -> Branches:
    table = Table.read(path, [*_ENDS, "X", "Cont Rating"])
    reactance = table.required("X", signed=True)
    for row in np.flatnonzero(reactance == 0)[:1]:
        raise table.error(
            int(row),
            "'X' is 0, and DC power flow divides by the reactance. "
            "Give a small one, such as 0.0001, or merge the two buses.",
        )
    rating_mw = table.required("Cont Rating")
    # As in MATPOWER and Egret, a rating of 0 means no limit.
    lines = _branches(table, buses, np.where(rating_mw == 0, np.inf, rating_mw), reactance)
    if len(firsts := np.unique(lines.first_bus_of_island(len(buses.names)))) > 1:
        log.warning(
            f"{path}: the lines leave {len(firsts)} islands, and each must balance by itself. "
            f"Bus {buses.names[firsts[1]]}, for one, is not connected to bus {buses.names[0]}."
        )
    return lines


def read_links(path: Path | None, buses: BusTable) -> Branches:
    if path is None:
        return Branches.none()
    table = Table.read(path, [*_ENDS, "MW Load"])
    return _branches(table, buses, table.required("MW Load"), np.full(len(table), np.nan))


def _branches(table: Table, buses: BusTable, rating_mw: Floats, reactance: Floats) -> Branches:
    start, end = buses.indices(table, "From Bus"), buses.indices(table, "To Bus")
    for row in np.flatnonzero(start == end)[:1]:
        raise table.error(int(row), "joins a bus to itself. Correct one end or delete the row.")
    return Branches(np.array(table.names("UID"), dtype=str), start, end, rating_mw, reactance)
