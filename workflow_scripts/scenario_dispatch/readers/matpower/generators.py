"""Reads a case's table `gen`, with the generators' types in `genfuel`, `gentype` or `gen_name`."""

import logging
from functools import cached_property

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Texts
from scenario_dispatch.data.cost_curves import Curve
from scenario_dispatch.data.fuels import Fuels
from scenario_dispatch.data.system import Inventory, Plants, Units
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.masks import first_true
from scenario_dispatch.readers.matpower.costs import read_cost_curves
from scenario_dispatch.readers.matpower.network import ISOLATED, Network
from scenario_dispatch.readers.matpower.tables import Case
from scenario_dispatch.readers.plausibility import check_costs
from scenario_dispatch.readers.unit_kinds import (
    classify,
    fleet_share,
    label_of,
    starts_quickly,
    taken_as,
)

log = logging.getLogger(__name__)
GEN_BUS = 1
RAMP_MINUTES_BY_COLUMN = {17: 1, 18: 10, 19: 30}  # RAMP_AGC, RAMP_10 and RAMP_30
# In `gentype`, these are turbines and engines. CT there is the turbine of a combined cycle.
QUICK_TYPES = ("GT", "IC", "IT", "JE")
NO_TYPES = {"", "ot", "un", "other", "unknown"}  # MATPOWER dispatches such a unit like any other


