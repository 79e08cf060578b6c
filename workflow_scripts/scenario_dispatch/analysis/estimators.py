"""How well a strategy's scenarios estimate the expected recourse cost on the copper plate."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.balancer import Offer
from scenario_dispatch.data.error_range import within_range
from scenario_dispatch.data.merit_order import Reserve, recourse_cost
from scenario_dispatch.data.recourse import Recourse
from scenario_dispatch.data.system import Costs
from scenario_dispatch.data.window import Window
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.strategies import dense
from scenario_dispatch.strategies.base import Scenarios, Strategy
from scenario_dispatch.strategies.deciding.in_interval import optimal_outputs_mw
from scenario_dispatch.strategies.interval import Interval, interval_at
from scenario_dispatch.strategies.outcomes import Outcomes

INTERVALS = 48
REPEATS = 100
ACCURATE_NODES = 40_000
DISPATCHES = ("deterministic", "optimal")


@dataclass(frozen=True)
class Case:
    """One interval, without ramp limits in the first stage, and any balancers as usual.

    The arrays have one entry for each of `DISPATCHES`.
    """

    week: str
    interval: Interval
    output_mw: Floats
    reserves: tuple[Reserve | None, ...]
    truth_per_hour: Floats

    def estimates(self, outcomes: Outcomes, sizes: Sequence[int]) -> Floats:
        """Return the expected recourse cost in $/h, (dispatches, sets of scenarios).

        `outcomes` has the sets one after another, and `sizes` says how many each has.
        """
        interval = self.interval
        wind_mw = outcomes.available_mw.sum(axis=1)
        load_mw = interval.load_mw + outcomes.load_error_mw.sum(axis=1)
        losses = [
            _loss_per_hour(interval, load_mw - output_mw, wind_mw, reserve)
            for output_mw, reserve in zip(self.output_mw, self.reserves, strict=True)
        ]
        firsts = np.cumsum([0, *sizes[:-1]])
        return np.asarray(np.add.reduceat(np.array(losses) * outcomes.weights, firsts, axis=1))


class _Totals:
    """An interval's errors summed by quantity, which is all that the copper plate depends on.

    What a plant cannot take of an error goes to the others, so the sums have the same outcomes. On
    a grid with hundreds of plants they are that many times quicker.
    """

    def __init__(self, interval: Interval) -> None:
        self._interval = interval
        self._quantities = np.array(list(dict.fromkeys(interval.quantity.tolist())))
        self._sums = 1.0 * (interval.quantity[:, None] == self._quantities)  # (series, quantities)

    def accurate(self) -> Outcomes:
        errors, sums = self._interval.errors, self._sums
        summed = replace(
            errors, location_mw=errors.location_mw @ sums, factor_mw=sums.T @ errors.factor_mw
        )
        grid = dense.grid(summed, ACCURATE_NODES)
        return self._outcomes(grid.errors_mw, grid.weights)

    def of(self, drawn: Sequence[Scenarios]) -> Outcomes:
        errors_mw = np.concatenate([one.errors_mw for one in drawn])
        if np.isinf(errors_mw).any():  # such an error stands for its own series' limit
            errors_mw = self._interval.possible_errors_mw(errors_mw)
        weights = np.concatenate([one.weights for one in drawn])
        return self._outcomes(errors_mw @ self._sums, weights)

    def _outcomes(self, errors_mw: Floats, weights: Floats) -> Outcomes:
        low_mw, high_mw = (limit_mw @ self._sums for limit_mw in self._interval.error_range_mw)
        errors_mw = within_range(errors_mw, low_mw, high_mw, self._quantities)
        is_load = self._quantities == "load"
        available_mw = self._interval.renewable_mw + errors_mw[:, ~is_load].sum(1, keepdims=True)
        return Outcomes(np.maximum(available_mw, 0.0), -errors_mw[:, is_load], weights)


def _loss_per_hour(
    interval: Interval, residual_mw: Floats, wind_mw: Floats, reserve: Reserve | None
) -> Floats:
    """With balancing this includes the bids, as the dispatch's objective does."""
    if not interval.offer:
        return recourse_cost(residual_mw, wind_mw, interval.costs, reserve)
    offers = [interval.offer]
    if reserve:
        width_mw = np.diff(reserve.total_mw)[None]
        cost_per_mwh = np.diff(reserve.total_per_hour) / np.maximum(width_mw, 1e-12)
        offers.append(Offer(np.zeros_like(width_mw), width_mw, cost_per_mwh))
    return (
        Recourse(Offer.joined(offers), interval.costs).cost_per_hour(residual_mw, wind_mw).ravel()
    )


def spread_intervals(weeks: Sequence[str], per_week: int) -> dict[str, list[int]]:
    """Choose `INTERVALS` intervals evenly over all weeks, and return their indices by week."""
    positions = (np.arange(INTERVALS) + 0.5) * len(weeks) * per_week / INTERVALS
    chosen: dict[str, list[int]] = {}
    for position in np.unique(positions.astype(int)).tolist():
        week, index = divmod(position, per_week)
        chosen.setdefault(weeks[week], []).append(index)
    return chosen


def make_case(week: str, window: Window, costs: Costs, model: ErrorModel, index: int) -> Case:
    interval = interval_at(window, index, model.at(index), costs)
    accurate = _Totals(interval).accurate()
    optimal_mw, top_mw = optimal_outputs_mw(interval, accurate)
    reserve = None
    if top_mw > optimal_mw:
        reserve = Reserve.between(interval.supply(), optimal_mw, top_mw)
    output_mw = np.array([interval.deterministic_mw(), optimal_mw])
    case = Case(week, interval, output_mw, (None, reserve), np.zeros(2))
    return replace(case, truth_per_hour=case.estimates(accurate, [ACCURATE_NODES])[:, 0])


def measure(
    cases: Sequence[Case], strategies: dict[str, Strategy], random: bool, rng: np.random.Generator
) -> list[dict[str, Any]]:
    """Return a row for each of `DISPATCHES`, in $/h. `strategies` has one for each week."""
    repeats = REPEATS if random else 1
    errors = np.empty((len(DISPATCHES), len(cases), repeats))
    sample_sizes = []
    for i, case in enumerate(cases):
        drawn = [strategies[case.week](case.interval, rng) for _ in range(repeats)]
        outcomes, sizes = _Totals(case.interval).of(drawn), [len(one.weights) for one in drawn]
        errors[:, i] = case.estimates(outcomes, sizes) - case.truth_per_hour[:, None]
        sample_sizes += [one.weights.sum() ** 2 / (one.weights @ one.weights) for one in drawn]
    truth = np.mean([case.truth_per_hour for case in cases], axis=0)
    return [
        {
            "dispatch": dispatch,
            "true_cost_per_hour": true_cost,
            "bias_per_hour": error.mean(),
            "bias_standard_error": _standard_error(error),
            "standard_deviation_per_hour": np.sqrt(error.var(axis=1, ddof=int(random)).mean()),
            "rms_error_per_hour": np.sqrt((error**2).mean()),
            "mean_square_standard_error": _standard_error(error**2),
            "effective_sample_size": np.mean(sample_sizes),
        }
        for dispatch, true_cost, error in zip(DISPATCHES, truth, errors, strict=True)
    ]


def _standard_error(values: Floats) -> float:
    """Return the standard error of the mean of (cases, repeats), from the random draws alone."""
    repeats = values.shape[1]
    return float(values.mean(axis=0).std(ddof=1) / np.sqrt(repeats)) if repeats > 1 else 0.0
