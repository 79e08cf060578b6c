"""Turns the settings under `balancing` into the fast units and batteries of one system."""

import difflib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from numbers import Real
from typing import Any

import numpy as np

from scenario_dispatch.common.arrays import Texts
from scenario_dispatch.data.flexibility import Batteries, Flexibility
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.sources import Roster, SystemSource

DEFAULT_EFFICIENCY = 0.85
LONGEST_UNBALANCED_MINUTES = 15  # beyond this lead, `fast_units: null` means true
EXAMPLE = "{bus: 313, power_mw: 200, energy_mwh: 800, efficiency: 0.85}"


class NoFastUnits(StudyError):
    """The system does not show which of its units respond, and no setting says."""


@dataclass(frozen=True)
class AddedBattery:
    power_mw: float
    energy_mwh: float
    efficiency: float = DEFAULT_EFFICIENCY
    bus: str | None = None  # the copper plate needs none

    @classmethod
    def of(cls, key: str, given: Any) -> "AddedBattery":
        _require_keys(key, given, cls)
        for name in ("power_mw", "energy_mwh"):
            if name not in given:
                raise StudyError(f"{key}.{name}: must be given, as in {EXAMPLE}.")
            if not _is_number(given[name]) or given[name] <= 0:
                raise StudyError(
                    f"{key}.{name}: must be a number above 0, not {_shown(given[name])}."
                )
        efficiency = given.get("efficiency", DEFAULT_EFFICIENCY)
        if not _is_number(efficiency) or not 0 < efficiency <= 1:
            is_percent = _is_number(efficiency) and 1 < efficiency <= 100
            hint = f" For {efficiency:g}%, write {efficiency / 100:g}." if is_percent else ""
            raise StudyError(
                f"{key}.efficiency: must be above 0 and at most 1, not {_shown(efficiency)}.{hint}"
            )
        bus = None if given.get("bus") is None else str(given["bus"])
        return cls(float(given["power_mw"]), float(given["energy_mwh"]), float(efficiency), bus)


@dataclass(frozen=True)
class BalancingSettings:
    """The fields are the keys of that section of the config."""

    fast_units: bool | list[str] | None = False  # None is true, by default at a long lead
    system_batteries: bool = False
    batteries: Mapping[str, AddedBattery] = field(default_factory=dict)

    @classmethod
    def of(cls, given: Any, lead_minutes: int) -> "BalancingSettings":
        """Check the section as a config or a program gives it."""
        _require_keys("balancing", given, cls)
        system_batteries = given.get("system_batteries", False)
        if not isinstance(system_batteries, bool):
            raise StudyError(
                f"balancing.system_batteries: must be true or false, not {system_batteries!r}."
            )
        added = given.get("batteries") or {}
        if not isinstance(added, Mapping):
            raise StudyError(f"balancing.batteries: must map each name to, for example, {EXAMPLE}.")
        # Sorted, so that the order of the config's keys changes no result.
        batteries = {
            str(name): AddedBattery.of(f"balancing.batteries.{name}", added[name])
            for name in sorted(added, key=str)
        }
        fast_units = _fast_units_setting(given.get("fast_units"))
        if fast_units is None and lead_minutes <= LONGEST_UNBALANCED_MINUTES:
            fast_units = False
        return cls(fast_units, system_batteries, batteries)

    @property
    def is_on(self) -> bool:
        return self.fast_units is not False or self.system_batteries or bool(self.batteries)


def read_flexibility(
    source: SystemSource, settings: BalancingSettings, is_network: bool, interval_minutes: int
) -> Flexibility:
    roster = source.roster()
    own = source.batteries(interval_minutes) if settings.system_batteries else Batteries.none()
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
    batteries = own.beside(_added_batteries(settings.batteries, roster, is_network))
    if not is_network:
        batteries = batteries.on_one_bus()
    fast_units = _fast_units(settings.fast_units, roster)
    return Flexibility(fast_units, batteries, settings.system_batteries)


def _fast_units(setting: bool | list[str] | None, roster: Roster) -> Texts:
    if setting is not False and not roster.units:
        raise StudyError(f"{roster.source}: has no conventional unit in service. Add one.")
    if setting is None:
        _require_default_fast_units(roster)
        setting = True
    if setting is True and not roster.quick_units:
        raise StudyError(
            f"balancing.fast_units: {roster.source} has no unit in service whose type is a "
            "simple-cycle turbine or an engine, such as GT or IC. List the fast units by name "
            f"instead, as in [{roster.units[-1]}]."
        )
    names = roster.quick_units if setting is True else setting or []
    for name in names:
        if name not in roster.units:
            (nearest,) = difflib.get_close_matches(name, roster.units, n=1, cutoff=0)
            raise StudyError(
                f"balancing.fast_units: {roster.source} has no thermal or hydro unit {name!r} in "
                f"service. Give units' names, such as {nearest}, or true for all simple-cycle "
                "turbines and engines."
            )
    if names and set(names) == set(roster.units):
        raise StudyError(
            f"balancing.fast_units: takes every unit of {roster.source}. Then nothing is decided "
            "ahead, and no forecast has any value. List only some of the units by name."
        )
    return np.array(names, str)


def _require_default_fast_units(roster: Roster) -> None:
    if 0 < len(roster.quick_units) < len(roster.units):
        return
    raise NoFastUnits(
        f"balancing.fast_units: at a lead of over {LONGEST_UNBALANCED_MINUTES} minutes, a "
        "forecast's price depends on which units can respond. By default those are the "
        f"simple-cycle turbines and engines, and {roster.source} labels "
        f"{'every' if roster.quick_units else 'no'} unit in service as one. List the fast units "
        f"by name, as in [{roster.units[-1]}], or set false if no unit can respond."
    )


def _added_batteries(
    added: Mapping[str, AddedBattery], roster: Roster, is_network: bool
) -> Batteries:
    buses = []
    for name, battery in added.items():
        key = f"balancing.batteries.{name}.bus"
        if battery.bus is None and is_network:
            raise StudyError(f"{key}: must be given on the network, such as {roster.buses[0]}.")
        if battery.bus is not None and battery.bus not in roster.buses:
            raise StudyError(
                f"{key}: the system has no bus {battery.bus} in service. Give one that it has, "
                f"such as {roster.buses[0]}."
            )
        buses.append(0 if battery.bus is None else roster.buses.index(battery.bus))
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
    )


def _fast_units_setting(given: Any) -> bool | list[str] | None:
    if given is None or isinstance(given, bool):
        return given
    if isinstance(given, str):
        return [given]
    if not isinstance(given, Sequence | np.ndarray):
        raise StudyError(
            f"balancing.fast_units: must be true, false or a list of units' names, not {given!r}."
        )
    return sorted({str(name) for name in given}) or False


def _require_keys(key: str, given: Any, record: type) -> None:
    known = [one.name for one in fields(record)]
    if not isinstance(given, Mapping):
        raise StudyError(f"{key}: must be a section with the keys {', '.join(known)}.")
    for name in given:
        if name not in known:
            raise StudyError(f"{key}.{name}: unknown key. It has {', '.join(known)}.")


def _shown(value: Any) -> str:
    return f"{value:g}" if _is_number(value) else repr(value)


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and np.isfinite(float(value))
