"""Importance sampling from q ∝ L(x*, ξ) p(ξ), where x* is the deterministic dispatch.

The work is done on the probability u of the total error, where p is uniform. A grid in u
resolves the core and the tails alike, and its end cells hold the probability of no wind and of
full wind. The proposal is constant on each cell, so the weights p / q are exact however
coarse the grid is.

With balancing, each replication has its own state, and so its own q. The grid is then coarser.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.common.sorted_rows import SortedRows
from scenario_dispatch.data.merit_order import recourse_cost
from scenario_dispatch.error_models.standard import (
    Points,
    draw_given_first,
    draw_splits,
    joined,
    standard_quantile,
    tabulated_quantile,
)
from scenario_dispatch.strategies.base import DayStrategy, Scenarios, Setup, Strategy
from scenario_dispatch.strategies.batches import BatchedStrategy, batched_draws
from scenario_dispatch.strategies.interval import Interval


@dataclass(frozen=True, eq=False)
class Cells:
    """A grid of probabilities from 0 to 1."""

    edges: Floats

    @classmethod
    def even_in_log_odds(cls, count: int) -> "Cells":
        inner = 1 / (1 + np.exp(-np.linspace(-12, 12, count - 1)))
        return cls(np.concatenate([[0.0], inner, [1.0]]))

    @cached_property
    def widths(self) -> Floats:
        return np.diff(self.edges)


FINE, COARSE = Cells.even_in_log_odds(512), Cells.even_in_log_odds(64)


def cells_for(interval: Interval) -> Cells:
    return COARSE if interval.offer else FINE


@lru_cache(maxsize=64)
def edge_points(df: float, cells: Cells) -> Points:
    return Points(df, standard_quantile(df, cells.edges)[:, None])


def deterministic_loss(interval: Interval, output_mw: Floats, total_error_mw: Floats) -> Floats:
    """Return L(x*, ξ) in $/h on the copper plate. x* expects no error, so holds no reserve.

    With balancing, L includes the bids, and is measured from its least value. If `output_mw` has
    the replications on its first axis, so has the result.
    """
    wind_mw = interval.equivalent_wind_mw(total_error_mw)
    residual_mw = interval.load_mw - output_mw - np.minimum(wind_mw, 0.0)  # below 0, it is load
    if not interval.offer:
        return recourse_cost(residual_mw, np.maximum(wind_mw, 0.0), interval.costs)
    loss = interval.recourse.cost_per_hour(residual_mw, np.maximum(wind_mw, 0.0))
    return np.asarray(loss - loss.min(axis=1, keepdims=True)).reshape(residual_mw.shape)


def density_ratio(interval: Interval, output_mw: Floats, defensive_share: float) -> Floats:
    """Return q / p on each of `cells_for(interval)`, where `output_mw` is the total of x*."""
    cells = cells_for(interval)
    total_mw = interval.errors.total_at(edge_points(interval.errors.df, cells))
    loss = deterministic_loss(interval, output_mw, total_mw)
    height = loss[..., 1:] + loss[..., :-1]
    area = np.asarray(height @ cells.widths)[..., None]  # twice the paper's μ̃, by trapezoids
    has_loss = area >= 1e-6  # if not, there is only rounding, and nothing to aim at
    ratio = height * ((1 - defensive_share) / np.maximum(area, 1e-6)) + defensive_share
    return np.where(has_loss, ratio, 1.0)


def share_of_nominal(setup: Setup, defensive_share: float | None) -> float:
    """Return the share of p to mix into q: the setting, or else the default for this study.

    The loss at x* is zero for more wind than forecast, so q alone never draws such a scenario.
    """
    if defensive_share is not None:
        return float(defensive_share)
    if _has_second_stage_supply(setup):
        return 0.5  # the decision on output then lies on that side
    return 0.1 if setup.window.system.is_network else 0.0  # more wind can congest a line


def _has_second_stage_supply(setup: Setup) -> bool:
    """Say whether reserve, balancing or the units of a commitment can meet a shortfall."""
    costs = setup.costs
    may_hold_reserve = costs.reserve is not None and costs.reserve < costs.loss_of_load
    window = setup.window
    return may_hold_reserve or window.balancing is not None or window.observed.decides_daily


def make(setup: Setup, defensive_share: float | None = None) -> Strategy:
    share = share_of_nominal(setup, defensive_share)
    # Weights that sum to less than 1 would make fuel look cheaper in the second stage.
    normalise = _has_second_stage_supply(setup)

    @lru_cache(maxsize=1)  # the estimators' table draws from one interval many times
    def ratio_of(interval: Interval) -> Floats:
        return density_ratio(interval, interval.deterministic_mw(), share)

    def importance(interval: Interval, rng: np.random.Generator) -> Scenarios:
        uniform = rng.random(setup.size)
        probability, weights = _drawn(cells_for(interval), ratio_of(interval), uniform)
        errors_mw = interval.errors.split_at_random(probability, rng)
        return Scenarios(errors_mw, weights / weights.sum() if normalise else weights)

    return importance


def make_for_day(setup: Setup, defensive_share: float | None = None) -> DayStrategy:
    """Draw one set of probabilities for a commitment, from the mean of its hours' q."""
    share = share_of_nominal(setup, defensive_share)

    def importance(hours: Sequence[Interval], rng: np.random.Generator) -> list[Scenarios]:
        ratios = [density_ratio(hour, hour.deterministic_mw(), share) for hour in hours]
        probability, weights = _drawn(FINE, np.mean(ratios, axis=0), rng.random(setup.size))
        errors = hours[0].errors
        first = standard_quantile(errors.df, probability)
        points = Points(errors.df, draw_given_first(errors.df, errors.dimension, first, rng))
        return [Scenarios(hour.errors.at(points), weights) for hour in hours]

    return importance


