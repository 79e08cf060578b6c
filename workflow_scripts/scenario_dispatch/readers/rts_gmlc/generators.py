"""Reads `gen.csv`: which generators take part, their limits and their costs."""

import logging

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats
from scenario_dispatch.data.cost_curves import Curve
from scenario_dispatch.data.flexibility import Batteries, Roster
from scenario_dispatch.data.fuels import Fuels
from scenario_dispatch.data.system import Fleet, Inventory, Plants, Units
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.masks import first_true
from scenario_dispatch.readers.plausibility import MOST_PER_UNIT, check_costs
from scenario_dispatch.readers.rts_gmlc.batteries import read_batteries
from scenario_dispatch.readers.rts_gmlc.buses import BusTable
from scenario_dispatch.readers.rts_gmlc.emissions import read_fuels
from scenario_dispatch.readers.rts_gmlc.fleet import fuel_of, read_fleet
from scenario_dispatch.readers.rts_gmlc.heat_rates import (
    FUEL_PRICE,
    POSSIBLE_BTU_PER_KWH,
    HeatRates,
    fuel_price_per_mmbtu,
)
from scenario_dispatch.readers.rts_gmlc.layout import Layout
from scenario_dispatch.readers.rts_gmlc.pointers import MAX_OUTPUT, Pointer
from scenario_dispatch.readers.rts_gmlc.service import in_service
from scenario_dispatch.readers.rts_gmlc.timeseries import read_peaks_mw
from scenario_dispatch.readers.table import Table
from scenario_dispatch.readers.unit_kinds import (
    classify,
    fleet_share,
    label_of,
    starts_quickly,
    taken_as,
)

log = logging.getLogger(__name__)
RAMP = "Ramp Rate MW/Min"
LABEL_COLUMNS = ("Unit Type", "Category", "Fuel")


