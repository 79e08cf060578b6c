"""The limits and the costs that a commitment sets for the dispatch."""

from dataclasses import replace

import numpy as np

from scenario_dispatch.commitment.schedule import Schedule
from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.balancing import BatteryPlan
from scenario_dispatch.data.ramps import highest_path_below
from scenario_dispatch.data.system import Fleet, Units
from scenario_dispatch.data.window import Window


def under_commitment(window: Window, fleet: Fleet) -> Window:
    """What holds under any schedule: the costs, the initial outputs, and no thermal minimum."""
    units = window.system.units
    if not units.has_curves:
        units = _with_mean_slopes(units, fleet)
    reach_mw = np.outer(np.arange(1, len(window.time) + 1), window.ramp_mw)
    # `fmax` and `fmin` pass over an output that is not given.
    return replace(
        window,
        system=replace(window.system, units=units),
        min_mw=np.fmax(window.min_mw * ~fleet.is_thermal, fleet.initial_mw - reach_mw),
        max_mw=np.fmin(window.max_mw, fleet.initial_mw + reach_mw),
    )


def scheduled(window: Window, schedule: Schedule) -> Window:
    """The window with the limits and costs that follow from the schedule.

    A slow unit ramps up to its minimum before its first hour, and down from it after its last.
    Its limits change no faster than its ramp rate, so the dispatch can always follow them.
    """
    fleet, per_hour = schedule.fleet, round(1 / window.hours)
    window = under_commitment(window, fleet)
    units = window.system.units
    on = schedule.on.repeat(per_hour, axis=0)

    # The first row is the interval before the window, from which a unit may have to ramp down.
    was_on = np.vstack([fleet.initial_hours > 0, on])
    # With the sign reversed, this finds the lowest path that stays above the minimum.
    lower_mw = -highest_path_below(np.where(was_on, -units.min_mw, 0.0), window.ramp_mw)[1:]
    lower_mw = np.maximum(lower_mw, 0.0)
    # A unit whose initial state is not given begins on.
    before, after = np.vstack([fleet.initial_hours >= 0, on[:-1]]), np.vstack([on[1:], on[-1]])
    most_mw = np.where(before & after, window.max_mw, np.minimum(window.max_mw, fleet.edge_mw))
    upper_mw = highest_path_below(np.where(on, most_mw, lower_mw), window.ramp_mw)
    # The commitment keeps the limits in order, but only to within its tolerance.
    lower_mw = np.minimum(np.maximum(lower_mw, window.min_mw), upper_mw)

    start_cost, start_tonnes = np.zeros((2, len(on)))
    start_cost[::per_hour] = schedule.start_cost
    tonnes_by_kind = fleet.start_mmbtu * window.system.fuels.tonnes_per_mmbtu[:, None]
    start_tonnes[::per_hour] = schedule.over_starts(tonnes_by_kind)
    return replace(
        window,
        min_mw=np.where(fleet.is_slow, lower_mw, window.min_mw),
        max_mw=np.where(fleet.is_slow, upper_mw, window.max_mw),
        no_load_cost=on @ _no_load_cost_per_hour(units, fleet) * window.hours,
        start_cost=start_cost,
        start_tonnes=start_tonnes,
        battery_plan=BatteryPlan(
            charge_mwh=schedule.charge_mwh,
            worth_per_mwh=schedule.worth_per_mwh,
            most_per_mwh=schedule.loss_of_load,
            unscheduled=window.unit_limits,
        ),
    )


def _with_mean_slopes(units: Units, fleet: Fleet) -> Units:
    """Give each slow unit the mean slope of its cost curve as its cost of energy."""
    range_mw = units.max_mw - units.min_mw
    rise_per_hour = fleet.most_per_hour - fleet.least_per_hour
    has_slope = fleet.is_slow & (range_mw > 0)
    slope = np.divide(rise_per_hour, range_mw, out=units.cost_per_mwh.copy(), where=has_slope)
    return replace(units, cost_per_mwh=slope)


def _no_load_cost_per_hour(units: Units, fleet: Fleet) -> Floats:
    """Each slow unit's cost at its minimum output, less what the dispatch charges for that."""
    charged_per_hour = units.by_unit(units.by_segment(units.min_mw) * units.segment_cost_per_mwh)
    return np.asarray((fleet.least_per_hour - charged_per_hour) * fleet.is_slow)
