"""The persistence errors that were seen in the days before the window: no family, out of sample."""

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats
from scenario_dispatch.data.window import Window
from scenario_dispatch.error_models.joining import model_of_errors
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.error_models.sample import may_train
from scenario_dispatch.error_models.table import Table, ranked
from scenario_dispatch.errors import StudyError

FEWEST_ERRORS = 100


def make(window: Window, key: str = "empirical", history_days: int = 30) -> ErrorModel:
    history = window.observed.history(window.first_day, history_days)
    errors_mw = window.observed.errors_mw(history).sum(axis=1)
    return model_of_errors(window, spread_of(errors_mw, history, window, key, by_daylight=True))


def spread_of(
    errors_mw: Floats, history: slice, window: Window, key: str, by_daylight: bool
) -> Table:
    """`by_daylight` keeps the night's errors apart from the day's, where solar is uncertain."""
    usable = may_train(window.observed, history, window.first_day, window.days)
    usable &= np.isfinite(errors_mw)

    def sample(among: Bools) -> tuple[Floats, Floats]:
        if among.sum() < FEWEST_ERRORS:
            raise StudyError(
                f"{key}: takes its spread from its errors before {window.first_day}. It needs "
                f"{FEWEST_ERRORS}, and the data give {among.sum()}. Choose later `weeks`, or raise "
                "`conditional.history_days`."
            )
        return ranked(errors_mw[among])

    if not (by_daylight and window.is_night.any()):
        return Table.of([sample(usable)])
    was_night, row = window.observed.is_night[history], window.is_night.astype(int)
    table = Table.of([sample(usable & ~was_night), sample(usable & was_night)])
    return Table(table.log_odds, table.values_mw[row], table.given[row])
