"""Selects the errors that a model is fitted to, and checks that they are enough for a fit."""

from dataclasses import dataclass

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats
from scenario_dispatch.data.profiles import Profiles
from scenario_dispatch.data.series import Day, month_of
from scenario_dispatch.errors import StudyError

MIN_ERRORS = 20
MAX_DF = 200.0
MAX_EQUAL_SHARE = 0.49  # of the errors
DEPENDENCE_DAYS = 30


@dataclass(frozen=True)
class Sample:
    """Persistence errors, (errors, series), except across gaps and breaks."""

    day_mw: Floats  # all of them, unless solar is uncertain
    night_mw: Floats  # with those of solar set to zero
    period: str  # for messages


def month_sample(observed: Profiles, month: Day) -> Sample:
    rows = observed.output.month(month)
    sample = _sample(observed, rows, observed.errors_mw(rows), str(month_of(month)))
    return _checked(sample, observed, "Choose `weeks` in a month that the data cover.")


def earlier_sample(observed: Profiles, first_day: np.datetime64, days: int) -> Sample:
    """The errors that were known before the window of `days` days from `first_day`."""
    rows = observed.history(first_day, DEPENDENCE_DAYS)
    is_usable = may_train(observed, rows, first_day, days)
    errors_mw = np.where(is_usable[:, None], observed.errors_mw(rows), np.nan)
    sample = _sample(observed, rows, errors_mw, f"the {DEPENDENCE_DAYS} days before {first_day}")
    fix = "The dependence among the series is learnt from those days, so choose later `weeks`."
    return _checked(sample, observed, fix)


def _sample(observed: Profiles, rows: slice, errors_mw: Floats, period: str) -> Sample:
    is_usable, is_night = np.isfinite(errors_mw).all(axis=1), observed.is_night[rows]
    night_mw = errors_mw[is_usable & is_night] * (observed.quantity != "solar")
    return Sample(errors_mw[is_usable & ~is_night], night_mw, period)


def _checked(sample: Sample, observed: Profiles, fix: str) -> Sample:
    if len(sample.day_mw) < MIN_ERRORS:
        raise StudyError(
            f"{observed.source}: has {len(sample.day_mw)} usable {observed.what} errors in "
            f"{sample.period}, and a fit needs {MIN_ERRORS}. {fix}"
        )
    # Called only to refuse a series that is too constant.
    lowest_df(sample.day_mw.sum(axis=1), f"{observed.what} of {observed.source} in {sample.period}")
    return sample


def lowest_df(errors_mw: Floats, description: str) -> float:
    """The lowest df that a fit may take. Refuses a series that is too constant to fit.

    If a share s of the errors are equal, the likelihood grows without bound as the scale
    shrinks, for any df below s / (1 - s). Single sites have many errors of exactly zero, from calm
    and from full output.
    """
    _, counts = np.unique(errors_mw.round(9), return_counts=True)
    share = counts.max() / len(errors_mw)
    if share >= MAX_EQUAL_SHARE:
        raise StudyError(
            f"The {description} is too constant to fit: {share:.0%} of its changes from one "
            "interval to the next are the same. Use another month, more sites, or data that "
            "were not interpolated or filled from a coarser interval."
        )
    return float(np.clip(2 * share / (1 - share), 0.5, 1.0))


def may_train(observed: Profiles, history: slice, start: np.datetime64, days: int) -> Bools:
    """Which rows of `history` may train a model for the window of `days` days from `start`.

    A row that the window repeats is left out, because it would reveal the window's values.
    """
    is_repeated = observed.repeated_days.ahead_of(start, days).is_original(
        observed.output.time(history)
    )
    return np.asarray((observed.has_forecast & observed.is_original)[history] & ~is_repeated)
