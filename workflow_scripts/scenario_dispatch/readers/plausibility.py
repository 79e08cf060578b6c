"""Refuses a system whose numbers cannot be what its author meant, and states what is unusual."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats
from scenario_dispatch.data.cost_curves import Curve, reach_mw, with_segments
from scenario_dispatch.data.series import Series
from scenario_dispatch.data.system import Branches, System
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.masks import first_true
from scenario_dispatch.readers.unit_kinds import fleet_share

log = logging.getLogger(__name__)
MOST_PER_UNIT = 1.05
USUAL_PER_MWH = (0.5, 10_000)  # the cost of a thermal unit
MOST_ABOVE_CAPACITY = 0.05  # of the time; less may be the scarcity that a study is about
LEAST_OF_CAPACITY = 0.01  # the peak of a metered load


def with_scaled_load(system: System, scale: float) -> System:
    """Multiply the load by `scale`, and check that it suits the system's capacity."""
    load = system.load.scaled(scale)
    system = replace(system, load=load)
    fix = "Set `load.unit`, or resize the load with `load.scale`."
    check_load(system, is_metered=bool(load.how.rows()), fix=fix)
    return system


def check_load(system: System, is_metered: bool, fix: str) -> None:
    load_mw = system.load.values_mw.sum(axis=1)
    peak_mw = np.nanmax(load_mw, initial=0.0)
    inventory = system.inventory
    others_mw = inventory.capacity_mw[np.isin(inventory.taken_as, ("wind", "solar", "storage"))]
    capacity_mw = system.units.max_mw.sum() + np.nansum(others_mw)
    if 0.1 <= peak_mw / capacity_mw <= 1:
        return
    evidence = (
        f"The load peaks at {peak_mw:,.6g} MW, and all generators have {capacity_mw:,.0f} MW."
    )
    share_above = (load_mw > capacity_mw).sum() / max(np.isfinite(load_mw).sum(), 1)
    if share_above > MOST_ABOVE_CAPACITY:
        raise StudyError(f"{evidence} It is above that {share_above:.0%} of the time. {fix}")
    # A test case may have one huge unit, so the system's own load may be small beside it.
    if peak_mw < LEAST_OF_CAPACITY * capacity_mw and (is_metered or peak_mw <= MOST_PER_UNIT):
        raise StudyError(f"{evidence} {fix}")
    log.warning(evidence)


def check_costs(
    cost_per_mwh: Floats, thermal: Bools, max_mw: Floats, name: Callable[[int], str], fix: str
) -> None:
    """A few odd costs may be meant. Over half of the thermal capacity, their unit is wrong."""
    least, most = USUAL_PER_MWH
    has_cost = thermal & (cost_per_mwh != 0)
    is_odd = has_cost & ((cost_per_mwh < least) | (cost_per_mwh > most))
    if not is_odd.any():
        return
    row = first_true(is_odd)
    message = (
        f"{name(row)} costs {cost_per_mwh[row]:,.6g} $/MWh, which is implausible "
        f"({fleet_share(is_odd, max_mw, thermal)}). {fix}"
    )
    if min(max_mw[is_odd].sum() / max_mw[has_cost].sum(), is_odd.sum() / has_cost.sum()) >= 0.5:
        raise StudyError(message)
    log.warning(message)


def with_costs(system: System, curves: Sequence[Curve], cost_curves: str | None) -> System:
    """Apply the setting `cost_curves`. None takes average costs, unless they would mislead."""
    if cost_curves != "segments":
        doubt = _average_cost_doubt(system, curves)
        if not doubt:
            return system
        if cost_curves == "average":
            log.warning(f"{doubt} It is given that average, as `system.cost_curves` says.")
            return system
        log.warning(f"{doubt} So all units follow their cost curves, in segments.")
    return replace(system, units=with_segments(system, curves))


def _average_cost_doubt(system: System, curves: Sequence[Curve]) -> str | None:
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
        return None
    largest = np.argmax(np.where(misleads, units.max_mw, 0))
    share = fleet_share(misleads, units.max_mw, np.ones_like(misleads))
    return (
        f"The marginal cost of {units.name[largest]} runs from {low_per_mwh[largest]:,.0f} to "
        f"{high_per_mwh[largest]:,.0f} $/MWh over the load's range, and its average at full output "
        f"is {units.cost_per_mwh[largest]:,.0f} ({share})."
    )


def require_mw(series: Series, described: Sequence[str], size_mw: Floats, size_column: str) -> None:
    """Refuse a series that is in per unit of its object's size, which `size_column` gave."""
    peak_mw = np.nan_to_num(series.values_mw).max(axis=0)
    # A load may rise above its nominal size.
    is_per_unit = ((peak_mw <= MOST_PER_UNIT) & (size_mw >= 4)) | ((peak_mw <= 2) & (size_mw >= 40))
    for i in np.flatnonzero((peak_mw > 0) & (is_per_unit | (peak_mw < size_mw / 10))).tolist():
        evidence = (
            f"{described[i]} peaks at {peak_mw[i]:g}, against a '{size_column}' of {size_mw[i]:g}."
        )
        if is_per_unit[i]:
            raise StudyError(
                f"{evidence} It seems to be in per unit, so multiply it by that size. If it is in "
                f"MW, lower '{size_column}' to its peak."
            )
        log.warning(f"{evidence} It is read as MW.")


def warn_of_islands(lines: Branches, bus_names: Sequence[str], source: str) -> None:
    first_buses = np.unique(lines.first_bus_of_island(len(bus_names)))
    if len(first_buses) > 1:
        log.warning(
            f"{source}: the lines leave {len(first_buses)} islands, and each must balance by "
            f"itself. For example, bus {bus_names[first_buses[1]]} is not connected to bus "
            f"{bus_names[0]}."
        )
