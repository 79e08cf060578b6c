"""The batteries' part of the commitment: one plan for all paths."""

from collections.abc import Sequence
from typing import Any

import pyomo.core as pyo

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.common.sums import dot
from scenario_dispatch.data.flexibility import Batteries


def add_plan(b: Any, hours: Sequence[int], batteries: Batteries, first_mwh: Floats) -> None:
    """Give the block `output_mw`, and `charge_mwh` as each hour ends. Both are by hour and battery.

    It also gets each hour's `cost`. The dual of `storing` is what one more stored MWh would
    change the cost by.
    """
    members = range(len(batteries.name))
    b.charging_mw = pyo.Var(hours, members, bounds=(0, None))
    b.discharge_mw = pyo.Var(hours, members, bounds=(0, None))
    b.charge_mwh = pyo.Var(hours, members)
    b.output_mw = pyo.Expression(
        hours, members, rule=lambda b, t, i: b.discharge_mw[t, i] - b.charging_mw[t, i]
    )

    def before_mwh(t: int, i: int) -> Any:
        return b.charge_mwh[t - 1, i] if t else first_mwh[i]

    def stored_mwh(t: int, i: int) -> Any:
        return b.charging_mw[t, i] * batteries.charging_efficiency[i]

    def drawn_mwh(t: int, i: int) -> Any:
        return b.discharge_mw[t, i] / batteries.discharge_efficiency[i]

    def storing(b: Any, t: int, i: int) -> Any:
        return b.charge_mwh[t, i] - stored_mwh(t, i) + drawn_mwh(t, i) - before_mwh(t, i) == 0

    # Each direction has its own room. Otherwise a full battery would do both, to waste energy.
    def room_to_charge(b: Any, t: int, i: int) -> Any:
        return before_mwh(t, i) + stored_mwh(t, i) <= batteries.energy_mwh[i]

    def room_to_discharge(b: Any, t: int, i: int) -> Any:
        return before_mwh(t, i) - drawn_mwh(t, i) >= batteries.least_mwh[i]

    def power(b: Any, t: int, i: int) -> Any:
        charging_share = b.charging_mw[t, i] / batteries.charging_mw[i]
        return charging_share + b.discharge_mw[t, i] / batteries.power_mw[i] <= 1

    def refilled(b: Any, i: int) -> Any:
        """The horizon leaves as much as the window began with, so that its end drains nothing."""
        return b.charge_mwh[hours[-1], i] >= batteries.initial_mwh[i]

    def cost(b: Any, t: int) -> Any:
        charging = dot(batteries.charging_cost_per_mwh, (b.charging_mw[t, i] for i in members))
        discharge = dot(batteries.discharge_cost_per_mwh, (b.discharge_mw[t, i] for i in members))
        return charging + discharge

    b.cost = pyo.Expression(hours, rule=cost)
    b.storing = pyo.Constraint(hours, members, rule=storing)
    b.room_to_charge = pyo.Constraint(hours, members, rule=room_to_charge)
    b.room_to_discharge = pyo.Constraint(hours, members, rule=room_to_discharge)
    b.power = pyo.Constraint(hours, members, rule=power)
    b.refilled = pyo.Constraint(members, rule=refilled)
