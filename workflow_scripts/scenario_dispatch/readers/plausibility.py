"""Whether a system, as it was read, can be meant."""

import logging
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Texts
from scenario_dispatch.data.cost_curves import Curve, reach_mw, with_segments
from scenario_dispatch.data.series import Series
from scenario_dispatch.data.system import Branches, System
from scenario_dispatch.readers.unit_kinds import fleet_share

log = logging.getLogger(__name__)


def with_scaled_load(system: System, scale: float) -> System:
    """A config's `load.scale` may already turn the file's unit into MW. It keeps that meaning."""
    load, factor = system.load.scaled(scale), system.load.how.heading_factor
    peak_mw = np.nanmax(load.values_mw.sum(axis=1), initial=0.0)
    capacity_mw = system.units.max_mw.sum() + system.plants.capacity_mw.sum()
    converted, as_it_is = (0.1 <= peak_mw / f / capacity_mw <= 1 for f in (1, factor))
    if scale != 1 and as_it_is and not converted:
        log.warning(
            f"The load's heading names a unit other than MW, and `load.scale: {scale:g}` fits the "
            "values as they stand, so they are not converted. To be sure, set `load.unit`, and "
            "give the scale for MW."
        )
        load = replace(load.scaled(1 / factor), how=load.how.unconverted("load.scale", factor))
    elif not converted:
        log.warning(
            f"The load peaks at {peak_mw:,.6g} MW, and the units and wind plants have "
            f"{capacity_mw:,.0f} MW. Check `load.unit`, or fit it to them with `load.scale`."
        )
    return replace(system, load=load)


def is_implausible(cost_per_mwh: Floats) -> Bools:
    """Of a thermal unit. One that costs nothing has its own warning."""
    return np.asarray((cost_per_mwh != 0) & ((cost_per_mwh < 0.5) | (cost_per_mwh > 10_000)))


def with_costs(system: System, curves: Sequence[Curve], cost_curves: str) -> System:
    """With the curves' segments, or with a warning where one average cost would mislead."""
    if cost_curves == "segments":
        system = replace(system, units=with_segments(system, curves))
    else:
        system = replace(system, doubts=np.append(system.doubts, _bent_curves(system, curves)))
    for doubt in system.doubts:
        log.warning(doubt)
    return system


def _bent_curves(system: System, curves: Sequence[Curve]) -> Texts:
    """Those whose slope doubles, or stays far below their average, within the load's reach."""
    units, reach = system.units, reach_mw(system)
    points_mw = units.min_mw[:, None] + np.outer(reach - units.min_mw, [0, 0.1, 0.9, 1])
    rises = np.array([np.diff(c.per_hour(mw)) for c, mw in zip(curves, points_mw, strict=True)])
    first, _, last = (rises / np.maximum(np.diff(points_mw), 1e-9)).T
    is_bent = (last > 2 * first + 10) | (reach < units.max_mw) & (units.cost_per_mwh > 2 * last)
    is_bent &= last > 1.01 * first
    if not is_bent.any():
        return np.zeros(0, str)
    g = np.argmax(units.max_mw * is_bent)
    size = fleet_share(is_bent, units.max_mw, np.ones_like(is_bent))
    return np.array(
        [
            f"The unit {units.name[g]} is given one cost, its average at full output of "
            f"{units.cost_per_mwh[g]:,.0f} $/MWh. But its marginal cost runs from "
            f"{first[g]:,.0f} to {last[g]:,.0f} over the load's range, so units may run in the "
            f"wrong order ({size}). Set `system.cost_curves: segments`."
        ]
    )


def check_series_size(series: Series, names: Sequence[str], size_mw: Floats, size: str) -> None:
    """`size` names the column that `size_mw` comes from."""
    peak_mw = np.nan_to_num(series.values_mw).max(axis=0)
    looks_per_unit = (peak_mw <= 1) & (size_mw >= 4)
    for i in np.flatnonzero((peak_mw > 0) & ((peak_mw < size_mw / 10) | looks_per_unit)).tolist():
        log.warning(
            f"The series of {names[i]} peaks at {peak_mw[i]:g}, against a '{size}' of "
            f"{size_mw[i]:g}. It is taken as MW: if it is per unit, multiply it by that size."
        )


def check_islands(lines: Branches, buses: Sequence[str], source: str) -> None:
    if len(firsts := np.unique(lines.first_bus_of_island(len(buses)))) > 1:
        log.warning(
            f"{source}: the lines leave {len(firsts)} islands, and each must balance by itself. "
            f"Bus {buses[firsts[1]]}, for one, is not connected to bus {buses[0]}."
        )
