"""Warns where a system can be read but is probably not what its author meant."""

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
    """Multiply the load by `scale`, and warn if it does not suit the system's capacity.

    A config's `load.scale` may itself convert the file's unit to MW. If only that makes sense,
    the conversion that the file's heading caused is undone.
    """
    load = system.load.scaled(scale)
    to_mw = system.load.how.heading_factor
    peak_mw = np.nanmax(load.values_mw.sum(axis=1), initial=0.0)
    capacity_mw = system.units.max_mw.sum() + system.plants.capacity_mw.sum()
    fits_converted = 0.1 <= peak_mw / capacity_mw <= 1
    fits_unconverted = 0.1 <= peak_mw / to_mw / capacity_mw <= 1
    if scale != 1 and fits_unconverted and not fits_converted:
        log.warning(
            f"The load's heading names a unit other than MW, but `load.scale: {scale:g}` suits the "
            "values as they are written, so they are not converted. To be sure, set `load.unit`, "
            "and give the scale for MW."
        )
        load = replace(load.scaled(1 / to_mw), how=load.how.unconverted("load.scale", to_mw))
    elif not fits_converted:
        log.warning(
            f"The load peaks at {peak_mw:,.6g} MW, and the units and wind plants have "
            f"{capacity_mw:,.0f} MW. Check `load.unit`, or resize the load with `load.scale`."
        )
    return replace(system, load=load)


def is_implausible(cost_per_mwh: Floats) -> Bools:
    """Which costs are unlikely for a thermal unit. A cost of 0 has its own warning."""
    return np.asarray((cost_per_mwh != 0) & ((cost_per_mwh < 0.5) | (cost_per_mwh > 10_000)))


def with_costs(system: System, curves: Sequence[Curve], cost_curves: str) -> System:
    """Apply the setting `cost_curves`, and log all doubts about the system's costs.

    With "segments", the units get linear segments that approximate their curves. Otherwise each
    keeps its average cost, and a doubt is added if that would mislead.
    """
    if cost_curves == "segments":
        system = replace(system, units=with_segments(system, curves))
    else:
        doubts = np.append(system.doubts, _average_cost_doubts(system, curves))
        system = replace(system, doubts=doubts)
    for doubt in system.doubts:
        log.warning(doubt)
    return system


def _average_cost_doubts(system: System, curves: Sequence[Curve]) -> Texts:
    """One message if any unit's marginal cost doubles, or stays far below its average cost.

    Only the range of output that the load can call for is considered.
    """
    units = system.units
    highest_mw = reach_mw(system)
    points_mw = units.min_mw[:, None] + np.outer(highest_mw - units.min_mw, [0, 0.1, 0.9, 1])
    cost_per_hour = [curve.per_hour(mw) for curve, mw in zip(curves, points_mw, strict=True)]
    marginal_per_mwh = np.diff(cost_per_hour) / np.maximum(np.diff(points_mw), 1e-9)
    low_per_mwh = marginal_per_mwh[:, 0]
    high_per_mwh = marginal_per_mwh[:, -1]

    rises = high_per_mwh > 1.01 * low_per_mwh
    doubles = high_per_mwh > 2 * low_per_mwh + 10
    stays_below_average = (highest_mw < units.max_mw) & (units.cost_per_mwh > 2 * high_per_mwh)
    misleads = rises & (doubles | stays_below_average)
    if not misleads.any():
        return np.zeros(0, str)
    largest = np.argmax(np.where(misleads, units.max_mw, 0))
    share = fleet_share(misleads, units.max_mw, np.ones_like(misleads))
    return np.array(
        [
            f"The unit {units.name[largest]} is given one cost, its average at full output of "
            f"{units.cost_per_mwh[largest]:,.0f} $/MWh. But its marginal cost runs from "
            f"{low_per_mwh[largest]:,.0f} to {high_per_mwh[largest]:,.0f} over the load's range, "
            f"so units may run in the wrong order ({share}). Set `system.cost_curves: segments`."
        ]
    )


def warn_if_per_unit(
    series: Series, names: Sequence[str], size_mw: Floats, size_column: str
) -> None:
    """Warn of each series that stays far below its object's size, which `size_column` gave."""
    peak_mw = np.nan_to_num(series.values_mw).max(axis=0)
    is_small = (peak_mw < size_mw / 10) | ((peak_mw <= 1) & (size_mw >= 4))
    for i in np.flatnonzero((peak_mw > 0) & is_small).tolist():
        log.warning(
            f"The series of {names[i]} peaks at {peak_mw[i]:g}, against a '{size_column}' of "
            f"{size_mw[i]:g}. It is read as MW. If it is in per unit, multiply it by that size."
        )


def warn_of_islands(lines: Branches, bus_names: Sequence[str], source: str) -> None:
    first_buses = np.unique(lines.first_bus_of_island(len(bus_names)))
    if len(first_buses) > 1:
        log.warning(
            f"{source}: the lines leave {len(first_buses)} islands, and each must balance by "
            f"itself. For example, bus {bus_names[first_buses[1]]} is not connected to bus "
            f"{bus_names[0]}."
        )
