"""Shows in the terminal what was read of a system: its generators, its grid and its balancing."""

import numpy as np

from scenario_dispatch.analysis.inputs import generator_rows
from scenario_dispatch.common.words import counted
from scenario_dispatch.data.flexibility import Flexibility
from scenario_dispatch.data.system import System

MOST_LISTED = 10  # islands, or batteries


def generators_text(system: System, has_system_batteries: bool) -> str:
    rows = generator_rows(system.inventory, has_system_batteries)
    width = max(len(label) for label, *_ in rows)
    lines = ["Generators and storage"]
    for label, taken_as, count, total_mw in rows:
        size = "" if total_mw is None else f"{total_mw:,.0f} MW"
        lines.append(f"  {label:<{width}}  {count:>5,}  {size:>10}  {taken_as}")
    return "\n".join(lines)


def grid_text(system: System) -> str:
    if not system.is_network:
        return "Grid\n  a copper plate: one bus, and no limit on any flow"
    buses = system.buses
    first_bus = system.lines.first_bus_of_island(len(buses.name))
    firsts, counts = np.unique(first_bus, return_counts=True)
    load_mw = np.nanmean(system.load.values_mw, axis=0) @ buses.load_share + buses.shunt_mw
    islands = []
    for i in np.argsort(-counts, kind="stable").tolist():
        is_in = first_bus == firsts[i]
        size = "1 bus" if counts[i] == 1 else f"{counts[i]:,} buses"
        units_mw = system.units.max_mw[is_in[system.units.bus]].sum()
        islands.append(
            f"  the island of bus {buses.name[firsts[i]]}: {size}, a mean load of "
            f"{load_mw[is_in].sum():,.0f} MW, and units of {units_mw:,.0f} MW"
        )
    parts = (
        f"  {len(buses.name):,} buses, {counted(len(system.lines.name), 'line')}, "
        f"{counted(len(system.links.name), 'link')} and {counted(len(firsts), 'island')}"
    )
    return "\n".join(["Grid", parts, *_first_few(islands)])


def balancing_text(system: System, flexibility: Flexibility | None) -> str:
    if flexibility is None:
        return "Balancing\n  no fast unit and no battery"
    is_fast = np.isin(system.units.name, flexibility.fast_units)
    fast = []
    for fuel in np.unique(system.fuels.name[is_fast]).tolist():
        sizes_mw = system.units.max_mw[is_fast & (system.fuels.name == fuel)]
        fast.append(f"  fast: {fuel}, {counted(len(sizes_mw), 'unit')} of {sizes_mw.sum():,.0f} MW")
    batteries = flexibility.batteries
    efficiency = batteries.charging_efficiency * batteries.discharge_efficiency
    each = [
        f"  battery {batteries.name[i]}: {batteries.power_mw[i]:,.0f} MW and "
        f"{batteries.energy_mwh[i]:,.0f} MWh, at {efficiency[i]:.0%}"
        for i in np.argsort(-batteries.power_mw, kind="stable").tolist()
    ]
    return "\n".join(
        ["Balancing", *(fast or ["  no fast unit"]), *(_first_few(each) or ["  no battery"])]
    )


def _first_few(lines: list[str]) -> list[str]:
    if len(lines) <= MOST_LISTED:
        return lines
    return [*lines[:MOST_LISTED], f"  and {len(lines) - MOST_LISTED:,} smaller ones"]
