"""Importance sampling from q ∝ L(x*, ξ) p(ξ), where x* is the deterministic dispatch.

The work is done on the probability u of the total error, where p is uniform. A grid in u
resolves the core and the tails alike, and its end cells hold the probability of no wind and of
full wind. The proposal is constant on each cell, so the weights p / q are exact however
coarse the grid is.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache, partial

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.merit_order import recourse_cost
from scenario_dispatch.error_models.standard import (
    Points,
    draw_splits,
    joined,
    standard_quantile,
    tabulated_quantile,
)
from scenario_dispatch.strategies.base import Scenarios, Setup, Strategy
from scenario_dispatch.strategies.batches import BatchedStrategy, batched_draws
from scenario_dispatch.strategies.interval import Interval

EDGES = np.concatenate([[0.0], 1 / (1 + np.exp(-np.linspace(-12, 12, 511))), [1.0]])
WIDTHS = np.diff(EDGES)


@lru_cache(maxsize=64)
def edge_points(df: float) -> Points:
    return Points(df, standard_quantile(df, EDGES)[:, None])


def deterministic_loss(interval: Interval, output_mw: Floats, total_error_mw: Floats) -> Floats:
    """Return L(x*, ξ) in $/h on the copper plate. x* expects no error, so holds no reserve."""
    wind_mw = interval.equivalent_wind_mw(total_error_mw)
    residual_mw = interval.load_mw - output_mw - np.minimum(wind_mw, 0.0)  # below 0, it is load
    return recourse_cost(residual_mw, np.maximum(wind_mw, 0.0), interval.costs)


def density_ratio(interval: Interval, output_mw: Floats, defensive_share: float) -> Floats:
    """Return q / p on each cell of `EDGES`, where `output_mw` is the total of x*."""
    total_mw = interval.errors.total_at(edge_points(interval.errors.df))
    loss = deterministic_loss(interval, output_mw, total_mw)
    height = loss[1:] + loss[:-1]
    area = height @ WIDTHS  # twice the paper's μ̃, by the trapezoidal rule
    if area < 1e-6:  # no loss but rounding: nothing to aim at
        return np.ones(len(WIDTHS))
    return np.asarray(height * ((1 - defensive_share) / area) + defensive_share)


def share_of_nominal(setup: Setup, defensive_share: float | None) -> float:
    """Return the share of p to mix into q: the setting, or else the default for this study.

    The loss at x* is zero for more wind than forecast, so q alone never draws such a scenario.
    """
    if defensive_share is not None:
        return float(defensive_share)
    if _may_hold_reserve(setup):
        return 0.5  # the decision on output lies on that side, and only the reserve on the other
    return 0.1 if setup.window.system.is_network else 0.0  # more wind can congest a line


def _may_hold_reserve(setup: Setup) -> bool:
    return setup.costs.reserve is not None and setup.costs.reserve < setup.costs.loss_of_load


def make(setup: Setup, defensive_share: float | None = None) -> Strategy:
    share = share_of_nominal(setup, defensive_share)
    # Weights that sum to less than 1 would make fuel look cheaper deployed than dispatched.
    normalise = _may_hold_reserve(setup)

    @lru_cache(maxsize=1)  # the estimators' table draws from one interval many times
    def ratio_of(interval: Interval) -> Floats:
        return density_ratio(interval, interval.deterministic_mw(), share)

    def importance(interval: Interval, rng: np.random.Generator) -> Scenarios:
        probability, weights = _drawn(ratio_of(interval), rng.random(setup.size))
        errors_mw = interval.errors.split_at_random(probability, rng)
        return Scenarios(errors_mw, weights / weights.sum() if normalise else weights)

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
        probability, weights = np.empty_like(uniform), np.empty_like(uniform)
        # Replications have the same x*, and so the same q, unless a ramp limit binds.
        outputs_mw = interval.deterministic_mw() + np.zeros(len(streams))
        for output_mw in set(outputs_mw.tolist()):
            alike = outputs_mw == output_mw
            ratio = density_ratio(interval, output_mw, share)
            probability[alike], weights[alike] = _drawn(ratio, uniform[alike])
        if len(interval.series) == 1:
            return errors.total_quantile(probability, many=True)[..., None], weights
        if splits is None:
            draw = partial(draw_splits, errors.df, errors.dimension)
            splits = batched_draws(streams, draw, setup.size)
        points = joined(errors.df, tabulated_quantile(errors.df)(probability), next(splits))
        return errors.at(points).reshape(*weights.shape, -1), weights

    return importance


def _drawn(ratio: Floats, uniform: Floats) -> tuple[Floats, Floats]:
    """Draw probabilities from q, with their weights. The last axis is that of the scenarios."""
    cumulative = (ratio * WIDTHS).cumsum()
    # Draws lie in (0, total], so none can land in a cell without mass.
    draws = (1 - uniform) * cumulative[-1]
    cell = cumulative.searchsorted(draws)
    probability = EDGES[cell + 1] - (cumulative[cell] - draws) / ratio[cell]
    return probability, 1 / (uniform.shape[-1] * ratio[cell])