def make_batched(
    setup: Setup, streams: Sequence[np.random.Generator], defensive_share: float | None = None
) -> BatchedStrategy:
    share = share_of_nominal(setup, defensive_share)
    uniforms = batched_draws(streams, np.random.Generator.random, setup.size)
    splits: Iterator[Floats] | None = None

    def importance(interval: Interval) -> tuple[Floats, Floats]:
        nonlocal splits
        errors, uniform = interval.errors, next(uniforms)
        draw_all = _drawn_by_replication if interval.offer else _drawn_by_output
        probability, weights = draw_all(interval, share, uniform)
        if len(interval.series) == 1:
            return errors.total_quantile(probability, many=True)[..., None], weights
        if splits is None:
            draw = partial(draw_splits, errors.df, errors.dimension)
            splits = batched_draws(streams, draw, setup.size)
        points = joined(errors.df, tabulated_quantile(errors.df)(probability), next(splits))
        return errors.at(points).reshape(*weights.shape, -1), weights

    return importance


def _drawn_by_output(interval: Interval, share: float, uniform: Floats) -> tuple[Floats, Floats]:
    """Without balancing, replications have the same x* and q, unless a ramp limit binds."""
    probability, weights = np.empty_like(uniform), np.empty_like(uniform)
    outputs_mw = interval.deterministic_mw() + np.zeros(len(uniform))
    for output_mw in set(outputs_mw.tolist()):
        alike = outputs_mw == output_mw
        ratio = density_ratio(interval, output_mw, share)
        probability[alike], weights[alike] = _drawn(FINE, ratio, uniform[alike])
    return probability, weights


def _drawn_by_replication(
    interval: Interval, share: float, uniform: Floats
) -> tuple[Floats, Floats]:
    """Draw as `_drawn` does, from a q for each replication, and make the weights sum to 1."""
    outputs_mw = interval.deterministic_mw() + np.zeros(len(uniform))
    ratio = density_ratio(interval, outputs_mw[:, None], share)
    cumulative = (ratio * COARSE.widths).cumsum(axis=1)
    draws = (1 - uniform) * cumulative[:, -1:]
    cell = SortedRows(cumulative).search(draws)
    at = np.arange(len(uniform))[:, None], cell
    probability = COARSE.edges[cell + 1] - (cumulative[at] - draws) / ratio[at]
    weights = 1 / ratio[at]
    return probability, weights / weights.sum(axis=1, keepdims=True)


def _drawn(cells: Cells, ratio: Floats, uniform: Floats) -> tuple[Floats, Floats]:
    """Draw probabilities from q, with their weights. The last axis is that of the scenarios."""
    cumulative = (ratio * cells.widths).cumsum()
    # Draws lie in (0, total], so none can land in a cell without mass.
    draws = (1 - uniform) * cumulative[-1]
    cell = cumulative.searchsorted(draws)
    probability = cells.edges[cell + 1] - (cumulative[cell] - draws) / ratio[cell]
    return probability, 1 / (uniform.shape[-1] * ratio[cell])
