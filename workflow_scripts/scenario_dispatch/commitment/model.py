"""One day's unit commitment: hourly, with three binaries. Costs are dollars.

Slow units are committed. The others are free within their limits, cost what they do in real time,
and give no spinning margin. This is the copper plate, to which `network.py` adds the lines.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.core as pyo

from scenario_dispatch.common.arrays import Bools, Floats, Ints
from scenario_dispatch.data.cost_curves import convex_slopes
from scenario_dispatch.data.system import Costs, Fleet, Units

SPINNING_MARGIN = 0.03  # of the load
# The cost of a missing MW of margin, as a share of the loss-of-load cost. Margin is lost first.
MARGIN_PENALTY = 0.5


@dataclass(frozen=True)
class Day:
    load_mw: Floats  # (hours,)
    wind_mw: Floats
    min_mw: Floats  # (hours, units) of the units that are not committed
    max_mw: Floats


@dataclass(frozen=True)
class State:
    """Each unit in the hour before the day."""

    on: Bools
    hours: Ints  # for which it has been on, or off; 0 if its state is not known
    output_mw: Floats


def build_commitment(
    units: Units, fleet: Fleet, costs: Costs, day: Day, state: State | None
) -> pyo.ConcreteModel:
    """Without a `state`, each unit may begin the day on or off, and pays for no start."""
    m = pyo.ConcreteModel()
    m.hours = pyo.Set(initialize=range(len(day.load_mw)))
    m.slow = pyo.Set(initialize=np.flatnonzero(fleet.is_slow).tolist())
    m.free = pyo.Set(initialize=np.flatnonzero(~fleet.is_slow).tolist())
    m.unit = pyo.Block(m.slow)
    for g in m.slow:
        _add_slow_unit(m.unit[g], m.hours, g, units, fleet, state)
    slow = list(m.unit.values())

    m.free_mw = pyo.Var(
        m.hours, m.free, bounds=lambda m, t, g: (day.min_mw[t, g], day.max_mw[t, g])
    )
    segments = units.extra_segments
    m.segments = pyo.Set(initialize=np.flatnonzero(~fleet.is_slow[segments.unit]).tolist())
    m.segment_mw = pyo.Var(m.hours, m.segments, bounds=lambda m, t, k: (0, segments.width_mw[k]))
    m.wind_mw = pyo.Var(m.hours, bounds=lambda m, t: (0, day.wind_mw[t]))
    m.unserved_mw = pyo.Var(m.hours, bounds=(0, None))
    m.excess_mw = pyo.Var(m.hours, bounds=(0, None))
    m.missing_mw = pyo.Var(m.hours, bounds=(0, None))  # of the spinning margin

    def balance(m: pyo.ConcreteModel, t: int) -> Any:
        output_mw = sum(b.output_mw[t] for b in slow) + sum(m.free_mw[t, g] for g in m.free)
        return output_mw + m.wind_mw[t] + m.unserved_mw[t] - m.excess_mw[t] == day.load_mw[t]

    def margin(m: pyo.ConcreteModel, t: int) -> Any:
        spinning_mw = sum(b.spinning_mw[t] for b in slow)
        return spinning_mw + m.missing_mw[t] >= SPINNING_MARGIN * day.load_mw[t]

    def curve(m: pyo.ConcreteModel, t: int, g: int) -> Any:
        own = segments.by_unit[g]
        return own.covers(m.free_mw[t, g], {k: m.segment_mw[t, k] for k in own.segments})

    def cost(m: pyo.ConcreteModel, t: int) -> Any:
        return (
            sum(b.cost[t] for b in slow)
            + sum(units.cost_per_mwh[g] * m.free_mw[t, g] for g in m.free)
            + sum(units.surcharge_per_mwh[k] * m.segment_mw[t, k] for k in m.segments)
            + costs.wind * m.wind_mw[t]
            + costs.spill * (day.wind_mw[t] - m.wind_mw[t])
            + costs.loss_of_load * (m.unserved_mw[t] + MARGIN_PENALTY * m.missing_mw[t])
            + costs.excess * m.excess_mw[t]
        )

    m.balance = pyo.Constraint(m.hours, rule=balance)
    m.margin = pyo.Constraint(m.hours, rule=margin)
    m.curve = pyo.Constraint(m.hours, [g for g in segments.by_unit if g in m.free], rule=curve)
    m.cost = pyo.Expression(m.hours, rule=cost)
    m.objective = pyo.Objective(expr=sum(m.cost.values()))
    return m


def _add_slow_unit(
    b: Any, hours: Any, g: int, units: Units, fleet: Fleet, state: State | None
) -> None:
    min_mw = float(units.min_mw[g])
    range_mw = float(units.max_mw[g] - units.min_mw[g])
    ramp_mw = min(60 * float(units.ramp_mw_per_minute[g]), range_mw)
    # In its first hour and its last, a unit ramps from or to its minimum: half a ramp on average.
    edge_mw = min(30 * float(units.ramp_mw_per_minute[g]), range_mw)
    widths_mw = np.diff(fleet.curve_mw[g])
    rises = np.diff(fleet.curve_per_hour[g])
    segments = np.flatnonzero(widths_mw > 1e-9).tolist()
    slopes = convex_slopes(widths_mw[segments], rises[segments])

    b.on = pyo.Var(hours, within=pyo.Binary)
    b.start = pyo.Var(hours, within=pyo.Binary)
    b.stop = pyo.Var(hours, within=pyo.Binary)
    b.segment_mw = pyo.Var(hours, segments, bounds=(0, None))
    b.spinning_mw = pyo.Var(hours, bounds=(0, None))
    # The output above the minimum. Hour -1 is the last of the day before.
    above = {t: sum(b.segment_mw[t, k] for k in segments) for t in hours}
    b.output_mw = pyo.Expression(hours, rule=lambda b, t: min_mw * b.on[t] + above[t])
    b.cost = pyo.Expression(
        hours,
        rule=lambda b, t: (
            fleet.curve_per_hour[g, 0] * b.on[t]
            + sum(slope * b.segment_mw[t, k] for k, slope in zip(segments, slopes, strict=True))
            + fleet.start_cost[g] * b.start[t]
        ),
    )

    was_on = {t + 1: b.on[t] for t in hours}
    b.rules = pyo.ConstraintList()
    if state is None or not state.hours[g]:
        b.start[0].fix(0)
        b.stop[0].fix(0)
    else:
        was_on[0] = int(state.on[g])
        above[-1] = (state.output_mw[g] - min_mw) * state.on[g]
        least_hours = fleet.up_hours[g] if state.on[g] else fleet.down_hours[g]
        for t in range(min(least_hours - state.hours[g], len(hours))):
            b.on[t].fix(was_on[0])
        if above[-1] > edge_mw + 1e-6:
            b.stop[0].fix(0)
    for t in hours:
        top_mw = above[t] + b.spinning_mw[t]
        cut_mw = range_mw - edge_mw  # out of reach in the first hour and in the last
        b.rules.add(top_mw <= range_mw * b.on[t] - cut_mw * b.start[t])
        if t + 1 in hours and cut_mw:
            b.rules.add(top_mw <= range_mw * b.on[t] - cut_mw * b.stop[t + 1])
        for k in segments:
            b.rules.add(b.segment_mw[t, k] <= widths_mw[k] * b.on[t])
        b.rules.add(sum(b.start[s] for s in hours if 0 <= t - s < fleet.up_hours[g]) <= b.on[t])
        b.rules.add(
            sum(b.stop[s] for s in hours if 0 <= t - s < fleet.down_hours[g]) <= 1 - b.on[t]
        )
        if t in was_on:
            b.rules.add(b.on[t] - was_on[t] == b.start[t] - b.stop[t])
            if ramp_mw < range_mw:
                b.rules.add(top_mw - above[t - 1] <= ramp_mw)
                b.rules.add(above[t - 1] - above[t] <= ramp_mw)
        if not units.ramp_mw_per_minute[g]:  # it can neither start nor stop
            b.start[t].fix(0)
            b.stop[t].fix(0)
