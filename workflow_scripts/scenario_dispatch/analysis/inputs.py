"""What was read, in few enough rows that a user can spot a misread."""

from typing import Any

import numpy as np

from scenario_dispatch.data.profiles import Profiles, Solar
from scenario_dispatch.data.system import System

COLUMNS = ["what", "taken_as", "count", "mw"]


def input_rows(system: System, wind: Profiles, solar: Solar | None = None) -> list[list[Any]]:
    """Generators by type, and then figures of the whole series, after any scaling."""
    inventory, rows = system.inventory, []
    kinds = set(zip(inventory.taken_as.tolist(), inventory.label.tolist(), strict=True))
    for role, label in sorted(kinds, key=lambda kind: (kind[0].startswith("left out"), kind)):
        mw = inventory.capacity_mw[(inventory.taken_as == role) & (inventory.label == label)]
        rows.append([label, role, len(mw), np.nansum(mw) if np.isfinite(mw).any() else None])
    wind_mw = wind.output.values_mw.sum(axis=1)
    load_mw = system.load.values_mw.sum(axis=1) + system.buses.shunt_mw.sum()
    rows += [
        ["Wind capacity", "series", len(wind.name), wind.capacity_mw.sum()],
        ["Mean wind", "series", None, np.nanmean(wind_mw)],
        ["Peak wind", "series", None, np.nanmax(wind_mw)],
        ["Mean load", "series", None, np.nanmean(load_mw)],
        ["Peak load", "series", None, np.nanmax(load_mw)],
    ]
    if solar:
        solar_mw = solar.plants.output.values_mw.sum(axis=1)
        rows += [
            ["Solar capacity", "series", len(solar.bus), solar.plants.capacity_mw.sum()],
            ["Mean solar", "series", None, np.nanmean(solar_mw)],
            ["Peak solar", "series", None, np.nanmax(solar_mw)],
        ]
    if system.is_network:
        names = {
            "Buses": system.buses.name,
            "Lines": system.lines.name,
            "HVDC links": system.links.name,
        }
        rows += [[what, "network", len(name), None] for what, name in names.items()]
    return rows
