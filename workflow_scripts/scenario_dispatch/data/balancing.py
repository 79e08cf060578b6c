"""A window's balancers, taken together."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Ints, Texts
from scenario_dispatch.data.balancer import Balancer, KnownState, Offer
from scenario_dispatch.data.merit_order import UnitLimits

# The names of their joint state, and of their steps' output, among the model's values.
STATE = "balancing_state"
OUTPUT = "balancing_mw"


@dataclass(frozen=True)
class BatteryPlan:
    """What a commitment has planned. Its batteries are in their physical order."""

    charge_mwh: Floats  # (hours, batteries) as each hour ends
    worth_per_mwh: Floats  # (hours, batteries) what one more stored MWh would save
    most_per_mwh: float  # the cost of lost load, which no bid may reach
    unscheduled: UnitLimits  # they price the last charge, so that no schedule changes that price


@dataclass(frozen=True, eq=False)
class Balancing:
    """Their states lie side by side in one array, and so do their steps.

    It carries its state from interval to interval as an extension of the model does.
    """

    balancers: tuple[Balancer, ...]
    all_units: UnitLimits  # with the fast ones, which the window's own units leave out
    is_fast: Bools  # which of them those are
    # (intervals,) the cost of the marginal one, at the persistence forecast of net load
    marginal_per_mwh: Floats

    state_follows_settlement: ClassVar[bool] = True

    @cached_property
    def bus(self) -> Ints:
        return np.concatenate([one.bus for one in self.balancers])

    @cached_property
    def cost_per_mwh(self) -> Floats:
        return np.concatenate([one.cost_per_mwh for one in self.balancers])

    @property
    def price_range_per_mwh(self) -> tuple[float, float]:
        highest_per_mwh = float(self.marginal_per_mwh.max())
        ranges = np.array([one.price_range_per_mwh(highest_per_mwh) for one in self.balancers])
        return float(ranges.min()), float(ranges.max())

    def first_state(self) -> dict[str, Floats]:
        return {STATE: np.concatenate([one.first_state() for one in self.balancers])}

    def needs_plan(self, lead: int) -> bool:
        return any(one.needs_plan(lead) for one in self.balancers)

    def next_plan(self, known: KnownState, planned_mw: Floats) -> Floats:
        plans = [
            one.next_plan(known.of_members(members), planned_mw[..., steps])
            for one, members, steps in self._places
        ]
        return np.concatenate(plans, axis=-1)

    def known_state(self, settled: Floats, plans: Sequence[Floats]) -> KnownState:
        """`plans` has the plan of the time of `settled`, and each later one."""
        settled, then, now = np.broadcast_arrays(settled, plans[0], plans[-1])
        projected = [
            one.projected_state(settled[..., own], then[..., own], now[..., own])
            for one, own, _ in self._places
        ]
        return KnownState(settled, np.concatenate(projected, axis=-1), now, len(plans))

    def usual_state(self, lead: int) -> KnownState:
        usual = np.concatenate([one.usual_state() for one in self.balancers])
        return self.known_state(usual, [usual] * lead)

    def offer(self, t: int, state: Floats) -> Offer:
        """Give what settlement has, if `t` starts in that state."""
        offers = [
            one.offer(t, state[..., members], self.marginal_per_mwh[t])
            for one, members, _ in self._places
        ]
        return Offer.joined(offers)

    def offer_ahead(self, t: int, known: KnownState, marginal_per_mwh: float) -> Offer:
        """Give what the first stage may count on."""
        offers = [
            one.offer_ahead(t, known.of_members(members), marginal_per_mwh)
            for one, members, _ in self._places
        ]
        return Offer.joined(offers)

    def shared(self, offer: Offer, output_mw: Floats, zone: Ints) -> Floats:
        """Let equal bids share their task. `output_mw` is (replications, steps)."""
        parts = [
            one.shared(offer.of_steps(steps), output_mw[:, steps], zone[steps])
            for one, _, steps in self._places
        ]
        return np.concatenate(parts, axis=1)

    def next_state(self, values: Mapping[str, Floats]) -> dict[str, Floats]:
        return {STATE: np.concatenate([state for _, state, _ in self._after(values)], axis=-1)}

    def columns(self, settled: Mapping[str, Floats]) -> dict[str, Floats]:
        columns: dict[str, Floats] = {}
        for one, state, output_mw in self._after(settled):
            columns |= one.columns(state, output_mw)
        return columns

    def closing_costs(self, columns: Mapping[str, Floats]) -> dict[str, float]:
        costs: dict[str, float] = {}
        for one in self.balancers:
            costs |= one.closing_costs(columns, self.marginal_per_mwh)
        return costs

    def all_output_mw(self, slow_mw: Floats, output_mw: Floats) -> Floats:
        """Give the output of `all_units`, from that of the window's own and that of the steps."""
        fast_mw = [one.unit_output_mw(output_mw[..., steps]) for one, _, steps in self._places]
        all_mw = np.empty((*slow_mw.shape[:-1], len(self.is_fast)))
        all_mw[..., ~self.is_fast] = slow_mw
        all_mw[..., self.is_fast] = np.concatenate(fast_mw, axis=-1)
        return all_mw

    def named(self, state: Floats) -> dict[str, tuple[Texts, Floats]]:
        """Give each balancer's members and its part of `state`, by its `state_name`."""
        return {one.state_name: (one.members, state[..., own]) for one, own, _ in self._places}

    def _after(self, values: Mapping[str, Floats]) -> Iterator[tuple[Balancer, Floats, Floats]]:
        """Yield each balancer with its state after a settlement, and its output."""
        for one, members, steps in self._places:
            output_mw = values[OUTPUT][..., steps]
            yield one, one.next_state(values[STATE][..., members], output_mw), output_mw

    @cached_property
    def _places(self) -> list[tuple[Balancer, slice, slice]]:
        """Each balancer, with its part of the state and its part of the steps."""
        places = []
        members = steps = slice(0, 0)
        for one in self.balancers:
            members = slice(members.stop, members.stop + len(one.members))
            steps = slice(steps.stop, steps.stop + len(one.bus))
            places.append((one, members, steps))
        return places
