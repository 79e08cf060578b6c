"""Selects the errors that a model is fitted to, and checks that they are enough for a fit."""

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats
from scenario_dispatch.data.profiles import Profiles
from scenario_dispatch.data.series import Day, month_of
from scenario_dispatch.errors import StudyError

MIN_ERRORS = 20
MAX_DF = 200.0
MAX_EQUAL_SHARE = 0.49  # of the errors


def month_errors_mw(observed: Profiles, month: Day) -> Floats:
    """A calendar month's persistence errors, (errors, series), except across gaps and breaks.

    If solar is uncertain, only the errors of the daytime are returned.
    """
    calendar_month = month_of(month)
    errors_mw = _usable_errors_mw(observed, month, at_night=False)
    if len(errors_mw) < MIN_ERRORS:
        raise StudyError(
            f"{observed.source}: has {len(errors_mw)} usable {observed.what} errors in "
            f"{calendar_month}, and a fit needs {MIN_ERRORS}. Choose `weeks` in a month that the "
            "data cover."
        )
    # Called only to refuse a series that is too constant.
    lowest_df(errors_mw.sum(axis=1), f"{observed.what} of {observed.source} in {calendar_month}")
    return errors_mw


def night_errors_mw(observed: Profiles, month: Day) -> Floats:
    """A calendar month's errors at night, with those of solar set to zero."""
    errors_mw = _usable_errors_mw(observed, month, at_night=True)
    return np.asarray(errors_mw * (observed.quantity != "solar"))


def _usable_errors_mw(observed: Profiles, month: Day, at_night: bool) -> Floats:
    rows = observed.output.month(month)
    errors_mw = observed.errors_mw(rows)
    is_usable = np.isfinite(errors_mw).all(axis=1) & (observed.is_night[rows] == at_night)
    return np.asarray(errors_mw[is_usable])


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
