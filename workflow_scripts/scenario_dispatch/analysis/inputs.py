"""Summarises what was read, so that a user can see if a file was misread."""

from dataclasses import replace
from typing import Any

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.flexibility import Flexibility
from scenario_dispatch.data.profiles import Profiles, Solar
from scenario_dispatch.data.system import Inventory, System

COLUMNS = ["what", "taken_as", "count", "mw"]


def input_rows(
    system: System,
    wind: Profiles,
    solar: Solar | None = None,
    flexibility: Flexibility | None = None,
) -> list[list[Any]]:
    """The rows of `inputs.csv`: generators by type, then the size of each series after scaling."""
    rows = generator_rows(system.inventory, bool(flexibility and flexibility.has_system_batteries))
    if flexibility:
        rows += _balancing_rows(system, flexibility)
    rows += _plant_rows("wind", wind)
    load_mw = system.load.values_mw.sum(axis=1) + system.buses.shunt_mw.sum()
    rows += _mean_and_peak_rows("load", load_mw)
    if solar:
        rows += _plant_rows("solar", solar.plants)
    if len(system.buses.name) > 1:
        rows += [
            ["Buses", "network", len(system.buses.name), None],
            ["Lines", "network", len(system.lines.name), None],
            ["HVDC links", "network", len(system.links.name), None],
        ]
    return rows


def generator_rows(inventory: Inventory, has_system_batteries: bool) -> list[list[Any]]:
    """A row for each type of generator. Those that were left out come last."""
    of_storage = "left out: balancing.system_batteries is off"
    if has_system_batteries:
        of_storage = "battery"
    roles = np.where(inventory.taken_as == "storage", of_storage, inventory.taken_as)
    inventory = replace(inventory, taken_as=roles)
    kinds = set(zip(inventory.taken_as.tolist(), inventory.label.tolist(), strict=True))
    rows = []
    for taken_as, label in sorted(kinds, key=lambda kind: (kind[0].startswith("left out"), kind)):
        is_of_kind = (inventory.taken_as == taken_as) & (inventory.label == label)
        capacity_mw = inventory.capacity_mw[is_of_kind]
        total_mw = np.nansum(capacity_mw) if np.isfinite(capacity_mw).any() else None
        rows.append([label, taken_as, len(capacity_mw), total_mw])
    return rows


def _balancing_rows(system: System, flexibility: Flexibility) -> list[list[Any]]:
    """The fast units, which are among the generators too, and each battery."""
    rows: list[list[Any]] = []
    is_fast = np.isin(system.units.name, flexibility.fast_units)
    if is_fast.any():
        rows.append(["Fast units", "balancing", is_fast.sum(), system.units.max_mw[is_fast].sum()])
    batteries = flexibility.batteries
    for i, name in enumerate(batteries.name):
        efficiency = batteries.charging_efficiency[i] * batteries.discharge_efficiency[i]
        size = f"{batteries.energy_mwh[i]:,.10g} MWh at {100 * efficiency:.4g}%"
        if batteries.least_mwh[i]:
            size += f", never below {batteries.least_mwh[i]:,.10g} MWh"
        rows.append([f"Battery {name}, {size}", "balancing", 1, batteries.power_mw[i]])
    return rows


def _plant_rows(quantity: str, plants: Profiles) -> list[list[Any]]:
    return [
        [f"{quantity.capitalize()} capacity", "series", len(plants.name), plants.capacity_mw.sum()],
        *_mean_and_peak_rows(quantity, plants.output.values_mw.sum(axis=1)),
    ]


def _mean_and_peak_rows(quantity: str, total_mw: Floats) -> list[list[Any]]:
    return [
        [f"Mean {quantity}", "series", None, np.nanmean(total_mw)],
        [f"Peak {quantity}", "series", None, np.nanmax(total_mw)],
    ]
