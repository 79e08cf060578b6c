"""Batteries: they charge or discharge in the second stage, by a bid that looks one interval ahead.

The state is each battery's charge. Each has two steps, for charging and for discharging, and each
step is bounded by its own room. If only the charge were bounded, a full battery would charge and
discharge at once, to waste energy.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from scenario_dispatch.common.arrays import Floats, Ints, Texts
from scenario_dispatch.data.balancer import Balancer, Offer
from scenario_dispatch.data.flexibility import Batteries
from scenario_dispatch.data.merit_order import TIE_BREAK_PER_MWH

# A stored MWh is worth this multiple of the marginal cost when a battery is empty. That falls by 1
# as the battery fills.
WORTH_WHEN_EMPTY = 1.5
# With this floor on the marginal cost, a battery takes wind that would be spilled.
LEAST_MARGINAL_PER_MWH = 1.0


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

    @property
    def cost_per_mwh(self) -> Floats:
        return np.zeros(2 * len(self.members))

    def first_state(self) -> Floats:
        return self.batteries.initial_mwh

    def usual_state(self, t: int, marginal_per_mwh: float) -> Floats:
        return self.batteries.energy_mwh / 2

    def offer(self, t: int, state: Floats, age: int, marginal_per_mwh: float) -> Offer:
        batteries, kept = self.batteries, self._kept_share
        charge_mwh = np.atleast_2d(state)
        room_mwh = batteries.energy_mwh - charge_mwh
        charging_mw = np.minimum(batteries.charging_mw, room_mwh / kept / self.hours)
        discharge_mw = np.minimum(batteries.power_mw, charge_mwh * kept / self.hours)

        marginal_per_mwh = max(marginal_per_mwh, LEAST_MARGINAL_PER_MWH)
        worth_per_mwh = marginal_per_mwh * (WORTH_WHEN_EMPTY - charge_mwh / batteries.energy_mwh)
        buying_per_mwh = worth_per_mwh * kept - self._tie_break_per_mwh
        selling_per_mwh = worth_per_mwh / kept + self._tie_break_per_mwh

        idle_mw = np.zeros_like(charge_mwh)
        return Offer(
            lower_mw=np.concatenate([-charging_mw, idle_mw], axis=1),
            upper_mw=np.concatenate([idle_mw, discharge_mw], axis=1),
            price_per_mwh=np.concatenate([buying_per_mwh, selling_per_mwh], axis=1),
        )

    def price_range_per_mwh(self, highest_marginal_per_mwh: float) -> tuple[float, float]:
        when_full = self.offer(0, self.batteries.energy_mwh, 1, LEAST_MARGINAL_PER_MWH)
        when_empty = self.offer(0, np.zeros(len(self.members)), 1, highest_marginal_per_mwh)
        return float(when_full.price_per_mwh.min()), float(when_empty.price_per_mwh.max())

    def next_state(self, state: Floats, output_mw: Floats) -> Floats:
        charging_mw, discharge_mw = self._by_direction(output_mw)
        stored_mw = charging_mw * self._kept_share - discharge_mw / self._kept_share
        charge_mwh = state + stored_mw * self.hours
        # Only rounding can take it beyond its limits.
        return np.asarray(np.minimum(np.maximum(charge_mwh, 0.0), self.batteries.energy_mwh))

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

    @cached_property
    def _kept_share(self) -> Floats:
        """The share of the energy that is not lost, in each direction."""
        return np.sqrt(self.batteries.efficiency)

    @cached_property
    def _tie_break_per_mwh(self) -> Floats:
        """Equal batteries act in their order. The quarter rank parts them from any unit."""
        return TIE_BREAK_PER_MWH * (np.arange(len(self.members)) + 1.25)


def power_column(battery: str) -> str:
    return f"battery_{battery}_mw"


def charge_column(battery: str) -> str:
    return f"battery_{battery}_charge_mwh"
