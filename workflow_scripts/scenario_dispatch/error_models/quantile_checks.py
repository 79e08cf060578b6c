"""Refuses quantiles that have no spread, or that are not what their probabilities say."""

import logging

import numpy as np

from scenario_dispatch.common.arrays import Bools, Times
from scenario_dispatch.common.words import time_text
from scenario_dispatch.data.series import day_of
from scenario_dispatch.error_models.table import QuantileRow
from scenario_dispatch.errors import StudyError

log = logging.getLogger(__name__)
# Fitted quantiles often cross a little. A fall of this share of their range is more than that.
MOST_FALL = 0.1


def check_quantiles(key: str, rows: list[QuantileRow], time: Times, is_used: Bools) -> None:
    """There is a row for each interval of a window. `is_used` marks those that need a forecast."""
    counts = is_used & np.array([row.values_mw.any() for row in rows])  # 0 needs no spread
    _require_spread(rows, counts, time, key)
    _require_rising(rows, counts, time, key)


def _require_spread(rows: list[QuantileRow], counts: Bools, time: Times, key: str) -> None:
    is_single = counts & np.array([len(row.values_mw) == 1 for row in rows])
    if not is_single.any():
        return
    probability = rows[is_single.argmax()].probabilities[0]
    if probability != 0.5:
        raise StudyError(
            f"{key}: gives only the {100 * probability:g}% quantile, which says nothing of the "
            "spread. Give several `quantiles`. To price a column as a point forecast, name it "
            "under `point`."
        )
    subject = f"{key}: it gives a single value {_how_often(is_single, time)}."
    if is_single.sum() > counts.sum() / 2:
        raise StudyError(
            f"{subject} Scenarios need a spread, so return several quantiles or members. Or give "
            "the values as a file or a frame under `point`, where they get the spread of their "
            "past errors."
        )
    log.warning(f"{subject} It is priced as certain there.")


def _require_rising(rows: list[QuantileRow], counts: Bools, time: Times, key: str) -> None:
    fall_mw = np.array([np.max(np.maximum.accumulate(mw) - mw) for _, mw in rows])
    range_mw = np.array([np.ptp(mw) for _, mw in rows])
    is_reversed = counts & (fall_mw > MOST_FALL * range_mw)
    if is_reversed.sum() > (counts & (range_mw > 0)).sum() / 2:
        raise StudyError(
            f"{key}: its quantiles cross {_how_often(is_reversed, time)}. If they are levels of "
            "exceedance, such as POE90 or a P90 that is the low value, give each the probability "
            "of staying below it, as in `quantiles: {0.1: POE90, 0.5: POE50}`."
        )
    if (crosses := counts & (fall_mw > 1e-9)).any():
        log.warning(f"{key}: its quantiles cross {_how_often(crosses, time)}. They were sorted.")


def _how_often(is_affected: Bools, time: Times) -> str:
    times = time[is_affected]
    return (
        f"in {len(times):,} of the {len(is_affected):,} intervals from {day_of(time[0])}, first "
        f"at {time_text(times[0])}"
    )
