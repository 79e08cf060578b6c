"""Past errors, drawn from before the window at a similar forecast. It ignores the error model."""

from collections.abc import Sequence

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.window import Window
from scenario_dispatch.error_models.sample import may_train
from scenario_dispatch.errors import StudyError
from scenario_dispatch.strategies.base import Scenarios, Setup, Strategy
from scenario_dispatch.strategies.batches import BatchedStrategy, one_by_one
from scenario_dispatch.strategies.interval import Interval

HISTORY_DAYS = 365
NEAREST_SHARE = 0.1
FEWEST_ERRORS = 200


def make(setup: Setup) -> Strategy:
    window = setup.window
    errors_mw, level_mw = _past_errors_by_level(window)
    count = len(level_mw)
    nearest = round(count * NEAREST_SHARE)
    weights = np.full(setup.size, 1 / setup.size)

    def historical(interval: Interval, rng: np.random.Generator) -> Scenarios:
        seen = interval.link.window()  # in a look-ahead, that is not the window above
        rank = int(level_mw.searchsorted(seen.signed_forecast_mw[interval.index].sum()))
        first = min(max(rank - nearest // 2, 0), count - nearest)
        drawn_mw = errors_mw[first + rng.integers(nearest, size=setup.size)]
        if seen.is_night[interval.index]:
            drawn_mw = drawn_mw * (interval.quantity != "solar")
        return Scenarios(drawn_mw, weights)

    return historical


def _past_errors_by_level(window: Window) -> tuple[Floats, Floats]:
    """Return past errors, (errors, series), and their total forecasts, by rising forecast."""
    observed, first_day = window.observed, window.first_day
    rows = observed.history(first_day, HISTORY_DAYS)
    usable = np.flatnonzero(may_train(observed, rows, first_day, window.days))
    if len(usable) < FEWEST_ERRORS:
        raise StudyError(
            f"{observed.source}: has {len(usable)} usable {observed.what} errors before "
            f"{first_day}, and `historical` needs {FEWEST_ERRORS}. Choose later `weeks`."
        )
    errors_mw = window.by_series(observed.errors_mw(rows))
    level_mw = observed.forecast_mw(rows).sum(axis=1)
    # Shuffle first, so that among many equal levels, such as calm, the oldest are not preferred.
    order = np.random.default_rng(0).permutation(usable)
    order = order[level_mw[order].argsort(kind="stable")]
    return errors_mw[order], level_mw[order]


def make_batched(setup: Setup, streams: Sequence[np.random.Generator]) -> BatchedStrategy:
    return one_by_one(make(setup), streams)
