"""`branch.csv` and `dc_branch.csv`."""

import logging
from pathlib import Path

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats
from scenario_dispatch.data.system import Branches
from scenario_dispatch.readers.plausibility import check_islands
from scenario_dispatch.readers.rts_gmlc.buses import BusTable
from scenario_dispatch.readers.rts_gmlc.service import in_service
from scenario_dispatch.readers.table import Table

log = logging.getLogger(__name__)
_ENDS = ("UID", "From Bus", "To Bus")


def read_lines(path: Path, buses: BusTable) -> Branches:
    table = Table.read(path, [*_ENDS, "X", "Cont Rating"])
    used = in_service(table, "UID")
    reactance = table.required("X", used, signed=True)
    for row in np.flatnonzero(used & (reactance == 0))[:1]:
        raise table.error(
            int(row),
            "'X' is 0, and DC power flow divides by the reactance. "
            "Give a small one, such as 0.0001, or merge the two buses.",
        )
    rating_mw = table.optional("Cont Rating", np.inf, used)
    for row in (blank := np.flatnonzero(used & np.isinf(rating_mw)))[:1].tolist():
        cause = f"'Cont Rating' is blank, so the line has no limit ({len(blank)} such in all)."
        log.warning(table.error(row, cause))
    # As in MATPOWER and Egret, a rating of 0 means no limit.
    lines = _branches(table, buses, used, np.where(rating_mw == 0, np.inf, rating_mw), reactance)
    check_islands(lines, buses.names, str(path))
    return lines


def read_links(path: Path | None, buses: BusTable) -> Branches:
    if path is None:
        return Branches.none()
    table = Table.read(path, [*_ENDS, "MW Load"])
    used = in_service(table, "UID")
    rating_mw = table.required("MW Load", used)
    return _branches(table, buses, used, rating_mw, np.full(len(table), np.nan))


def _branches(
    table: Table, buses: BusTable, used: Bools, rating_mw: Floats, reactance: Floats
) -> Branches:
    start, end = buses.indices(table, "From Bus", used), buses.indices(table, "To Bus", used)
    for row in np.flatnonzero(used & (start == end))[:1]:
        raise table.error(int(row), "joins a bus to itself. Correct one end or delete the row.")
    name = np.array(table.names("UID", used), dtype=str)
    return Branches.plain(name[used], start[used], end[used], rating_mw[used], reactance[used])
