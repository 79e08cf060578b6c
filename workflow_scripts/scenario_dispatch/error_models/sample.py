"""The errors that a model is fitted to, and whether they can bear a fit."""

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats
from scenario_dispatch.data.profiles import Profiles
from scenario_dispatch.data.series import Day, month_of
from scenario_dispatch.errors import StudyError

MIN_ERRORS = 20
MAX_DF = 200.0


def month_errors_mw(wind: Profiles, month: Day) -> Floats:
    """A calendar month's persistence errors, (errors, plants), without gaps and seams.

    With solar among them, they are those of the daytime.
    """
    start, errors_mw = month_of(month), _errors_mw(wind, month, False)
    if len(errors_mw) < MIN_ERRORS:
        raise StudyError(
            f"{wind.source}: has {len(errors_mw)} usable {wind.what} errors in {start}, and a "
            f"fit needs {MIN_ERRORS}. Choose `weeks` in a month that the data cover."
        )
    lowest_df(errors_mw.sum(axis=1), f"{wind.what} of {wind.source} in {start}")
    return np.asarray(errors_mw)


def night_errors_mw(wind: Profiles, month: Day) -> Floats:
    return np.asarray(_errors_mw(wind, month, True) * (wind.quantity != "solar"))


def _errors_mw(wind: Profiles, month: Day, at_night: bool) -> Floats:
    errors_mw = wind.errors_mw(rows := wind.output.month(month))
    return np.asarray(
        errors_mw[np.isfinite(errors_mw).all(axis=1) & (wind.is_night[rows] == at_night)]
    )


def lowest_df(errors_mw: Floats, period: str) -> float:
    """The least df that a fit may take. A series that is too constant to fit is an error.

    If a share s of the errors are equal, the likelihood grows without bound as the scale
    shrinks, for any df below s / (1 - s). Calm and full output give raw sites many zeros.
    """
    _, counts = np.unique(errors_mw.round(9), return_counts=True)
    share = counts.max() / len(errors_mw)
    if share >= 0.49:
        raise StudyError(
            f"The {period} is too constant to fit: {share:.0%} of its changes from one "
            "interval to the next are the same. Use another month, more sites, or data that "
            "were not interpolated or filled from a coarser interval."
        )
    return float(np.clip(2 * share / (1 - share), 0.5, 1.0))


def may_train(wind: Profiles, history: slice, start: np.datetime64, days: int) -> Bools:
    """Which rows of the history have an error that may train a model for that window."""
    is_replayed = wind.replays.ahead_of(start, days).is_original(wind.output.time(history))
    return np.asarray((wind.has_forecast & wind.original)[history] & ~is_replayed)
