"""How well a strategy's scenarios estimate the expected recourse cost on the copper plate."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.balancer import Offer
from scenario_dispatch.data.merit_order import Reserve, recourse_cost
from scenario_dispatch.data.recourse import Recourse
from scenario_dispatch.data.system import Costs
from scenario_dispatch.data.window import Window
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.strategies import dense
from scenario_dispatch.strategies.base import Scenarios, Strategy
from scenario_dispatch.strategies.deciding.in_interval import optimal_outputs_mw
from scenario_dispatch.strategies.interval import Interval, interval_at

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

    def estimates(self, drawn: Sequence[Scenarios]) -> Floats:
        """Return the expected recourse cost in $/h, (dispatches, sets of scenarios)."""
        interval = self.interval
        errors_mw = np.concatenate([one.errors_mw for one in drawn])
        outcomes = interval.outcomes(errors_mw, np.concatenate([one.weights for one in drawn]))
        wind_mw = outcomes.available_mw.sum(axis=1)
        load_mw = interval.load_mw + outcomes.load_error_mw.sum(axis=1)
        losses = [
            _loss_per_hour(interval, load_mw - output_mw, wind_mw, reserve)
            for output_mw, reserve in zip(self.output_mw, self.reserves, strict=True)
        ]
        firsts = np.cumsum([0, *(len(one.weights) for one in drawn[:-1])])
        return np.asarray(np.add.reduceat(np.array(losses) * outcomes.weights, firsts, axis=1))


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
    accurate = dense.grid(interval.errors, ACCURATE_NODES)
    outcomes = interval.outcomes(accurate.errors_mw, accurate.weights)
    optimal_mw, top_mw = optimal_outputs_mw(interval, outcomes)
    reserve = None
    if top_mw > optimal_mw:
        reserve = Reserve.between(interval.supply(), optimal_mw, top_mw)
    output_mw = np.array([interval.deterministic_mw(), optimal_mw])
    case = Case(week, interval, output_mw, (None, reserve), np.zeros(2))
    return replace(case, truth_per_hour=case.estimates([accurate])[:, 0])


def measure(
    cases: Sequence[Case], strategies: dict[str, Strategy], random: bool, rng: np.random.Generator
) -> list[dict[str, Any]]:
    """Return a row for each of `DISPATCHES`, in $/h. `strategies` has one for each week."""
    repeats = REPEATS if random else 1
    errors = np.empty((len(DISPATCHES), len(cases), repeats))
    sample_sizes = []
    for i, case in enumerate(cases):
        drawn = [strategies[case.week](case.interval, rng) for _ in range(repeats)]
        errors[:, i] = case.estimates(drawn) - case.truth_per_hour[:, None]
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
