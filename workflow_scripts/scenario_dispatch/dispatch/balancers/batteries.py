"""Batteries: they charge or discharge in the second stage, by a bid that looks one interval ahead.

The state is each battery's charge. Each has two steps, for charging and for discharging, and each
step is bounded by its own room. If only the charge were bounded, a full battery would charge and
discharge at once, to waste energy.

The first stage knows the charge only as it was a lead ago. It bids from that charge with the
changes that it has planned since.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Ints, Texts
from scenario_dispatch.data.balancer import Balancer, KnownState, Offer
from scenario_dispatch.data.flexibility import Batteries
from scenario_dispatch.data.merit_order import TIE_BREAK_PER_MWH

# A stored MWh is worth this multiple of the marginal cost when a battery is empty. That falls by 1
# as the battery fills.
WORTH_WHEN_EMPTY = 1.5
# With this floor on the marginal cost, a battery takes wind that would be spilled.
LEAST_MARGINAL_PER_MWH = 1.0
# A unit of equal price goes first. The quarter parts a battery from units of any rank.
RELUCTANCE_PER_MWH = 1.25 * TIE_BREAK_PER_MWH
# Bids that are closer than this are equal. HiGHS cannot tell much closer ones apart.
EQUAL_WITHIN_PER_MWH = 1e-6


@dataclass(frozen=True, eq=False)
class BatteryBalancer(Balancer):
    """The steps for charging come first. Their output is negative."""

    batteries: Batteries
    hours: float  # the length of one interval

    state_name = "charge_mwh"

    @property
    def members(self) -> Texts:
        return self.batteries.name

    @property
    def bus(self) -> Ints:
        return np.tile(self.batteries.bus, 2)

    @cached_property
    def cost_per_mwh(self) -> Floats:
        batteries = self.batteries
        return np.append(-batteries.charging_cost_per_mwh, batteries.discharge_cost_per_mwh)

    def first_state(self) -> Floats:
        return self.batteries.initial_mwh

    def usual_state(self) -> Floats:
        return self._within_limits(self.batteries.energy_mwh / 2)

    def needs_plan(self, lead: int) -> bool:
        return lead > 1

    def next_plan(self, known: KnownState, planned_mw: Floats) -> Floats:
        """The plan adds up the planned changes of the charge."""
        return known.plan + self.next_state(known.projected, planned_mw) - known.projected

    def projected_state(self, settled: Floats, plan_then: Floats, plan_now: Floats) -> Floats:
        return self._within_limits(settled + (plan_now - plan_then))

    def worth_per_mwh(self, t: int, charge_mwh: Floats, marginal_per_mwh: float) -> Floats:
        """Give the bid for a stored MWh."""
        full_share = charge_mwh / self.batteries.energy_mwh
        return max(marginal_per_mwh, LEAST_MARGINAL_PER_MWH) * (WORTH_WHEN_EMPTY - full_share)

    def offer(self, t: int, state: Floats, marginal_per_mwh: float) -> Offer:
        batteries, charge_mwh = self.batteries, np.atleast_2d(state)
        room_mwh = batteries.energy_mwh - charge_mwh
        filling_mw = room_mwh / batteries.charging_efficiency / self.hours
        charging_mw = np.minimum(batteries.charging_mw, filling_mw)

        worth_per_mwh = self.worth_per_mwh(t, charge_mwh, marginal_per_mwh)
        buying_per_mwh = worth_per_mwh * batteries.charging_efficiency - RELUCTANCE_PER_MWH
        selling_per_mwh = worth_per_mwh / batteries.discharge_efficiency + RELUCTANCE_PER_MWH
        bid_per_mwh = np.concatenate([buying_per_mwh, selling_per_mwh], axis=1)
        return Offer(
            lower_mw=np.concatenate([-charging_mw, np.zeros_like(charging_mw)], axis=1),
            upper_mw=self._upper_mw(charge_mwh, self.hours),
            price_per_mwh=bid_per_mwh + self.cost_per_mwh,
        )

    def offer_ahead(self, t: int, known: KnownState, marginal_per_mwh: float) -> Offer:
        """The charge must last for the whole lead, so that no energy is promised twice."""
        sure_mwh = np.atleast_2d(np.minimum(known.projected, known.settled))
        offer = self.offer(t, known.projected, marginal_per_mwh)
        return replace(offer, upper_mw=self._upper_mw(sure_mwh, known.lead * self.hours))

    def shared(self, offer: Offer, output_mw: Floats, zone: Ints) -> Floats:
        """Equal bids share their task by power, as far as each has the room."""
        if len(self.members) == 1:
            return output_mw
        power_mw = np.append(self.batteries.charging_mw, self.batteries.power_mw)
        sign = np.repeat([-1, 1], len(self.members))
        group = _groups_of_equals(offer.price_per_mwh)
        is_alike = group[:, :, None] == group[:, None]
        is_alike &= (zone[:, None] == zone) & (sign[:, None] == sign)
        room_mw = offer.upper_mw - offer.lower_mw
        return np.asarray(sign * _shared_by_power(sign * output_mw, power_mw, room_mw, is_alike))

    def price_range_per_mwh(self, highest_marginal_per_mwh: float) -> tuple[float, float]:
        when_full = self.offer(0, self.batteries.energy_mwh, LEAST_MARGINAL_PER_MWH)
        when_empty = self.offer(0, self.batteries.least_mwh, highest_marginal_per_mwh)
        return float(when_full.price_per_mwh.min()), float(when_empty.price_per_mwh.max())

    def next_state(self, state: Floats, output_mw: Floats) -> Floats:
        charging_mw, discharge_mw = self._by_direction(output_mw)
        stored_mw = charging_mw * self.batteries.charging_efficiency
        drawn_mw = discharge_mw / self.batteries.discharge_efficiency
        # Only rounding can take it beyond its limits.
        return self._within_limits(state + (stored_mw - drawn_mw) * self.hours)

    def columns(self, state: Floats, output_mw: Floats) -> dict[str, Floats]:
        charging_mw, discharge_mw = self._by_direction(output_mw)
        columns = {
            "discharge_mw": discharge_mw.sum(axis=-1),
            "charging_mw": charging_mw.sum(axis=-1),
        }
        for i, name in enumerate(self.members.tolist()):
            columns[power_column(name)] = discharge_mw[..., i] - charging_mw[..., i]
            columns[charge_column(name)] = state[..., i]
        return columns

    def closing_costs(
        self, columns: Mapping[str, Floats], marginal_per_mwh: Floats
    ) -> dict[str, float]:
        """Charge for the fall in stored energy, so that no cell gains by ending empty."""
        final_mwh = sum(columns[charge_column(name)][-1] for name in self.members.tolist())
        fall_mwh = self.batteries.initial_mwh.sum() - final_mwh
        mean_per_mwh = np.maximum(marginal_per_mwh, LEAST_MARGINAL_PER_MWH).mean()
        return {"stored_energy_cost": float(fall_mwh * mean_per_mwh)}

    def _by_direction(self, output_mw: Floats) -> tuple[Floats, Floats]:
        count = len(self.members)
        return -output_mw[..., :count], output_mw[..., count:]

    def _within_limits(self, charge_mwh: Floats) -> Floats:
        batteries = self.batteries
        return np.minimum(np.maximum(charge_mwh, batteries.least_mwh), batteries.energy_mwh)

    def _upper_mw(self, charge_mwh: Floats, hours: float) -> Floats:
        """Give the steps' upper limits, if that charge must last for those hours."""
        batteries = self.batteries
        left_mwh = (charge_mwh - batteries.least_mwh) * batteries.discharge_efficiency
        discharge_mw = np.minimum(batteries.power_mw, left_mwh / hours)
        return np.concatenate([np.zeros_like(discharge_mw), discharge_mw], axis=1)


