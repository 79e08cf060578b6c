"""The interface of a balancer: something that responds once the forecast's error is known.

In each interval a balancer offers steps of power, each with its limits and its price. The merit
order, the LP and the strategies all work from that offer. The balancers themselves are in
`dispatch/balancers/`.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from scenario_dispatch.common.arrays import Floats, Ints, Texts
from scenario_dispatch.data.system import Units


@dataclass(frozen=True)
class Offer:
    """Each array is (replications, steps). A single row holds for all replications."""

    lower_mw: Floats  # negative where the step may draw power
    upper_mw: Floats
    price_per_mwh: Floats  # a step is at its upper limit above this price, and else at its lower

    @classmethod
    def none(cls) -> "Offer":
        return cls(*np.zeros((3, 1, 0)))

    @classmethod
    def of_units(cls, units: Units, lower_mw: Floats, upper_mw: Floats) -> "Offer":
        """Make a step of each segment, at its cost. The limits are (..., units)."""
        return cls(
            lower_mw=np.atleast_2d(units.by_segment(lower_mw)),
            upper_mw=np.atleast_2d(units.by_segment(upper_mw)),
            price_per_mwh=units.segment_cost_per_mwh[None],
        )

    @classmethod
    def joined(cls, offers: Sequence["Offer"]) -> "Offer":
        """Put their steps side by side, with a row for each replication in every array."""
        rows = max(len(offer.lower_mw) for offer in offers)
        joined = np.empty((3, rows, sum(offer.steps for offer in offers)))
        first = 0
        for offer in offers:
            steps = slice(first, first + offer.steps)
            joined[0, :, steps] = offer.lower_mw
            joined[1, :, steps] = offer.upper_mw
            joined[2, :, steps] = offer.price_per_mwh
            first = steps.stop
        return cls(*joined)

    @property
    def steps(self) -> int:
        return int(self.lower_mw.shape[1])

    def of_replication(self, replication: int) -> "Offer":
        row = [replication % len(self.lower_mw)]
        return Offer(self.lower_mw[row], self.upper_mw[row], self.price_per_mwh[row])

    def of_steps(self, steps: slice) -> "Offer":
        return Offer(self.lower_mw[:, steps], self.upper_mw[:, steps], self.price_per_mwh[:, steps])


@dataclass(frozen=True)
class KnownState:
    """What the first stage knows of the state in which its interval will start."""

    settled: Floats  # `lead` intervals before that interval ends
    projected: Floats  # what it counts on; NaN where it counts on nothing
    plan: Floats  # the balancer's own record of what has been planned so far
    lead: int

    @classmethod
    def exactly(cls, state: Floats) -> "KnownState":
        return cls(state, state, state, lead=1)

    def of_members(self, members: slice) -> "KnownState":
        own = np.s_[..., members]
        return KnownState(self.settled[own], self.projected[own], self.plan[own], self.lead)


class Balancer(ABC):
    """A state has a value for each member, and an output has one for each step, on the last axis.

    `marginal_per_mwh` is the cost of the marginal unit at the persistence forecast of net load.

    The first stage does not know the latest state, so it keeps a plan, which starts as the first
    state. An interval's planned output is what settlement would do at its weighted-median scenario.
    """

    state_name: ClassVar[str]  # under which a strategy finds the state in its `Interval`

    @property
    @abstractmethod
    def members(self) -> Texts:
        """The names of its units."""

    @property
    @abstractmethod
    def bus(self) -> Ints:
        """The bus of each step."""

    @property
    @abstractmethod
    def cost_per_mwh(self) -> Floats:
        """What each step really costs. The rest of its price is a bid, which no result counts."""

    @abstractmethod
    def first_state(self) -> Floats:
        """Give its state as a window starts."""

    @abstractmethod
    def usual_state(self) -> Floats:
        """Give a typical state, for the scores and tables that look at an interval by itself."""

    @abstractmethod
    def needs_plan(self, lead: int) -> bool:
        """Say whether `projected_state` uses the plan. If none does, no plan is made."""

    @abstractmethod
    def next_plan(self, known: KnownState, planned_mw: Floats) -> Floats:
        """Give the plan after an interval with that planned output."""

    @abstractmethod
    def projected_state(self, settled: Floats, plan_then: Floats, plan_now: Floats) -> Floats:
        """Give the state to count on, from the last known one and the plan of that time."""

    @abstractmethod
    def offer(self, t: int, state: Floats, marginal_per_mwh: float) -> Offer:
        """Say what it can do in `t`, given its state as that interval starts."""

    def offer_ahead(self, t: int, known: KnownState, marginal_per_mwh: float) -> Offer:
        """Say what the first stage may count on."""
        return self.offer(t, known.projected, marginal_per_mwh)

    def shared(self, offer: Offer, output_mw: Floats, zone: Ints) -> Floats:
        """Share the output anew among steps of equal price that are in the same `zone`."""
        return output_mw

    @abstractmethod
    def price_range_per_mwh(self, highest_marginal_per_mwh: float) -> tuple[float, float]:
        """Give limits that its prices stay within, in any state."""

    @abstractmethod
    def next_state(self, state: Floats, output_mw: Floats) -> Floats:
        """Give its state after an interval with that settled output."""

    @abstractmethod
    def columns(self, state: Floats, output_mw: Floats) -> dict[str, Floats]:
        """Give the columns that it adds to a run. `state` is that after the interval."""

    def unit_output_mw(self, output_mw: Floats) -> Floats:
        """Give the output of those of its members that are units of the system."""
        return output_mw[..., :0]

    def closing_costs(
        self, columns: Mapping[str, Floats], marginal_per_mwh: Floats
    ) -> dict[str, float]:
        """Give the dollars that fall due as a window ends, by the name of their column."""
        return {}
