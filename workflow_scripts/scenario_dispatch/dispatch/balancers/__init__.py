"""What responds in the second stage. Each balancer is one file, and one line in `balanced`.

These modules do not import Pyomo, because the merit order uses them too.
"""

from dataclasses import replace

import numpy as np

from scenario_dispatch.data.balancer import Balancer
from scenario_dispatch.data.balancing import Balancing
from scenario_dispatch.data.flexibility import Flexibility
from scenario_dispatch.data.system import UnitSeries
from scenario_dispatch.data.window import Window
from scenario_dispatch.dispatch.balancers.batteries import BatteryBalancer
from scenario_dispatch.dispatch.balancers.fast_units import FastUnits
from scenario_dispatch.dispatch.balancers.planned_batteries import PlannedBatteries


def balanced(window: Window, flexibility: Flexibility) -> Window:
    """Give the window its balancers. Its own units are then those of the first stage."""
    all_units = window.unit_limits
    is_fast = np.isin(all_units.units.name, flexibility.fast_units)
    batteries, plan = flexibility.batteries.in_physical_order(), window.battery_plan
    balancers: list[Balancer] = [
        FastUnits(all_units.chosen(is_fast), window.ramp_mw[is_fast], window.hours),
        PlannedBatteries(batteries, window.hours, plan)
        if plan
        else BatteryBalancer(batteries, window.hours),
    ]
    net_load_mw = window.total_load_forecast_mw - window.total_plant_forecast_mw
    balancing = Balancing(
        balancers=tuple(one for one in balancers if len(one.members)),
        all_units=all_units,
        is_fast=is_fast,
        marginal_per_mwh=(plan.unscheduled if plan else all_units).marginal_per_mwh(net_load_mw),
    )
    system, slow = window.system, all_units.chosen(~is_fast)
    # The window's limits already follow any series, which refer to the units by their number.
    return replace(
        window,
        system=replace(system, units=slow.units, unit_series=UnitSeries.none(system.load)),
        min_mw=slow.min_mw,
        max_mw=slow.max_mw,
        ramp_mw=window.ramp_mw[~is_fast],
        balancing=balancing,
    )
