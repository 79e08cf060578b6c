"""Reads a case's tables `bus`, `branch` and `dcline`. Columns count from 1, as in the manual."""

import logging
from dataclasses import dataclass, replace

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Ints, Texts
from scenario_dispatch.data.system import Branches, Buses
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.matpower.tables import Case, Matrix
from scenario_dispatch.readers.plausibility import warn_of_islands

log = logging.getLogger(__name__)
ISOLATED_BUS_TYPE = 4
ISOLATED = -1  # the index of such a bus, which is left out


@dataclass(frozen=True)
class _Connections:
    """The rows of `branch` or `dcline` that are in service between two different buses."""

    used: Bools  # for each row of the table; the other arrays have only the used rows
    name: Texts
    from_bus: Ints
    to_bus: Ints

    def branches(self, rating_mw: Floats, reactance: Floats) -> Branches:
        """Both arrays have every row of the table."""
        used = self.used
        ends = self.from_bus, self.to_bus
        return Branches.plain(self.name, *ends, rating_mw[used], reactance[used])


class Network:
    def __init__(self, case: Case) -> None:
        self._case = case
        bus = case.matrix("bus")
        numbers = bus.column(1, "BUS_I")
        _, first_rows = np.unique(numbers, return_index=True)
        is_duplicate = ~np.isin(np.arange(len(bus)), first_rows)
        bus.refuse(is_duplicate, "BUS_I is a duplicate. Renumber the bus.")
        kept = bus.column(2, "BUS_TYPE") != ISOLATED_BUS_TYPE
        load_mw = bus.column(3, "PD", kept)
        shunt_mw = bus.column(5, "GS", kept)
        if not kept.all():
            log.warning(
                f"{case.source}: {(~kept).sum()} isolated buses (type 4) are left out, with "
                f"their branches, their units and {np.nansum(load_mw[~kept]):g} MW of load."
            )
        self.names = [f"{number:.15g}" for number in numbers[kept]]
        self.load_mw = load_mw[kept]
        self._shunt_mw = shunt_mw[kept]
        index = np.where(kept, kept.cumsum() - 1, ISOLATED)
        self._index_of_number = dict(zip(numbers.tolist(), index.tolist(), strict=True))
        if not 0 < self.load_mw.sum() < np.inf:
            raise StudyError(f"{case.source}: the total load is not above 0. Give the buses' PD.")

    def bus_index(self, table: Matrix, position: int) -> Ints:
        """The index of the bus that each row names in that column, or `ISOLATED`."""
        numbers = table.column(position, "its bus").tolist()
        is_unknown = np.array([number not in self._index_of_number for number in numbers], bool)
        table.refuse(is_unknown, "names a bus that is not in `bus`. Correct it.")
        return np.array([self._index_of_number[number] for number in numbers], np.int64)

    def buses(self) -> Buses:
        return Buses(
            name=np.array(self.names),
            latitude=np.full(len(self.names), np.nan),
            longitude=np.full(len(self.names), np.nan),
            load_share=self.load_mw[None] / self.load_mw.sum(),
            nominal_mw=self.load_mw,
            shunt_mw=self._shunt_mw,
        )

    def lines(self) -> Branches:
        """The AC lines and transformers."""
        branch = self._case.matrix("branch")
        connections = self._connections(branch, "L", status_column=11)
        used = connections.used
        tap = branch.column(9, "TAP", used)
        reactance = branch.column(4, "BR_X", used) * np.where(tap == 0, 1.0, tap)
        branch.refuse(
            used & (reactance == 0),
            "BR_X is 0, and DC power flow divides by it. Give a small one, or merge the two buses.",
        )
        rating_mw = branch.column(6, "RATE_A", used)
        branch.refuse(used & (rating_mw < 0), "RATE_A is negative. Give 0 for no limit.")
        rating_mw = np.where(rating_mw == 0, np.inf, rating_mw)
        shift_radians = np.radians(branch.column(10, "SHIFT", used))
        shifted_mw = -shift_radians[used] / reactance[used] * self._case.number("baseMVA")

        angle_limits = np.abs(branch.values[:, 11:13])  # ANGMIN and ANGMAX, in degrees
        has_angle_limit = used & ((angle_limits > 0) & (angle_limits < 360)).any(axis=1)
        if count := has_angle_limit.sum():
            log.warning(f"{branch.source}: the angle limits of {count} branches are not modelled.")
        lines = replace(connections.branches(rating_mw, reactance), shifted_mw=shifted_mw)
        warn_of_islands(lines, self.names, branch.source)
        return lines

    def links(self) -> Branches:
        """The HVDC links."""
        if "dcline" not in self._case.names:
            return Branches.none()
        dcline = self._case.matrix("dcline")
        connections = self._connections(dcline, "DC", status_column=3)
        used = connections.used
        min_mw = dcline.column(10, "PMIN", used)
        max_mw = dcline.column(11, "PMAX", used)
        dcline.refuse(used & (min_mw > max_mw), "PMIN is above PMAX. Correct one.")
        has_losses = used & dcline.values[:, 15:17].any(axis=1)  # LOSS0 and LOSS1
        if count := has_losses.sum():
            log.warning(f"{dcline.source}: the losses of {count} DC lines are not modelled.")
        links = connections.branches(max_mw, reactance=np.full(len(used), np.nan))
        return replace(links, least_mw=min_mw[used])

    def _connections(self, table: Matrix, prefix: str, status_column: int) -> _Connections:
        from_bus = self.bus_index(table, 1)
        to_bus = self.bus_index(table, 2)
        joins_two_buses = (from_bus != ISOLATED) & (to_bus != ISOLATED) & (from_bus != to_bus)
        used = (table.column(status_column, "BR_STATUS") > 0) & joins_two_buses
        bus_numbers = zip(table.optional(1), table.optional(2), strict=True)
        names = [
            f"{prefix}{row} {start:.15g}-{end:.15g}"
            for row, (start, end) in enumerate(bus_numbers, start=1)
        ]
        return _Connections(used, np.array(names, str)[used], from_bus[used], to_bus[used])
