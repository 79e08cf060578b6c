"""The merit order's second stage when balancers take part in it. It is a `SecondStage`."""

from collections import defaultdict
from functools import partial

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.balancing import OUTPUT, STATE, Balancing
from scenario_dispatch.data.recourse import Recourse
from scenario_dispatch.data.system import Costs
from scenario_dispatch.data.window import Window
from scenario_dispatch.dispatch.decision import IntervalForecast
from scenario_dispatch.dispatch.extension import Values
from scenario_dispatch.dispatch.solvers.balanced_savings import savings_near_optimum
from scenario_dispatch.dispatch.solvers.second_stage import LITTLE_MORE_MW, Settled, Supplies
from scenario_dispatch.dispatch.state import State
from scenario_dispatch.strategies.interval import Interval
from scenario_dispatch.strategies.outcomes import Outcomes

READ_AT_ONCE = 96  # intervals
ROUNDING_MW = 1e-9


class BalancedSecondStage:
    def __init__(self, window: Window, costs: Costs, balancing: Balancing, count: int) -> None:
        self._window = window
        self._costs = costs
        self._balancing = balancing
        by_interval = partial(np.empty, (count, len(window.time)))
        self._used_wind_mw = by_interval()
        self._needed_mw = by_interval()  # the residual less that wind
        self._balancing_mw = by_interval()
        self._balancing_per_hour = by_interval()
        self._price_per_mwh = by_interval()
        self._unread: list[Values] = []  # the latest settlements
        self._columns: dict[str, Floats] = defaultdict(by_interval)

    def savings(
        self, interval: Interval, outcomes: Outcomes, supplies: Supplies
    ) -> tuple[Floats, Floats]:
        return savings_near_optimum(interval, outcomes, supplies)

    def cost_per_hour(
        self, interval: Interval, residual_mw: Floats, wind_mw: Floats, with_bids: bool = False
    ) -> Floats:
        cost_per_mwh = None if with_bids else self._balancing.cost_per_mwh
        return interval.recourse.cost_per_hour(residual_mw, wind_mw, cost_per_mwh)

    def plan(self, forecast: IntervalForecast, dispatch_mw: Floats) -> Floats | None:
        if (known := forecast.to_plan_from) is None:
            return None
        interval, median = forecast.interval, forecast.outcomes.median()
        load_mw = interval.load_mw + median.load_error_mw.sum(axis=2)
        residual_mw, wind_mw = load_mw - dispatch_mw[:, None], median.available_mw[..., 0]
        recourse = self._recourse(interval.index, known.projected)
        _, planned_mw = self._responses(recourse, residual_mw, wind_mw)
        return self._balancing.next_plan(known, planned_mw)

    def settle(self, interval: Interval, dispatch_mw: Floats, state: State) -> Values:
        actual, t = state.actual[STATE], interval.index
        residual_mw = self._window.total_load_mw[t] - dispatch_mw[:, None]
        wind_mw = self._window.available_mw[t]
        recourse = self._recourse(t, actual)
        used_wind_mw, output_mw = self._responses(recourse, residual_mw, wind_mw)
        self._price_per_mwh[:, t] = recourse.price(residual_mw + LITTLE_MORE_MW, wind_mw)[:, 0]

        if actual.ndim == 1:  # all replications share the first state
            actual = np.tile(actual, (len(output_mw), 1))
        values = {STATE: actual, OUTPUT: output_mw}
        self._used_wind_mw[:, t] = used_wind_mw[:, 0]
        self._needed_mw[:, t] = (residual_mw - used_wind_mw)[:, 0]
        self._unread.append(values)
        if len(self._unread) == READ_AT_ONCE or t == len(self._window.time) - 1:
            self._read(stop=t + 1)
        return values

    def settled(self, replication: int, dispatch_mw: Floats) -> Settled:
        costs, used_wind_mw = self._costs, self._used_wind_mw[replication]
        spill_mw = self._window.available_mw[:, 0] - used_wind_mw
        short_mw = self._needed_mw[replication] - self._balancing_mw[replication]
        short_mw[np.abs(short_mw) < ROUNDING_MW] = 0.0
        unserved_mw, excess_mw = np.maximum(short_mw, 0.0), np.maximum(-short_mw, 0.0)
        return Settled(
            cost_per_hour=self._balancing_per_hour[replication]
            + costs.wind * used_wind_mw
            + costs.spill * spill_mw
            + costs.loss_of_load * unserved_mw
            + costs.excess * excess_mw,
            unserved_mw=unserved_mw,
            spill_mw=spill_mw,
            excess_mw=excess_mw,
            price_per_mwh=self._price_per_mwh[replication],
            columns={name: column[replication] for name, column in self._columns.items()},
        )

    def _recourse(self, t: int, state: Floats) -> Recourse:
        return Recourse(self._balancing.offer(t, state), self._costs)

    def _responses(
        self, recourse: Recourse, residual_mw: Floats, wind_mw: Floats
    ) -> tuple[Floats, Floats]:
        """Return the wind that is used, (replications, 1), and the output of each step."""
        used_wind_mw = recourse.used_wind_mw(residual_mw, wind_mw)
        output_mw = recourse.output_mw(residual_mw - used_wind_mw)[:, 0]
        return used_wind_mw, self._balancing.shared(recourse.offer, output_mw, self._balancing.bus)

    def _read(self, stop: int) -> None:
        """Work out the totals and the columns of the intervals that end there."""
        rows = slice(stop - len(self._unread), stop)
        values = {
            name: np.stack([one[name] for one in self._unread], 1) for name in (STATE, OUTPUT)
        }
        self._unread.clear()
        self._balancing_mw[:, rows] = values[OUTPUT].sum(axis=2)
        self._balancing_per_hour[:, rows] = values[OUTPUT] @ self._balancing.cost_per_mwh
        for name, column in self._balancing.columns(values).items():
            self._columns[name][:, rows] = column
