"""Whether a forecast can be meant for the series that it is held to."""

import logging

import numpy as np

from scenario_dispatch.common.arrays import Floats, Times
from scenario_dispatch.data.series import Series

log = logging.getLogger(__name__)
SIZE_RATIO = 2.0
MOST_HOURS = 14
# The mean error at the best shift, over that without one, below which the clock is doubted.
FILE_RATIO, MODEL_RATIO = 0.95, 0.7


def check_forecast(
    key: str,
    median_mw: Floats,
    truth: Series,
    time: Times,
    clock_advice: str,
    lead: int | None = None,
) -> None:
    """`lead` is given for a model that works from the past, which lags by its nature."""

    def truth_mw(shift: int) -> Floats:
        moved = time + np.timedelta64(shift * truth.interval_minutes, "m")
        return np.asarray(truth.at(moved).sum(axis=1))

    both = np.isfinite(median_mw + truth_mw(0))
    ours_mw, real_mw = median_mw[both].mean(), truth_mw(0)[both].mean()
    usual_mw = np.nanmean(truth.values_mw.sum(axis=1))  # in a calm, a ratio alone says little
    if ours_mw > SIZE_RATIO * max(real_mw, usual_mw) or SIZE_RATIO * ours_mw < min(
        real_mw, usual_mw
    ):
        log.warning(
            f"{key}: the forecast averages {ours_mw:,.4g} MW where the series averages "
            f"{real_mw:,.4g}. It must be in MW of the quantity itself, not errors or shares. For a "
            "file, check its `capacity_mw`."
        )
        return
    per_hour = 60 / truth.interval_minutes
    reach = int(MOST_HOURS * per_hour)
    shifts = np.arange(-reach, reach + 1)
    moved_mw = np.array([truth_mw(shift) for shift in shifts.tolist()])
    error_mw = np.nanmean(np.abs(moved_mw - median_mw), axis=1)
    best, ratio = shifts[np.nanargmin(error_mw)], FILE_RATIO if lead is None else MODEL_RATIO
    is_natural = lead is not None and -lead - per_hour < best < 0
    if (
        abs(best) >= per_hour / 2
        and not is_natural
        and np.nanmin(error_mw) < ratio * error_mw[shifts == 0].item()
    ):
        log.warning(
            f"{key}: the forecast fits the series best when it is moved {abs(best) / per_hour:g} h "
            f"{'later' if best > 0 else 'earlier'}. Its clock may be wrong. {clock_advice}"
        )
