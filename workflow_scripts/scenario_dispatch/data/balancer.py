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


class Balancer(ABC):
    """A state has a value for each member, and an output has one for each step, on the last axis.

    `marginal_per_mwh` is the cost of the marginal unit at the persistence forecast of net load.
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
    def usual_state(self, t: int, marginal_per_mwh: float) -> Floats:
        """Give a typical state, for the scores and tables that look at an interval by itself."""

    @abstractmethod
    def offer(self, t: int, state: Floats, age: int, marginal_per_mwh: float) -> Offer:
        """Say what it can do in `t`, given its state at the end of the interval `t - age`."""

    @abstractmethod
    def price_range_per_mwh(self, highest_marginal_per_mwh: float) -> tuple[float, float]:
        """Give limits that its prices stay within, in any state."""

    @abstractmethod
    def next_state(self, state: Floats, output_mw: Floats) -> Floats:
        """Give its state after an interval with that settled output."""

    @abstractmethod
    def columns(self, state: Floats, output_mw: Floats) -> dict[str, Floats]:
        """Give the columns that it adds to a run. `state` is that after the interval."""

    def closing_costs(
        self, columns: Mapping[str, Floats], marginal_per_mwh: Floats
    ) -> dict[str, float]:
        """Give the dollars that fall due as a window ends, by the name of their column."""
        return {}