class GeneratorTable:
    """Thermal and hydro generators become dispatched units, and wind generators become plants.

    Solar generators can be either. Masks in this class have an entry for each row of the table.
    """

    def __init__(self, layout: Layout, buses: BusTable) -> None:
        table = Table.read(layout.file("gen.csv"), ["GEN UID", "Bus ID", "PMax MW"])
        self.source = table.source
        self._table = table
        self._layout = layout
        self._buses = buses
        self._listed_mw = table.unchecked("PMax MW")
        self._in_service = in_service(table, "GEN UID", self._listed_mw)
        self._labels = list(zip(*[table.texts(name) for name in LABEL_COLUMNS], strict=True))
        for row, labels in enumerate(self._labels):
            if self._in_service[row] and not any(labels):
                raise table.error(
                    row, "'Unit Type' is missing. Give one, such as CT, HYDRO or WIND."
                )
        burns_fuel = (table.unchecked(FUEL_PRICE) > 0) & (table.unchecked("HR_avg_0") > 0)
        takes_no_part = ~self._in_service | (self._listed_mw == 0)
        may_be_unknown = burns_fuel | takes_no_part
        self._kinds = classify(self._labels, may_be_unknown, self._listed_mw, table.source)
        self._plants: dict[str, Plants] = {}

    def __len__(self) -> int:
        return len(self._labels)

    def names(self, *kinds: str) -> list[str]:
        """The names of the generators of those kinds that are in service."""
        wanted = self._is_kind(*kinds)
        names = self._table.names("GEN UID", wanted | self._is_kind("wind", "thermal"))
        return [names[row] for row in np.flatnonzero(wanted)]

    def capacity_pointers(self, *kinds: str) -> list[Pointer]:
        """The pointers to the series whose peaks replace blank capacities of those kinds."""
        pointers = self._layout.pointers(MAX_OUTPUT)
        names = self._table.texts("GEN UID")
        rows = np.flatnonzero(self._lacks_capacity(self._is_kind(*kinds)))
        return [pointers[names[row]] for row in rows if names[row] in pointers]

    def plants(self, kind: str) -> Plants:
        """The wind plants or the solar plants."""
        if kind not in self._plants:
            used = self._is_kind(kind)
            bus = self._buses.indices(self._table, "Bus ID", used)
            names = np.array(self.names(kind), str)
            self._plants[kind] = Plants(names, bus[used], self._max_mw(used)[used])
        return self._plants[kind]

    def units(self, solar_as_units: bool) -> Units:
        table = self._table
        used = self._is_kind(*_unit_kinds(solar_as_units))
        if not used.any():
            raise StudyError(f"{table.source}: has no conventional unit in service. Add one.")
        max_mw = self._max_mw(used)
        thermal = self._is_kind("thermal") & (max_mw > 0)
        min_mw = self._thermal_column("PMin MW", 0.0, thermal)
        is_inverted = used & (min_mw > max_mw)
        if is_inverted.any():
            row = first_true(is_inverted)
            raise table.error(
                row,
                f"'PMin MW' ({min_mw[row]:g}) is above 'PMax MW' ({max_mw[row]:g}). Correct one.",
            )
        ramp_mw_per_minute = self._thermal_column(RAMP, np.inf, thermal)
        ramp_mw_per_minute[~thermal & (ramp_mw_per_minute == 0)] = np.inf
        cost_per_mwh = self._cost_per_mwh(thermal)
        self._check_costs(thermal, cost_per_mwh)

        adjustable = thermal & (min_mw < max_mw)
        self._warn_of(
            adjustable & np.isinf(ramp_mw_per_minute), f"has no '{RAMP}', so it has no ramp limit"
        )
        self._warn_of(
            adjustable & (ramp_mw_per_minute == 0),
            "has a ramp rate of 0, so its output can never change",
        )
        self._warn_of(
            adjustable & (cost_per_mwh == 0),
            "costs nothing, and counts as a thermal unit that is always available",
        )
        return Units(
            name=np.array(self.names(*_unit_kinds(solar_as_units))),
            bus=self._buses.indices(table, "Bus ID", used)[used],
            min_mw=min_mw[used],
            max_mw=max_mw[used],
            ramp_mw_per_minute=ramp_mw_per_minute[used],
            cost_per_mwh=cost_per_mwh[used],
        )

    def inventory(self, units: Units, solar_as_units: bool, solar_as_plants: bool) -> Inventory:
        """Every row of the table, with its role in the study and its capacity."""
        with_solar = solar_as_units or solar_as_plants
        of_solar = "solar" if with_solar else "left out: system.renewable_series is off"
        roles = taken_as(self._kinds, self._in_service, of_solar, of_storage="storage")
        capacity_mw = self._listed_mw.copy()
        capacity_mw[self._is_kind(*_unit_kinds(solar_as_units))] = units.max_mw
        if solar_as_plants:
            capacity_mw[self._is_kind("solar")] = self.plants("solar").capacity_mw
        capacity_mw[self._is_kind("wind")] = self.plants("wind").capacity_mw
        return Inventory(np.array([label_of(row) for row in self._labels]), roles, capacity_mw)

    def curves(self, units: Units, solar_as_units: bool) -> list[Curve]:
        """The cost curve of each of the `units`."""
        rows = np.flatnonzero(self._is_kind(*_unit_kinds(solar_as_units)))
        thermal = self._is_kind("thermal")
        thermal[rows] &= units.max_mw > 0
        price_per_mmbtu = fuel_price_per_mmbtu(self._table, thermal)
        cost_per_mwh = self._cost_per_mwh(thermal)
        heat_rates = HeatRates(self._table, price_per_mmbtu > 0)
        return [
            heat_rates.cost_curve(row, max_mw, price_per_mmbtu[row], cost_per_mwh[row])
            for row, max_mw in zip(rows.tolist(), units.max_mw.tolist(), strict=True)
        ]

    def fleet(self, units: Units, solar_as_units: bool) -> Fleet:
        used = self._is_kind(*_unit_kinds(solar_as_units))
        curves = self.curves(units, solar_as_units)
        return read_fleet(self._table, used, self._is_kind("thermal"), self._labels, units, curves)

    def fuels(self, units: Units, solar_as_units: bool) -> Fuels:
        used = self._is_kind(*_unit_kinds(solar_as_units))
        name = np.array([fuel_of(row) for row in self._labels])[used]
        return read_fuels(self._table, used, self._is_kind("thermal"), name, units)

    def roster(self) -> Roster:
        names = np.array(self._table.texts("GEN UID"))
        is_quick = np.array([starts_quickly(labels) for labels in self._labels], bool)
        return Roster(
            source=self.source,
            buses=np.array(self._buses.names),
            units=np.array(self.names("thermal", "hydro")),
            quick_units=names[is_quick & self._is_kind("thermal")],
        )

    def batteries(self, interval_minutes: int) -> Batteries:
        """Hydro reservoirs and the stores of solar thermal plants are no batteries."""
        used = self._is_kind("storage") & (self._listed_mw != 0)
        if not used.any():
            return Batteries.none()
        has_reservoir = np.isin(self._kinds, ("storage", "hydro", "solar thermal"))
        others = np.array(self._table.texts("GEN UID"))[has_reservoir].tolist()
        bus = self._buses.indices(self._table, "Bus ID", used)
        path = self._layout.file("storage.csv")
        return read_batteries(self._table, used, bus, path, others, interval_minutes)

    def _is_kind(self, *kinds: str) -> Bools:
        """Which rows are in service and of one of those kinds."""
        return np.isin(self._kinds, kinds) & self._in_service

    def _lacks_capacity(self, used: Bools) -> Bools:
        """Which used rows have a blank capacity. Prescient allows that, except if thermal."""
        return used & ~self._is_kind("thermal") & self._table.is_blank("PMax MW")

    def _max_mw(self, used: Bools) -> Floats:
        """The capacities of the used rows. A blank one is replaced by the peak of its series."""
        table = self._table
        is_blank = self._lacks_capacity(used)
        if not is_blank.any():
            return table.required("PMax MW", used)

        pointers = self._layout.pointers(MAX_OUTPUT)
        names = table.texts("GEN UID")
        rows = [row for row in np.flatnonzero(is_blank).tolist() if names[row] in pointers]
        peak_mw = np.full(len(table), np.nan)
        peak_mw[rows] = read_peaks_mw(self._layout, [pointers[names[row]] for row in rows])
        has_peak = ~np.isnan(peak_mw)
        max_mw = np.where(has_peak, peak_mw, table.required("PMax MW", used & ~has_peak))

        if (may_be_per_unit := (peak_mw > 0.5) & (peak_mw <= MOST_PER_UNIT)).any():
            row = first_true(may_be_per_unit)
            cause = f"its series peaks at {peak_mw[row]:g}, as if it were in per unit"
            raise table.error(row, f"'PMax MW' is blank, and {cause}. Give both in MW.")
        row = first_true(is_blank)
        cause = (
            f"'PMax MW' is blank, so its series' peak of {peak_mw[row]:g} MW is used as the "
            f"capacity ({fleet_share(is_blank, max_mw, self._in_service)})."
        )
        log.warning(table.message(row, cause))
        return max_mw

    def _thermal_column(self, column: str, default: float, thermal: Bools) -> Floats:
        """An optional column that is checked only for thermal units.

        Other rows take the default wherever they hold no number of 0 or more.
        """
        values = self._table.optional(column, default, thermal)
        return np.where(values >= 0, values, default)

    def _cost_per_mwh(self, thermal: Bools) -> Floats:
        """Fuel price times the average heat rate at full output, plus variable O&M."""
        price_per_mmbtu = fuel_price_per_mmbtu(self._table, thermal)
        burns_fuel = price_per_mmbtu > 0
        btu_per_kwh = HeatRates(self._table, burns_fuel).average_btu_per_kwh()
        fuel_per_mwh = np.where(burns_fuel, price_per_mmbtu * btu_per_kwh / 1000, 0.0)
        return fuel_per_mwh + self._thermal_column("VOM", 0.0, thermal)

    def _check_costs(self, thermal: Bools, cost_per_mwh: Floats) -> None:
        table, names = self._table, self._table.texts("GEN UID")
        fix = (
            "Give heat rates in Btu/kWh (10,000, not 10 MMBtu/MWh), fuel prices in $/MMBtu and VOM "
            "in $/MWh."
        )
        burns_fuel = fuel_price_per_mmbtu(table, thermal) > 0
        btu_per_kwh = HeatRates(table, burns_fuel).average_btu_per_kwh()
        least, most = POSSIBLE_BTU_PER_KWH
        is_impossible = (
            burns_fuel & (btu_per_kwh > 0) & ((btu_per_kwh < least) | (btu_per_kwh > most))
        )
        if is_impossible.any():
            row = first_true(is_impossible)
            raise table.error(
                row,
                f"{names[row]} has a heat rate of {btu_per_kwh[row]:,.6g}, which is implausible "
                f"({self._fleet_share(is_impossible)}). {fix}",
            )
        check_costs(
            cost_per_mwh, thermal, self._listed_mw, lambda row: table.message(row, names[row]), fix
        )

    def _warn_of(self, rows: Bools, cause: str) -> None:
        if rows.any():
            share = self._fleet_share(rows)
            text = f"this unit {cause} ({share}). Correct the row if that is wrong."
            log.warning(self._table.message(first_true(rows), text))

    def _fleet_share(self, rows: Bools) -> str:
        return fleet_share(rows, self._listed_mw, self._in_service)


def _unit_kinds(solar_as_units: bool) -> tuple[str, ...]:
    return ("thermal", "hydro", "solar") if solar_as_units else ("thermal", "hydro")
