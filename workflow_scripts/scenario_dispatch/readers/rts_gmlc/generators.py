"""`gen.csv`: which generators take part, their limits, and one linear cost each."""

import logging
from collections.abc import Callable
from functools import cached_property
from pathlib import Path

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats
from scenario_dispatch.data.cost_curves import Curve
from scenario_dispatch.data.system import Fleet, Inventory, Plants, Units
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.plausibility import is_implausible
from scenario_dispatch.readers.rts_gmlc.buses import BusTable
from scenario_dispatch.readers.rts_gmlc.fleet import read_fleet
from scenario_dispatch.readers.rts_gmlc.heat_rates import HeatRates, fuel_price
from scenario_dispatch.readers.rts_gmlc.service import in_service
from scenario_dispatch.readers.table import BLANKS, Table, key
from scenario_dispatch.readers.unit_kinds import classify, fleet_share, label_of, taken_as

log = logging.getLogger(__name__)
RAMP = "Ramp Rate MW/Min"


class GeneratorTable:
    def __init__(self, path: Path, buses: BusTable, peak_mw: Callable[[list[str]], Floats]) -> None:
        """`peak_mw` gives the highest value of each named unit's series; NaN if it has none."""
        self._table = table = Table.read(path, ["GEN UID", "Bus ID", "PMax MW"])
        self._buses, self._peak_mw, self.source = buses, peak_mw, table.source
        self._listed_mw = table.unneeded("PMax MW")
        self._in_service = in_service(table, "GEN UID", self._listed_mw)
        self._labels = list(zip(*map(table.texts, ("Unit Type", "Category", "Fuel")), strict=True))
        for row, own in enumerate(self._labels):
            if self._in_service[row] and not any(own):
                raise table.error(
                    row, "'Unit Type' is missing. Give one, such as CT, HYDRO or WIND."
                )
        self._any_kind = classify(self._labels, self._in_service, self._listed_mw, table.source)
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
            known_mw = np.where(np.isnan(peak_mw), self._listed_mw, peak_mw)
            size = fleet_share(self._blank(used), known_mw, self._in_service)
            cause = (
                f"'PMax MW' is blank, so its series' peak of {peak_mw[row]:g} MW is taken as the "
                f"capacity ({size})."
            )
            log.warning(table.error(row, cause))
        return np.where(np.isnan(peak_mw), max_mw, peak_mw)

    def _amount(self, column: str, default: float, thermal: Bools) -> Floats:
        """Only thermal units need it, so the others may hold any placeholder."""
        values = self._table.optional(column, default, thermal)
        return np.where(values >= 0, values, default)

    def _warn_of_odd(self, movable: Bools, ramp: Floats, cost_per_mwh: Floats) -> None:
        for odd, cause in (
            (np.isinf(ramp), f"has no '{RAMP}', so it has no ramp limit"),
            (ramp == 0, "has a ramp rate of 0, so it keeps its first output for good"),
            (cost_per_mwh == 0, "costs nothing, and counts as a thermal unit that is always there"),
        ):
            for row in np.flatnonzero(movable & odd)[:1].tolist():
                size = self._share(movable & odd)
                fix = "Correct the row if that is wrong."
                log.warning(self._table.error(row, f"this unit {cause} ({size}). {fix}"))

    def _share(self, rows: Bools) -> str:
        return fleet_share(rows, self._listed_mw, self._in_service)

    def cost_doubts(self) -> list[str]:
        thermal = (self._kind == "thermal") & (self._listed_mw > 0)
        burns = fuel_price(self._table, thermal) > 0
        rate, cost_per_mwh = HeatRates(self._table, burns).average(), self._cost_per_mwh(thermal)
        odd = thermal & is_implausible(cost_per_mwh) | burns & ((rate < 1e3) | (rate > 1e5))
        names, doubts = self._table.texts("GEN UID"), []
        for row in np.flatnonzero(odd)[:1].tolist():
            heat = f", at a heat rate of {rate[row]:,.6g}" if burns[row] else ""
            cause = (
                f"{names[row]} costs {cost_per_mwh[row]:,.6g} $/MWh{heat}, which is implausible "
                f"({self._share(odd)}). Give heat rates in Btu/kWh (10,000, not 10 MMBtu/MWh), "
                "fuel prices in $/MMBtu and VOM in $/MWh."
            )
            doubts.append(str(self._table.error(row, cause)))
        return doubts

    def curves(self, units: Units, with_solar: bool) -> list[Curve]:
        rows, thermal = np.flatnonzero(self._as_units(with_solar)), self._kind == "thermal"
        thermal[rows] &= units.max_mw > 0
        price, average = fuel_price(self._table, thermal), self._cost_per_mwh(thermal)
        rates = HeatRates(self._table, price > 0)
        return [
            rates.curve(row, max_mw, price[row], average[row])
            for row, max_mw in zip(rows.tolist(), units.max_mw.tolist(), strict=True)
        ]

    def fleet(self, units: Units, with_solar: bool) -> Fleet:
        used, curves = self._as_units(with_solar), self.curves(units, with_solar)
        return read_fleet(self._table, used, self._kind == "thermal", self._labels, units, curves)

    def _as_units(self, with_solar: bool) -> Bools:
        return np.isin(self._kind, ("thermal", "hydro", "solar" if with_solar else "hydro"))

    def _cost_per_mwh(self, thermal: Bools) -> Floats:
        """Fuel price times the average heat rate at full load, plus VOM."""
        price = fuel_price(self._table, thermal)
        fuel_per_mwh = price * HeatRates(self._table, price > 0).average() / 1000
        return np.where(price > 0, fuel_per_mwh, 0.0) + self._amount("VOM", 0.0, thermal)
