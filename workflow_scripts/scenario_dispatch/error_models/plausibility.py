"""Refuses a forecast that is in the wrong unit or on the wrong clock.

A merely bad forecast must still get its price, so only strong evidence counts.
"""

import logging
import math
from dataclasses import dataclass

import numpy as np

from scenario_dispatch.common.arrays import Floats, Times
from scenario_dispatch.data.forecast import Forecast
from scenario_dispatch.data.series import Series
from scenario_dispatch.errors import StudyError

log = logging.getLogger(__name__)
# Ratios between the means of the forecast and of the series. From the first it is stated. From the
# second it is refused if it follows the series, and from the third in any case.
STATED_RATIO, SCALED_RATIO, IMPOSSIBLE_RATIO = 1.75, 3.0, 10.0
FOLLOWING = 0.5  # the correlation from which it follows the series

CHECKED_DAYS = 60  # on either side of a month: a wrong clock may show only over many days
SHIFT_MINUTES = 15
MAX_SHIFT_HOURS = 14
# The share of the mean error that a shift in time leaves. Below the first, one day is evidence
# enough. The other two count only if the shift helps day after day.
PLAIN_SHARE, LARGE_SHARE, SLIGHT_SHARE = 1 / 3, 0.7, 0.95
LEAST_DAYS = 7
LEAST_STANDARD_ERRORS = 5.0
MEMORY_HOURS = 12  # a forecast that is older than this has no use for the last measurement


def check_file(key: str, forecast: Forecast, actual: Series, month: np.datetime64) -> None:
    """Check its unit and its clock around the month in which a window starts."""
    first_day = month.astype("datetime64[D]")
    step = np.timedelta64(actual.interval_minutes, "m")
    time = np.arange(first_day - CHECKED_DAYS, first_day + 31 + CHECKED_DAYS, step)
    check_unit(key, forecast.central().at(time)[:, 0], actual, time, forecast.states_unit)
    _check_file_clock(key, forecast, actual, time)


def check_unit(
    key: str, median_mw: Floats, actual: Series, time: Times, is_stated: bool, *fair_means_mw: float
) -> None:
    """Compare the forecast's medians at `time` with the series. A setting may state its unit.

    A forecast is not in doubt either if its mean is near one of `fair_means_mw`.
    """
    actual_mw = _total_mw(actual, time)
    both_known = np.isfinite(median_mw + actual_mw)
    median_mw, actual_mw = median_mw[both_known], actual_mw[both_known]
    # In a calm period a ratio says little, so the forecast must be far from the overall mean too.
    means_mw = actual_mw.mean(), np.nanmean(actual.values_mw.sum(axis=1)), *fair_means_mw

    def is_off_by(ratio: float) -> bool:
        mean_mw = median_mw.mean()
        return bool(mean_mw > ratio * max(means_mw) or ratio * mean_mw < min(means_mw))

    if not is_off_by(STATED_RATIO):
        return
    evidence = (
        f"{key}: the forecast averages {median_mw.mean():,.4g} MW where the series averages "
        f"{means_mw[0]:,.4g}."
    )
    varies = np.ptp(median_mw) > 0 and np.ptp(actual_mw) > 0
    follows = varies and np.corrcoef(median_mw, actual_mw)[0, 1] > FOLLOWING
    is_scaled = follows and is_off_by(SCALED_RATIO) and not is_stated
    if is_scaled or (is_off_by(IMPOSSIBLE_RATIO) and median_mw.any()):
        raise StudyError(
            f"{evidence} It must be in MW of the quantity itself, not errors or shares. For a file "
            "or a frame, set its `unit`, or its `capacity_mw`, which is 1 for values per unit."
        )
    log.warning(f"{evidence} It is priced as it is given.")


