"""The persistence errors that were seen in the days before the window: no family, out of sample."""

import numpy as np

from scenario_dispatch.arrays import Floats
from scenario_dispatch.error_models.joining import model_of_errors
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.error_models.sample import may_train
from scenario_dispatch.error_models.table import Table, ranked
from scenario_dispatch.errors import StudyError
from scenario_dispatch.window import Window

FEWEST_ERRORS = 100


def make(window: Window, key: str = "empirical", history_days: int = 30) -> ErrorModel:
    wind = window.wind
    history = wind.history(window.first_day, history_days)
    errors_mw = wind.errors_mw(history).sum(axis=1)
    usable = may_train(wind, history, window.first_day, window.days)
    return model_of_errors(window, spread_of(errors_mw[usable], window, key))


def spread_of(errors_mw: Floats, window: Window, key: str) -> Table:
    if len(errors_mw := errors_mw[np.isfinite(errors_mw)]) < FEWEST_ERRORS:
        raise StudyError(
            f"{key}: takes its spread from its errors before {window.first_day}. It needs "
            f"{FEWEST_ERRORS}, and the data give {len(errors_mw)}. Choose later `weeks`, or raise "
            "`conditional.history_days`."
        )
    return Table.of([ranked(errors_mw)])
