"""Closed forms of the copper-plate dispatch, which strategies use to aim their scenarios."""

from dataclasses import dataclass

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats
from scenario_dispatch.data.system import Costs, Units

# Well above HiGHS's dual tolerance, and far below any real difference in cost.
TIE_BREAK_PER_MWH = 1e-5


def rank_among_equals(cost_per_mwh: Floats) -> Floats:
    """Number the units of equal cost from 1, in the order of their file."""
    return np.array(
        [(cost_per_mwh[: g + 1] == cost).sum() for g, cost in enumerate(cost_per_mwh)], float
    )


def offer_per_mwh(units: Units) -> Floats:
    """Return each segment's cost, with `TIE_BREAK_PER_MWH` for each of its unit's ranks."""
    rank = rank_among_equals(units.cost_per_mwh)
    return units.segment_cost_per_mwh + TIE_BREAK_PER_MWH * np.append(
        rank, rank[units.extra_segments.unit]
    )


@dataclass(frozen=True)
class Supply:
    """The fleet's supply curve in one interval, cheapest first. A unit is one step, or several."""

    cost_per_mwh: Floats  # (segments,)
    total_mw: Floats  # (segments + 1,) output with none, one, two... of them at their limit

    @classmethod
    def of(cls, units: Units, lower_mw: Floats, upper_mw: Floats) -> "Supply":
        cost_per_mwh = units.segment_cost_per_mwh
        lower_mw, upper_mw = units.by_segment(lower_mw), units.by_segment(upper_mw)
        order = cost_per_mwh.argsort(kind="stable")
        steps = np.concatenate([[lower_mw.sum()], (upper_mw - lower_mw)[order]])
        return cls(cost_per_mwh[order], steps.cumsum())


@dataclass(frozen=True)
class UnitLimits:
    """Some units, and their limits through a window. Both limits are (intervals, units)."""

    units: Units
    min_mw: Floats
    max_mw: Floats

    def chosen(self, is_chosen: Bools) -> "UnitLimits":
        units = self.units.chosen(is_chosen)
        return UnitLimits(units, self.min_mw[:, is_chosen], self.max_mw[:, is_chosen])

    def marginal_per_mwh(self, net_load_mw: Floats) -> Floats:
        """Return the cost of the marginal unit in each interval, without ramps or lines."""
        marginal_per_mwh = np.empty(len(net_load_mw))
        for t, needed_mw in enumerate(net_load_mw):
            supply = Supply.of(self.units, self.min_mw[t], self.max_mw[t])
            marginal_per_mwh[t] = supply.cost_per_mwh[supply.total_mw[1:-1].searchsorted(needed_mw)]
        return marginal_per_mwh


@dataclass(frozen=True)
class Reserve:
    """The reserve that is held, as the MW and the $/h of deploying one, two... of the units."""

    total_mw: Floats
    total_per_hour: Floats

    @classmethod
    def between(cls, supply: Supply, output_mw: float, top_mw: float) -> "Reserve":
        """Take the part of the supply curve from the output to the most that may be asked for."""
        total_mw = np.clip(supply.total_mw, output_mw, top_mw) - output_mw
        return cls(total_mw, np.cumsum([0.0, *np.diff(total_mw) * supply.cost_per_mwh]))


def deterministic_mw(
    units: Units,
    limits_mw: tuple[Floats, Floats],
    load_mw: float,
    wind_mw: float,
    costs: Costs,
) -> Floats:
    """Return the optimal total output if the wind is known. The limits are (..., units)."""
    lower_mw, upper_mw = limits_mw
    cost_per_mwh = units.segment_cost_per_mwh
    least_mw = lower_mw.sum(axis=-1)
    room_mw = units.by_segment(upper_mw) - units.by_segment(lower_mw)
    wind_rate = min(costs.wind - costs.spill, costs.loss_of_load)
    before_wind_mw = np.minimum(least_mw + room_mw @ (cost_per_mwh < wind_rate), load_mw)
    wanted_mw = np.maximum(np.maximum(load_mw - wind_mw, before_wind_mw), least_mw)
    return np.asarray(
        np.minimum(wanted_mw, least_mw + room_mw @ (cost_per_mwh < costs.loss_of_load))
    )


def recourse_cost(
    residual_mw: float | Floats, wind_mw: Floats, costs: Costs, reserve: Reserve | None = None
) -> Floats:
    """Return the paper's loss L in $/h, where `residual_mw` is load less first-stage output."""
    wind_rate = costs.wind - costs.spill
    if wind_rate >= costs.loss_of_load:
        used_mw = np.zeros_like(wind_mw)
    elif wind_rate <= -costs.excess:
        used_mw = wind_mw
    else:
        used_mw = np.minimum(wind_mw, np.maximum(residual_mw, 0.0))
    short_mw = residual_mw - used_mw
    imbalance = np.maximum(costs.loss_of_load * short_mw, -costs.excess * short_mw)
    if reserve is not None:
        saved = costs.loss_of_load * reserve.total_mw - reserve.total_per_hour
        imbalance -= np.interp(short_mw, reserve.total_mw, saved)
    return np.asarray(imbalance + wind_rate * used_mw + costs.spill * wind_mw)
