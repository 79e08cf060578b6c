"""Reads the AC lines in `branch.csv` and the HVDC links in `dc_branch.csv`."""

import logging
from pathlib import Path

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats
from scenario_dispatch.data.system import Branches
from scenario_dispatch.readers.masks import first_true
from scenario_dispatch.readers.plausibility import warn_of_islands
from scenario_dispatch.readers.rts_gmlc.buses import BusTable
from scenario_dispatch.readers.rts_gmlc.service import in_service
from scenario_dispatch.readers.table import Table

log = logging.getLogger(__name__)
_COMMON_COLUMNS = ("UID", "From Bus", "To Bus")


def read_lines(path: Path, buses: BusTable) -> Branches:
    table = Table.read(path, [*_COMMON_COLUMNS, "X", "Cont Rating"])
    used = in_service(table, "UID")
    reactance = table.required("X", used, signed=True)
    lacks_reactance = used & (reactance == 0)
    if lacks_reactance.any():
        raise table.error(
            first_true(lacks_reactance),
            "'X' is 0, and DC power flow divides by the reactance. "
            "Give a small one, such as 0.0001, or merge the two buses.",
        )
    rating_mw = table.optional("Cont Rating", np.inf, used)
    is_blank = used & np.isinf(rating_mw)
    if is_blank.any():
        cause = f"'Cont Rating' is blank, so the line has no limit ({is_blank.sum()} such in all)."
        log.warning(table.message(first_true(is_blank), cause))
    # As in MATPOWER and Egret, a rating of 0 means no limit.
    rating_mw = np.where(rating_mw == 0, np.inf, rating_mw)
    lines = _branches(table, buses, used, rating_mw, reactance)
    warn_of_islands(lines, buses.names, str(path))
    return lines


def read_links(path: Path | None, buses: BusTable) -> Branches:
    """A system without the file has no links."""
    if path is None:
        return Branches.none()
    table = Table.read(path, [*_COMMON_COLUMNS, "MW Load"])
    used = in_service(table, "UID")
    rating_mw = table.required("MW Load", used)
    return _branches(table, buses, used, rating_mw, np.full(len(table), np.nan))


def _branches(
    table: Table, buses: BusTable, used: Bools, rating_mw: Floats, reactance: Floats
) -> Branches:
    from_bus = buses.indices(table, "From Bus", used)
    to_bus = buses.indices(table, "To Bus", used)
    is_loop = used & (from_bus == to_bus)
    if is_loop.any():
        raise table.error(
            first_true(is_loop), "joins a bus to itself. Correct one end or delete the row."
        )
    name = np.array(table.names("UID", used), dtype=str)
    return Branches.plain(
        name[used], from_bus[used], to_bus[used], rating_mw[used], reactance[used]
    )
