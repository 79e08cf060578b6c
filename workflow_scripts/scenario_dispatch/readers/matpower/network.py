"""`bus`, `branch` and `dcline`."""

import logging

import numpy as np

from scenario_dispatch.common.arrays import Bools, Ints, Texts
from scenario_dispatch.data.system import Branches, Buses
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.matpower.tables import Case, Matrix
from scenario_dispatch.readers.plausibility import check_islands

log = logging.getLogger(__name__)
ISOLATED = 4


class Network:
    def __init__(self, case: Case) -> None:
        self._case, bus = case, case.matrix("bus")
        self._numbers = bus.column(1, "BUS_I")
        first = np.isin(np.arange(len(bus)), np.unique(self._numbers, return_index=True)[1])
        bus.refuse(~first, "BUS_I is a duplicate. Renumber the bus.")
        self._kept = bus.column(2, "BUS_TYPE") != ISOLATED
        load_mw, shunt_mw = (bus.column(*at, self._kept) for at in ((3, "PD"), (5, "GS")))
        if not self._kept.all():
            log.warning(
                f"{case.source}: {(~self._kept).sum()} isolated buses (type 4) are left out, with "
                f"their branches, their units and {np.nansum(load_mw[~self._kept]):g} MW of load."
            )
        self.names = [f"{number:.15g}" for number in self._numbers[self._kept]]
        self.load_mw, self._shunt_mw = load_mw[self._kept], shunt_mw[self._kept]
        if not 0 < self.load_mw.sum() < np.inf:
            raise StudyError(f"{case.source}: its buses have no load in all. Give their PD.")

    def index(self, table: Matrix, position: int) -> Ints:
        """Of the bus that each row names, or -1 if that is isolated."""
        place = np.where(self._kept, self._kept.cumsum() - 1, -1)
        known = dict(zip(self._numbers.tolist(), place.tolist(), strict=True))
        index = np.array(
            [known.get(n, -2) for n in table.column(position, "its bus").tolist()], np.int64
        )
        table.refuse(index == -2, "names a bus that is not in `bus`. Correct it.")
        return index

    def buses(self) -> Buses:
        nowhere, share = np.full(len(self.names), np.nan), self.load_mw[None] / self.load_mw.sum()
        return Buses(np.array(self.names), nowhere, nowhere, share, self.load_mw, self._shunt_mw)

    def lines(self) -> Branches:
        branch = self._case.matrix("branch")
        name, start, end, used = self._ends(branch, "L", 11)
        tap = branch.column(9, "TAP", used)
        reactance = branch.column(4, "BR_X", used) * np.where(tap == 0, 1.0, tap)
        branch.refuse(
            used & (reactance == 0),
            "BR_X is 0, and DC power flow divides by it. Give a small one, or merge the two buses.",
        )
        rating_mw = branch.column(6, "RATE_A", used)
        branch.refuse(used & (rating_mw < 0), "RATE_A is negative. Give 0 for no limit.")
        rating_mw = np.where(rating_mw == 0, np.inf, rating_mw)[used]
        radians = np.radians(branch.column(10, "SHIFT", used))[used]
        shifted_mw = -radians / reactance[used] * self._case.number("baseMVA")
        limits = np.abs(branch.values[:, 11:13].T)
        if count := (used & ((limits > 0) & (limits < 360)).any(axis=0)).sum():
            log.warning(f"{branch.source}: the angle limits of {count} branches are not modelled.")
        lines = Branches(
            name[used], start[used], end[used], rating_mw, reactance[used], shifted_mw, -rating_mw
        )
        check_islands(lines, self.names, branch.source)
        return lines

    def links(self) -> Branches:
        if "dcline" not in self._case.names:
            return Branches.none()
        link = self._case.matrix("dcline")
        name, start, end, used = self._ends(link, "DC", 3)
        least_mw, most_mw = link.column(10, "PMIN", used), link.column(11, "PMAX", used)
        link.refuse(used & (least_mw > most_mw), "PMIN is above PMAX. Correct one.")
        if count := (used & link.values[:, 15:17].any(axis=1)).sum():
            log.warning(f"{link.source}: the losses of {count} DC lines are not modelled.")
        nothing = np.zeros(used.sum())
        return Branches(
            name[used],
            start[used],
            end[used],
            most_mw[used],
            nothing + np.nan,
            nothing,
            least_mw[used],
        )

    def _ends(self, table: Matrix, prefix: str, status: int) -> tuple[Texts, Ints, Ints, Bools]:
        """Names by row, both buses, and whether each is in service between two buses."""
        start, end = self.index(table, 1), self.index(table, 2)
        used = (table.column(status, "BR_STATUS") > 0) & (start >= 0) & (end >= 0) & (start != end)
        ends = zip(table.optional(1), table.optional(2), strict=True)
        names = [f"{prefix}{row} {a:.15g}-{b:.15g}" for row, (a, b) in enumerate(ends, start=1)]
        return np.array(names, str), start, end, used
