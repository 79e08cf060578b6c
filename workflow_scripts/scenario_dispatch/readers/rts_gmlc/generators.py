"""`gen.csv`: which generators take part, their limits, and one linear cost each."""

import logging
from collections.abc import Callable
from functools import cached_property
from pathlib import Path

import numpy as np

from scenario_dispatch.arrays import Bools, Floats
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.rts_gmlc.buses import BusTable
from scenario_dispatch.readers.rts_gmlc.fleet import read_fleet
from scenario_dispatch.readers.rts_gmlc.heat_rates import HeatRates, fuel_price
from scenario_dispatch.readers.rts_gmlc.service import in_service
from scenario_dispatch.readers.table import BLANKS, Table, key
from scenario_dispatch.readers.unit_kinds import classify, label_of, taken_as
from scenario_dispatch.system import Fleet, Inventory, Plants, Units

log = logging.getLogger(__name__)
RAMP = "Ramp Rate MW/Min"


class GeneratorTable:
    def __init__(self, path: Path, buses: BusTable, peak_mw: Callable[[list[str]], Floats]) -> None:
        """`peak_mw` gives the highest value of each named unit's series; NaN if it has none."""
        self._table = table = Table.read(path, ["GEN UID", "Bus ID", "PMax MW"])
        self._buses, self._peak_mw, self.source = buses, peak_mw, table.source
        self._in_service = in_service(table, "GEN UID")
        self._labels = list(zip(*map(table.texts, ("Unit Type", "Category", "Fuel")), strict=True))
        for row, own in enumerate(self._labels):
            if self._in_service[row] and not any(own):
                raise table.error(
                    row, "'Unit Type' is missing. Give one, such as CT, HYDRO or WIND."
                )
        self._any_kind = classify(self._labels, self._in_service, table.source)
        self._kind = np.where(self._in_service, self._any_kind, "")

    def __len__(self) -> int:
        return len(self._labels)

    def names(self, *kinds: str) -> list[str]:
        used = np.isin(self._kind, kinds)
        names = self._table.names("GEN UID", used | np.isin(self._kind, ("wind", "thermal")))
        return [name for name, keep in zip(names, used, strict=True) if keep]

    def without_capacity(self, *kinds: str) -> list[str]:
        """Those that take their series' peak for it, as Prescient allows."""
        names = self._table.texts("GEN UID")
        return [names[row] for row in np.flatnonzero(self._blank(np.isin(self._kind, kinds)))]

    @cached_property
    def plants(self) -> Plants:
        return self.plants_of("wind")

    def plants_of(self, kind: str) -> Plants:
        used = self._kind == kind
        bus = self._buses.indices(self._table, "Bus ID", used)
        return Plants(np.array(self.names(kind), str), bus[used], self._max_mw(used)[used])

    def units(self, with_solar: bool) -> Units:
        table = self._table
        kinds = ("thermal", "hydro", "solar") if with_solar else ("thermal", "hydro")
        if not (used := np.isin(self._kind, kinds)).any():
            raise StudyError(f"{table.source}: has no conventional unit in service. Add one.")
        max_mw = self._max_mw(used)
        thermal = (self._kind == "thermal") & (max_mw > 0)
        min_mw = self._amount("PMin MW", 0.0, thermal)
        for row in np.flatnonzero(used & (min_mw > max_mw))[:1]:
            raise table.error(
                int(row),
                f"'PMin MW' ({min_mw[row]:g}) is above 'PMax MW' ({max_mw[row]:g}). Correct one.",
            )
        ramp = self._amount(RAMP, np.inf, thermal)
        ramp[~thermal & (ramp == 0)] = np.inf
        cost_per_mwh = self._cost_per_mwh(thermal)
        self._warn_of_odd(thermal & (min_mw < max_mw), ramp, cost_per_mwh)
        return Units(
            name=np.array(self.names(*kinds)),
            bus=self._buses.indices(table, "Bus ID", used)[used],
            min_mw=min_mw[used],
            max_mw=max_mw[used],
            ramp_mw_per_minute=ramp[used],
            cost_per_mwh=cost_per_mwh[used],
        )

    def inventory(self, units: Units, with_solar: bool, solar_apart: bool) -> Inventory:
        why = "system.renewable_series is off"
        roles = taken_as(self._any_kind, self._in_service, with_solar or solar_apart, why)
        capacity_mw = self._table.unneeded("PMax MW")
        capacity_mw[np.isin(roles, ("thermal", "hydro", "solar" * with_solar))] = units.max_mw
        if solar_apart:
            capacity_mw[roles == "solar"] = self.plants_of("solar").capacity_mw
        capacity_mw[roles == "wind"] = self.plants.capacity_mw
        return Inventory(np.array([label_of(row) for row in self._labels]), roles, capacity_mw)

    def _blank(self, used: Bools) -> Bools:
        texts = self._table.texts("PMax MW")
        return np.asarray(used & (self._kind != "thermal") & np.isin(list(map(key, texts)), BLANKS))

    def _max_mw(self, used: Bools) -> Floats:
        table, blank = self._table, np.flatnonzero(self._blank(used))
        peak_mw, names = np.full(len(table), np.nan), table.texts("GEN UID")
        if blank.size:
            peak_mw[blank] = self._peak_mw([names[row] for row in blank])
        max_mw = table.required("PMax MW", used & np.isnan(peak_mw))
        for row in blank[:1].tolist():
            cause = (
                f"'PMax MW' is blank, so its series' peak of {peak_mw[row]:g} MW is taken as the "
                f"capacity ({len(blank)} such in all)."
            )
            log.warning(table.error(row, cause))
        return np.where(np.isnan(peak_mw), max_mw, peak_mw)

    def _amount(self, column: str, default: float, thermal: Bools) -> Floats:
        """Only thermal units need it, so the others may hold any placeholder."""
        values = self._table.optional(column, default, thermal)
        return np.where(values >= 0, values, default)

    def _warn_of_odd(self, movable: Bools, ramp: Floats, cost_per_mwh: Floats) -> None:
        table, fix = self._table, "Correct the row if that is wrong."
        for row in (blank := np.flatnonzero(movable & np.isinf(ramp)))[:1].tolist():
            cause = f"has no '{RAMP}', so it has no ramp limit ({len(blank)} such in all)"
            log.warning(table.error(row, f"this unit {cause}."))
        for row in np.flatnonzero(movable & (ramp == 0)).tolist():
            cause = "has a ramp rate of 0, so it keeps its first output for good"
            log.warning(table.error(row, f"this unit {cause}. {fix}"))
        for row in np.flatnonzero(movable & (cost_per_mwh == 0)).tolist():
            cause = "costs nothing, and counts as a thermal unit that is always there"
            log.warning(table.error(row, f"this unit {cause}. {fix}"))

    def fleet(self, units: Units, with_solar: bool) -> Fleet:
        used = np.isin(self._kind, ("thermal", "hydro", "solar" if with_solar else "hydro"))
        return read_fleet(self._table, used, self._kind == "thermal", self._labels, units)

    def _cost_per_mwh(self, thermal: Bools) -> Floats:
        """Fuel price times the average heat rate at full load, plus VOM."""
        price = fuel_price(self._table, thermal)
        fuel_per_mwh = price * HeatRates(self._table, price > 0).average() / 1000
        return np.where(price > 0, fuel_per_mwh, 0.0) + self._amount("VOM", 0.0, thermal)