@dataclass(frozen=True)
class _Shift:
    """The shift in time that fits a forecast best to its series."""

    hours: float  # later
    share_left: float  # of the mean error
    helps_daily: bool

    @classmethod
    def best(cls, median_mw: Floats, actual: Series, time: Times) -> "_Shift":
        time, median_mw = time[np.isfinite(median_mw)], median_mw[np.isfinite(median_mw)]
        step_minutes = math.lcm(actual.interval_minutes, SHIFT_MINUTES)
        most = MAX_SHIFT_HOURS * 60 // step_minutes
        minutes = step_minutes * np.arange(-most, most + 1)
        shifted_mw = [_total_mw(actual, time + np.timedelta64(one, "m")) for one in minutes]
        errors_mw = np.abs(shifted_mw - median_mw)
        is_compared = np.isfinite(errors_mw).all(axis=0)  # so that all shifts have the same times
        errors_mw = errors_mw[:, is_compared]
        if is_compared.sum() < actual.per_day / 3 or not errors_mw[most].any():
            return cls(0.0, 1.0, helps_daily=False)
        best = errors_mw.mean(axis=1).argmin()

        _, day = np.unique(time[is_compared].astype("datetime64[D]"), return_inverse=True)
        saved_mw = np.bincount(day, errors_mw[most] - errors_mw[best])
        is_sure = saved_mw.mean() * np.sqrt(len(saved_mw)) > LEAST_STANDARD_ERRORS * saved_mw.std()
        share_left = errors_mw[best].mean() / errors_mw[most].mean()
        return cls(minutes[best] / 60, share_left, len(saved_mw) >= LEAST_DAYS and is_sure)

    def is_evidence(self, most_share: float) -> bool:
        is_clear = self.helps_daily and self.share_left < most_share
        return abs(self.hours) >= 0.5 and (self.share_left < PLAIN_SHARE or is_clear)

    def evidence(self, key: str) -> str:
        return (
            f"{key}: the forecast fits the series best when it is moved {abs(self.hours):.3g} h "
            f"{'later' if self.hours > 0 else 'earlier'}, which removes {1 - self.share_left:.0%} "
            "of its error."
        )


def _check_file_clock(key: str, forecast: Forecast, actual: Series, time: Times) -> None:
    """A forecast from past values lags by its age, and a blend with them by less."""
    shift = _Shift.best(forecast.central().at(time)[:, 0], actual, time)
    lag_hours = -shift.hours
    youngest_hours, oldest_hours = forecast.usual_ages * actual.interval_minutes / 60
    lags_by_its_age = lag_hours > 0 and youngest_hours - 1 <= lag_hours <= oldest_hours + 0.5
    if lags_by_its_age or not shift.is_evidence(SLIGHT_SHARE):
        return
    may_be_blend = 0 < lag_hours < youngest_hours < MEMORY_HOURS
    most_share = 0.0 if may_be_blend else LARGE_SHARE if forecast.states_zone else SLIGHT_SHARE
    if not shift.is_evidence(most_share):
        log.warning(f"{shift.evidence(key)} It is priced at the times that it gives.")
        return

    taken = {item: f"{value} [{origin}]" for item, value, origin in forecast.series.how.rows()}
    advice = (
        f"Its clock seems wrong. Set its `time_zone`, taken as {taken['clock']}; its `timestamps`, "
        f"taken as the {taken['timestamps']}; or its `time`, taken as {taken['time']}."
    )
    if lag_hours > 0 and not forecast.has_issue_times:
        advice += " If it lags because it is made from values that old, set `known_hours_ahead`."
    raise StudyError(f"{shift.evidence(key)} {advice}")


def check_function_clock(
    key: str, median_mw: Floats, actual: Series, time: Times, lead: int, decides_daily: bool
) -> None:
    """A function of past values may lag by any time, but it cannot run ahead of the series."""
    shift = _Shift.best(median_mw, actual, time)
    # A day ahead, errors are so large that some shift fits a few days by chance.
    if not shift.is_evidence(LARGE_SHARE) or (decides_daily and not shift.helps_daily):
        return
    if shift.hours > 0:
        raise StudyError(
            f"{shift.evidence(key)} Its clock seems wrong. `time` is in the system's standard "
            "time, so put any data that the function reads into that."
        )
    if -shift.hours > lead * actual.interval_minutes / 60 + 1:
        log.warning(f"{shift.evidence(key)} It is priced with that lag.")


def _total_mw(series: Series, time: Times) -> Floats:
    return np.asarray(series.at(time).sum(axis=1))