class Generators:
    """Thermal and hydro generators become dispatched units, and wind generators become plants.

    Solar generators become plants if `with_solar`, and are otherwise left out.
    """

    def __init__(self, case: Case, network: Network, with_solar: bool) -> None:
        self._case = case
        self._gen = case.matrix("gen")
        self._bus = network.bus_index(self._gen, GEN_BUS)
        self._in_service = (self._gen.column(8, "GEN_STATUS") > 0) & (self._bus != ISOLATED)
        self._max_mw = self._gen.column(9, "PMAX", self._in_service)
        self._name, labels = self._names_and_labels()
        self._labels = labels

        has_no_type = np.array(
            [{one.casefold() for one in row} <= NO_TYPES for row in labels], bool
        )
        takes_no_part = ~self._in_service | (self._max_mw <= 0)
        kinds = classify(labels, has_no_type | takes_no_part, self._max_mw, case.source)
        self._is_storage = (kinds == "storage") & self._in_service & (self._max_mw > 0)
        of_solar = "solar" if with_solar else "left out: the case has no series for it"
        of_storage = "left out: the case gives no energy for it"
        roles = taken_as(kinds, self._in_service, of_solar, of_storage)
        has_no_capacity = self._in_service & (self._max_mw <= 0)
        self._roles = np.where(has_no_capacity, "left out: produces nothing", roles)
        self._is_unit = np.isin(self._roles, ("thermal", "hydro"))
        is_used = self._is_unit | np.isin(self._roles, ("wind", "solar"))
        self._is_unsupported = self._in_service & ~has_no_capacity & ~is_used
        self._gen.refuse(
            is_used & np.isinf(self._max_mw), "PMAX is infinite. Give the unit's capacity."
        )

        # The first label is enough, except for storage, whose fuel may be hydro or gas.
        shown = [
            label_of(row[:1] if row[0] and kind != "storage" else row)
            for row, kind in zip(labels, kinds, strict=True)
        ]
        self.inventory = Inventory(np.array(shown), self._roles, self._max_mw)

    def plants(self, kind: str) -> Plants:
        """The wind plants or the solar plants."""
        used = self._roles == kind
        return Plants(self._name[used], self._bus[used], self._max_mw[used])

    def units(self) -> Units:
        gen = self._gen
        used = self._is_unit
        if not used.any():
            raise StudyError(f"{gen.source}: has no conventional unit in service. Add one.")
        min_mw = gen.column(10, "PMIN", used)
        gen.refuse(used & (min_mw > self._max_mw), "PMIN is above PMAX. Correct one.")
        draws_power = self._in_service & (min_mw < 0)
        if draws_power.any():
            log.warning(
                f"{gen.where(first_true(draws_power))}: PMIN is negative "
                f"({self._fleet_share(draws_power)}). Pumping and dispatchable load are not "
                "modelled, so no unit draws power."
            )
        if self._is_unsupported.any():
            log.warning(
                f"{gen.source}: solar, storage and similar units are left out "
                f"({self._fleet_share(self._is_unsupported)})."
            )
        ramp_mw_per_minute = self._ramp_mw_per_minute()
        self._check_costs()
        is_free = (self._roles == "thermal") & (self._cost_per_mwh == 0)
        if is_free.any():
            log.warning(
                f"{gen.where(first_true(is_free))}: costs nothing, and counts as a thermal unit "
                f"that is always available ({self._fleet_share(is_free)}). If it is wind or solar, "
                "say so in `genfuel`."
            )
        return Units(
            name=self._name[used],
            bus=self._bus[used],
            min_mw=np.maximum(min_mw[used], 0),
            max_mw=self._max_mw[used],
            ramp_mw_per_minute=ramp_mw_per_minute[used],
            cost_per_mwh=self._cost_per_mwh[used],
        )

    def fuels(self) -> Fuels:
        """Each is from `genfuel` or the end of `gen_name`, or else it is the unit's type."""
        has_fuel_last = not any(self._labels_in("genfuel"))
        given = [[one for one in row if one] for row in self._labels]
        name = np.array([label_of(row[-1:] if has_fuel_last else row[:1]) for row in given])
        fault = (
            f"{self._case.source}: a MATPOWER case has neither heat rates nor emission rates. "
            "Write the system in the RTS-GMLC layout."
        )
        return Fuels.without_rates(name[self._is_unit], fault)

    def unit_names(self) -> Texts:
        return self._name[self._is_unit]

    def quick_unit_names(self) -> Texts:
        """The simple-cycle turbines and engines."""
        types = self._labels_in("gentype")
        if any(types):
            is_quick = np.array([code.strip().upper() in QUICK_TYPES for code in types])
        else:
            is_quick = np.array([starts_quickly(labels) for labels in self._labels], bool)
        return np.asarray(self._name[is_quick & (self._roles == "thermal")])

    def storage_units(self) -> list[tuple[str, int, float]]:
        """The name, the bus and the MW of each."""
        used = self._is_storage
        return list(zip(self._name[used], self._bus[used], self._max_mw[used], strict=True))

    def _check_costs(self) -> None:
        check_costs(
            self._cost_per_mwh,
            self._roles == "thermal",
            self._max_mw,
            lambda row: f"{self._gen.where(row)}: {self._name[row]}",
            "Give `gencost` in dollars an hour for an output in MW, not per unit. If it is hydro "
            "or wind, say so in `genfuel`.",
        )

    @cached_property
    def curves(self) -> list[Curve]:
        """The cost curve of each unit."""
        return read_cost_curves(self._case, len(self._gen), np.flatnonzero(self._is_unit).tolist())

    @cached_property
    def _cost_per_mwh(self) -> Floats:
        """The average cost at full output, and NaN in the rows that are not units."""
        average = np.full(len(self._gen), np.nan)
        for row, curve in zip(np.flatnonzero(self._is_unit), self.curves, strict=True):
            max_mw = self._max_mw[row]
            average[row] = curve.per_hour(np.array([max_mw])).item() / max_mw
        return average

    def _ramp_mw_per_minute(self) -> Floats:
        """The rate over the shortest time for which a row gives one. Without any, no limit."""
        ramp_mw_per_minute = np.full(len(self._gen), np.inf)
        for position, minutes in reversed(RAMP_MINUTES_BY_COLUMN.items()):
            ramp_mw = self._gen.optional(position, used=self._is_unit)
            ramp_mw_per_minute = np.where(ramp_mw > 0, ramp_mw / minutes, ramp_mw_per_minute)
        return ramp_mw_per_minute

    def _fleet_share(self, rows: Bools) -> str:
        return fleet_share(rows, self._max_mw, self._in_service)

    def _names_and_labels(self) -> tuple[Texts, list[tuple[str, ...]]]:
        """Each generator's name, and the labels that give its kind."""
        count = len(self._gen)
        names = np.array([f"gen{row + 1}" for row in range(count)], str)
        labels: list[tuple[str, ...]]
        labels = list(zip(self._labels_in("genfuel"), self._labels_in("gentype"), strict=True))
        if any(any(row) for row in labels):
            return names, labels

        # Some cases have a name, a type and a fuel in each row of `gen_name`.
        texts = self._case.texts("gen_name")
        if not count or len(texts) <= count or len(texts) % count:
            return names, labels
        table = np.array(texts).reshape(count, -1)
        has_distinct_names = len(set(table[:, 0]) - {""}) == count
        if has_distinct_names:
            names = table[:, 0]
        return names, [tuple(row) for row in table[:, 1:].tolist()]

    def _labels_in(self, field: str) -> list[str]:
        """A label for each generator. They are empty if the case lacks that field."""
        texts = self._case.texts(field)
        if not texts:
            return [""] * len(self._gen)
        if len(texts) != len(self._gen):
            raise StudyError(
                f"{self._case.source}: `{field}` has {len(texts)} names for {len(self._gen)} rows. "
                "Give one for each."
            )
        return texts
