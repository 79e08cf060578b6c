"""A slow unit's part of the commitment: when it is on, and then its output on each path."""

import math
from collections.abc import Sequence
from typing import Any

import pyomo.core as pyo

from scenario_dispatch.commitment.slow_unit import NOISE_MW, SlowUnit, UnitState


def add_states(b: Any, hours: Sequence[int], unit: SlowUnit, state: UnitState) -> None:
    """Give the block `on`, `start` and `stop`, with their `cost`, and the output that they fix."""
    b.on = pyo.Var(hours, within=pyo.Binary)
    b.start = pyo.Var(hours, within=pyo.Binary)
    b.stop = pyo.Var(hours, within=pyo.Binary)

    def change(b: Any, t: int) -> Any:
        return b.on[t] - (b.on[t - 1] if t else int(state.is_on)) == b.start[t] - b.stop[t]

    def stays_up(b: Any, t: int) -> Any:
        return sum(b.start[s] for s in _last(unit.up_hours, t)) <= b.on[t]

    def stays_down(b: Any, t: int) -> Any:
        return sum(b.stop[s] for s in _last(unit.down_hours, t)) <= 1 - b.on[t]

    b.change = pyo.Constraint(hours, rule=change)
    b.stays_up = pyo.Constraint(hours, rule=stays_up)
    b.stays_down = pyo.Constraint(hours, rule=stays_down)

    first_change = unit.first_change(state)
    for t in hours:
        if t < first_change:
            b.on[t].fix(int(state.is_on))
        elif unit.must_run or t == state.coming_start:
            b.on[t].fix(1)
        elif t and not unit.ramp_mw:
            b.stop[t].fix(0)

    ramping_mw = _ramping_mw(b, hours, unit, state)
    start_cost = _add_start_costs(b, hours, unit, state)
    b.fixed_mw = pyo.Expression(hours, rule=lambda b, t: unit.min_mw * b.on[t] + ramping_mw[t])
    b.cost = pyo.Expression(
        hours,
        rule=lambda b, t: (
            unit.least_per_hour * b.on[t]
            + unit.low_per_mwh * ramping_mw[t]
            + start_cost[t]
            + unit.stop_cost * b.stop[t]
        ),
    )


def add_output(
    b: Any, states: Any, hours: Sequence[int], unit: SlowUnit, state: UnitState, spins: bool
) -> None:
    """Give a path's block `above_mw`, which is the output above the minimum, and its `cost`.

    With `spins` it also gets `spinning_mw`: how much more it could give in that hour.
    """
    segments = range(len(unit.width_mw))
    b.segment_mw = pyo.Var(hours, segments, bounds=lambda b, t, k: (0, unit.width_mw[k]))
    b.above_mw = pyo.Expression(hours, rule=lambda b, t: sum(b.segment_mw[t, k] for k in segments))
    b.cost = pyo.Expression(
        hours, rule=lambda b, t: sum(unit.cost_per_mwh[k] * b.segment_mw[t, k] for k in segments)
    )
    b.spinning_mw = pyo.Var(hours, bounds=(0, unit.range_mw)) if spins else dict.fromkeys(hours, 0)
    if not segments:
        return

    b.limits = pyo.ConstraintList()
    for t in hours:
        above_mw = b.above_mw[t]
        top_mw = above_mw + b.spinning_mw[t]
        for room_mw in _rooms_mw(states, t, unit):
            b.limits.add(top_mw <= room_mw)
        for k in segments if len(segments) > 1 else ():
            b.limits.add(b.segment_mw[t, k] <= unit.width_mw[k] * states.on[t])

        before_mw, reach_mw = (b.above_mw[t - 1], unit.hourly_ramp_mw) if t else _first(unit, state)
        if reach_mw < unit.range_mw:
            b.limits.add(top_mw - before_mw <= reach_mw)
            b.limits.add(before_mw - above_mw <= reach_mw)


def _last(count: int, t: int) -> range:
    """The `count` hours up to and with t, as far as they lie in the day."""
    return range(max(t - count + 1, 0), t + 1)


def _first(unit: SlowUnit, state: UnitState) -> tuple[float, float]:
    """Its output above the minimum before the day, and how far the first hour's mean can be."""
    if not state.is_on or math.isnan(state.output_mw):
        return 0.0, math.inf
    intervals = state.output_age + (unit.per_hour + 1) / 2
    return state.output_mw - unit.min_mw, unit.ramp_mw * intervals + NOISE_MW


def _rooms_mw(states: Any, t: int, unit: SlowUnit) -> list[Any]:
    """Limits on the output above the minimum. Some is out of reach next to a start or a stop."""
    room_mw = unit.range_mw * states.on[t]
    cut_mw = unit.max_mw - unit.edge_hour_mw
    if cut_mw < NOISE_MW:
        return [room_mw]
    after_start_mw = cut_mw * states.start[t]
    before_stop_mw = cut_mw * states.stop[t + 1] if t + 1 in states.stop else 0
    if unit.up_hours > 1:  # so no hour is both its first and its last
        return [room_mw - after_start_mw - before_stop_mw]
    return [room_mw - after_start_mw, room_mw - before_stop_mw]


def _ramping_mw(b: Any, hours: Sequence[int], unit: SlowUnit, state: UnitState) -> list[Any]:
    """Each hour's output on the way up to a start, or down from a stop."""
    ramping_mw: list[Any] = [0.0] * len(hours)
    if unit.is_fading(state):
        ramping_mw = [unit.fading_mw(state.hours + t) for t in hours]
    stops_at_once = math.isnan(state.output_mw)
    for hour in range(min(unit.ramp_hours, len(hours))):
        fading_mw = unit.fading_mw(hour)
        for t in hours:
            if t + hour in hours and (t or not stops_at_once):
                ramping_mw[t + hour] += fading_mw * b.stop[t]
            if t - 1 - hour in hours:
                ramping_mw[t - 1 - hour] += fading_mw * b.start[t]
    return ramping_mw


def _add_start_costs(b: Any, hours: Sequence[int], unit: SlowUnit, state: UnitState) -> list[Any]:
    """Return each hour's cost of starting: a cold start, less what a hot or a warm one saves."""
    saving = unit.start_cost[-1] - unit.start_cost
    kinds = [k for k in range(len(saving)) if saving[k] > 0]
    stops = {t: b.stop[t] for t in hours} | ({} if state.is_on else {-state.hours: 1})
    b.kind = pyo.Var(hours, kinds, bounds=(0, 1))  # the start in that hour is of that kind
    b.kinds = pyo.ConstraintList()
    for t in hours if kinds else ():
        b.kinds.add(sum(b.kind[t, k] for k in kinds) <= b.start[t])
        for k in kinds:
            least, beyond = unit.start_after_hours[k : k + 2].tolist()
            off_hours = range(max(least, unit.given_down_hours), beyond)
            b.kinds.add(b.kind[t, k] <= sum(stops[s] for s in stops if t - s in off_hours))
    return [
        unit.start_cost[-1] * b.start[t] - sum(saving[k] * b.kind[t, k] for k in kinds)
        for t in hours
    ]
