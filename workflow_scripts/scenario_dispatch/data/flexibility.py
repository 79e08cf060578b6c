"""The fast units and the batteries that a system offers, and those that a study balances with."""

from dataclasses import dataclass, field, fields, replace

import numpy as np

from scenario_dispatch.common.arrays import Floats, Ints, Texts


@dataclass(frozen=True)
class Batteries:
    """Each array is (batteries,)."""

    name: Texts
    bus: Ints
    power_mw: Floats  # the most that it discharges
    charging_mw: Floats  # the most that it draws
    energy_mwh: Floats
    least_mwh: Floats  # the charge that it never goes below
    initial_mwh: Floats
    # The shares of the energy that are not lost, on the way in and on the way out.
    charging_efficiency: Floats
    discharge_efficiency: Floats
    # For each MWh that it draws from its bus, and that it gives to it.
    charging_cost_per_mwh: Floats
    discharge_cost_per_mwh: Floats

    @classmethod
    def none(cls) -> "Batteries":
        numbers = np.zeros(0)
        return cls(np.zeros(0, str), np.zeros(0, np.int64), *[numbers] * 9)

    def in_physical_order(self) -> "Batteries":
        """Sort them by all but their names, so that no solver's choice can depend on a name."""
        arrays = {one.name: getattr(self, one.name) for one in fields(self)}
        order = np.lexsort([values for name, values in arrays.items() if name != "name"])
        return Batteries(**{name: values[order] for name, values in arrays.items()})

    def on_one_bus(self) -> "Batteries":
        return replace(self, bus=np.zeros_like(self.bus))

    def beside(self, others: "Batteries") -> "Batteries":
        names = [one.name for one in fields(self)]
        return Batteries(*(np.append(getattr(self, one), getattr(others, one)) for one in names))


@dataclass(frozen=True)
class Roster:
    """What the settings under `balancing` choose from."""

    source: str  # names the file of the units in messages
    buses: Texts  # also on the copper plate, where a battery may name one
    units: Texts  # the thermal and hydro units in service
    quick_units: Texts  # the simple-cycle turbines and engines among them
    batteries: Batteries = field(default_factory=Batteries.none)  # with their buses on the network
    storage_fault: str = ""  # why they could not be read; it stops only a study that uses them
    uses_storage: bool = False  # what `balancing.system_batteries: null` means


@dataclass(frozen=True)
class Flexibility:
    fast_units: Texts  # the names of some of the system's units
    batteries: Batteries
    has_system_batteries: bool = False  # the system's own storage units are among them
