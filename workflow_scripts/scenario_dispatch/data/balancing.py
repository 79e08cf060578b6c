"""A window's balancers, taken together."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from scenario_dispatch.common.arrays import Floats, Ints, Texts
from scenario_dispatch.data.balancer import Balancer, Offer
from scenario_dispatch.data.merit_order import UnitLimits

# The names of their joint state, and of their steps' output, among the model's values.
STATE = "balancing_state"
OUTPUT = "balancing_mw"


@dataclass(frozen=True, eq=False)
class Balancing:
    """Their states lie side by side in one array, and so do their steps.

    It carries its state from interval to interval as an extension of the model does.
    """

    balancers: tuple[Balancer, ...]
    all_units: UnitLimits  # with the fast ones, which the window's own units leave out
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

    def usual_state(self, t: int, marginal_per_mwh: float) -> Floats:
        return np.concatenate([one.usual_state(t, marginal_per_mwh) for one in self.balancers])

    def offer(
        self, t: int, state: Floats, age: int, marginal_per_mwh: float | None = None
    ) -> Offer:
        """`state` is that at the end of `t - age`. The marginal cost is that of `t` by default."""
        if marginal_per_mwh is None:
            marginal_per_mwh = self.marginal_per_mwh[t]
        offers = [
            one.offer(t, state[..., members], age, marginal_per_mwh)
            for one, members, _ in self._places
        ]
        return Offer.joined(offers)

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
