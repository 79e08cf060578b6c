"""Selects a study's fast units and batteries from its system, by the settings under `balancing`."""

import difflib
from collections.abc import Mapping

import numpy as np

from scenario_dispatch.common.arrays import Texts
from scenario_dispatch.data.flexibility import Batteries, Flexibility
from scenario_dispatch.data.system import System
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.balancing_settings import (
    LONGEST_UNBALANCED_MINUTES,
    AddedBattery,
    BalancingSettings,
)

EXAMPLE = "{bus: 313, power_mw: 200, energy_mwh: 800, efficiency: 0.85}"
MOST_FUELS = 20  # that a message lists


class NoFastUnits(StudyError):
    """The system does not show which of its units respond, and no setting says."""


def select_flexibility(system: System, settings: BalancingSettings) -> Flexibility:
    roster = system.roster
    if settings.system_batteries and roster.storage_fault:
        raise StudyError(roster.storage_fault)
    own = roster.batteries if settings.system_batteries else Batteries.none()
    if settings.system_batteries and not len(own.name):
        raise StudyError(
            f"balancing.system_batteries: {roster.source} has no storage unit in service. Set it "
            f"to false. To add a battery, write `balancing: {{batteries: {{name: {EXAMPLE}}}}}`."
        )
    for name in settings.batteries:
        if name in own.name:
            raise StudyError(
                f"balancing.batteries.{name}: {roster.source} has one of that name. Rename it."
            )
    batteries = own.beside(_added_batteries(settings.batteries, system))
    if not system.is_network:
        batteries = batteries.on_one_bus()
    fast_units = _fast_units(settings.fast_units, system)
    return Flexibility(fast_units, batteries, bool(settings.system_batteries))


def _fast_units(setting: bool | list[str] | None, system: System) -> Texts:
    roster = system.roster
    if setting is None:
        _require_default_fast_units(system)
        setting = True
    if setting is True and not roster.quick_units.size:
        raise StudyError(
            f"balancing.fast_units: {roster.source} has no unit in service whose type is a "
            f"simple-cycle turbine or an engine, such as GT or IC. {_how_to_list(system)}."
        )
    listed = roster.quick_units.tolist() if setting is True else setting or []
    by_name = _units_by_name(system)
    for name in listed:
        if name not in by_name:
            (nearest,) = difflib.get_close_matches(name, by_name, n=1, cutoff=0)
            raise StudyError(
                f"balancing.fast_units: {roster.source} has no thermal or hydro unit {name!r} in "
                f"service. Give the names of units or fuels, such as {nearest}, or true for all "
                "simple-cycle turbines and engines."
            )
    names = list(dict.fromkeys(unit for name in listed for unit in by_name[name]))
    if names and set(names) == set(roster.units):
        raise StudyError(
            f"balancing.fast_units: takes every unit of {roster.source}. Then nothing is decided "
            "ahead, and no forecast has any value. List only some of the units by name."
        )
    return np.array(names, str)


def _units_by_name(system: System) -> dict[str, list[str]]:
    """The units that each fuel stands for, and each unit by itself. A unit's name goes first."""
    is_offered = np.isin(system.units.name, system.roster.units)
    names, fuels = system.units.name[is_offered], system.fuels.name[is_offered]
    by_fuel = {fuel: names[fuels == fuel].tolist() for fuel in np.unique(fuels).tolist()}
    return by_fuel | {name: [name] for name in system.roster.units.tolist()}


def _how_to_list(system: System) -> str:
    fuels = np.unique(system.fuels.name[np.isin(system.units.name, system.roster.units)])
    by_fuel = f", or by fuel ({', '.join(fuels[:MOST_FUELS])})" if len(fuels) > 1 else ""
    return f"List the fast units by name, as in [{system.roster.units[-1]}]{by_fuel}"


def _require_default_fast_units(system: System) -> None:
    roster = system.roster
    if 0 < len(roster.quick_units) < len(roster.units):
        return
    raise NoFastUnits(
        f"balancing.fast_units: at a lead of over {LONGEST_UNBALANCED_MINUTES} minutes, a "
        "forecast's price depends on which units can respond. By default those are the "
        f"simple-cycle turbines and engines, and {roster.source} labels "
        f"{'every' if roster.quick_units.size else 'no'} unit in service as one. "
        f"{_how_to_list(system)}, or set false if no unit can respond."
    )


def _added_batteries(added: Mapping[str, AddedBattery], system: System) -> Batteries:
    added = dict(sorted(added.items()))  # so that the order of the config's keys changes no result
    known_buses: list[str] = system.roster.buses.tolist()
    buses = []
    for name, battery in added.items():
        key = f"balancing.batteries.{name}.bus"
        if battery.bus is None and system.is_network:
            raise StudyError(f"{key}: must be given on the network, such as {known_buses[0]}.")
        if battery.bus is not None and battery.bus not in known_buses:
            raise StudyError(
                f"{key}: the system has no bus {battery.bus} in service. Give one that it has, "
                f"such as {known_buses[0]}."
            )
        buses.append(0 if battery.bus is None else known_buses.index(battery.bus))
    power_mw = np.array([battery.power_mw for battery in added.values()], float)
    energy_mwh = np.array([battery.energy_mwh for battery in added.values()], float)
    each_way = np.sqrt([battery.efficiency for battery in added.values()])
    return Batteries(
        name=np.array(list(added), str),
        bus=np.array(buses, np.int64),
        power_mw=power_mw,
        charging_mw=power_mw,
        energy_mwh=energy_mwh,
        least_mwh=np.zeros(len(added)),
        initial_mwh=energy_mwh / 2,
        charging_efficiency=each_way,
        discharge_efficiency=each_way,
        charging_cost_per_mwh=np.zeros(len(added)),
        discharge_cost_per_mwh=np.zeros(len(added)),
    )