def _groups_of_equals(price_per_mwh: Floats) -> Ints:
    """Number the distinct prices of each row."""
    order = price_per_mwh.argsort(axis=1)
    rising = np.take_along_axis(price_per_mwh, order, axis=1)
    is_new = np.diff(rising, axis=1, prepend=-np.inf) > EQUAL_WITHIN_PER_MWH
    return np.take_along_axis(is_new.cumsum(axis=1), order.argsort(axis=1), axis=1)


def _shared_by_power(
    given_mw: Floats, power_mw: Floats, room_mw: Floats, is_alike: Bools
) -> Floats:
    """Give all steps that are alike the same share of their power, or else their whole room.

    `is_alike` is (replications, steps, steps). Each step in turn is tried as the first that has
    room to spare. The highest share that results is the one that meets the task.
    """
    room_share = room_mw / power_mw
    is_used_up = is_alike & (room_share[:, None] < room_share[:, :, None])
    task_mw = (is_alike * given_mw[:, None]).sum(axis=2)
    left_mw = task_mw - (is_used_up * room_mw[:, None]).sum(axis=2)
    tried_share = left_mw / ((is_alike & ~is_used_up) @ power_mw)
    share = (is_alike * tried_share[:, None]).max(axis=2)
    return np.asarray(np.minimum(share * power_mw, room_mw))


def power_column(battery: str) -> str:
    return f"battery_{battery}_mw"


def charge_column(battery: str) -> str:
    return f"battery_{battery}_charge_mwh"
