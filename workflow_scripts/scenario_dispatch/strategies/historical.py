"""Past errors, drawn from before the window at a like level of wind. It ignores the error model."""

from collections.abc import Sequence

import numpy as np

from scenario_dispatch.error_models.sample import may_train
from scenario_dispatch.errors import StudyError
from scenario_dispatch.strategies.base import (
    BatchedStrategy,
    Scenarios,
    Setup,
    Strategy,
    one_by_one,
)
from scenario_dispatch.strategies.interval import Interval

HISTORY_DAYS = 365
NEAREST_SHARE = 0.1
FEWEST_ERRORS = 200


def make(setup: Setup) -> Strategy:
    window, wind = setup.window, setup.window.observed
    first_day = window.first_day
    rows = wind.history(first_day, HISTORY_DAYS)
    errors_mw, level_mw = window.by_series(wind.errors_mw(rows)), wind.forecast_mw(rows).sum(axis=1)
    is_usable = may_train(wind, rows, first_day, window.days)
    if (count := int(is_usable.sum())) < FEWEST_ERRORS:
        raise StudyError(
            f"{wind.source}: has {count} usable {wind.what} errors before {first_day}, and "
            f"`historical` needs {FEWEST_ERRORS}. Choose later `weeks`."
        )
    # Shuffled first, so that of many equal levels, such as calm, the oldest are not preferred.
    order = np.random.default_rng(0).permutation(np.flatnonzero(is_usable))
    order = order[level_mw[order].argsort(kind="stable")]
    errors_mw, level_mw = errors_mw[order], level_mw[order]
    is_night = window.is_night
    width, weights = round(count * NEAREST_SHARE), np.full(setup.size, 1 / setup.size)

    def historical(interval: Interval, rng: np.random.Generator) -> Scenarios:
        rank = int(level_mw.searchsorted(window.signed_forecast_mw[interval.index].sum()))
        first = min(max(rank - width // 2, 0), count - width)
        drawn_mw = errors_mw[first + rng.integers(width, size=setup.size)]
        return Scenarios(
            drawn_mw * (window.quantity != "solar") if is_night[interval.index] else drawn_mw,
            weights,
        )

    return historical


def make_batched(setup: Setup, streams: Sequence[np.random.Generator]) -> BatchedStrategy:
    return one_by_one(make(setup), streams)
