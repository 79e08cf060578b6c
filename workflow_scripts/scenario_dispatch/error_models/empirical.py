"""An error model made of the persistence errors that were observed before the window.

It assumes no family of distributions, and it is out of sample.
"""

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats
from scenario_dispatch.data.window import Window
from scenario_dispatch.error_models.joining import model_of_errors
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.error_models.sample import may_train
from scenario_dispatch.error_models.table import QuantileRow, Table, sample_quantiles
from scenario_dispatch.errors import StudyError

MIN_PAST_ERRORS = 100


def make(window: Window, key: str = "empirical", history_days: int = 30) -> ErrorModel:
    """`key` names the model in messages."""
    history = window.observed.history(window.first_day, history_days)
    errors_mw = window.observed.errors_mw(history).sum(axis=1)
    table = past_error_table(errors_mw, history, window, key, window.is_night)
    return model_of_errors(window, table)


def past_error_table(
    errors_mw: Floats, history: slice, window: Window, key: str, is_night: Bools
) -> Table:
    """The quantiles of `errors_mw`, which has an error for each row of `history`.

    If `is_night` marks any of the window's intervals, day and night each get their own quantiles.
    """
    usable = may_train(window.observed, history, window.first_day, window.days)
    usable &= np.isfinite(errors_mw)

    def quantiles_of(selected: Bools) -> QuantileRow:
        if selected.sum() < MIN_PAST_ERRORS:
            raise StudyError(
                f"{key}: takes its spread from its errors before {window.first_day}. It needs "
                f"{MIN_PAST_ERRORS}, and the data give {selected.sum()}. Choose later `weeks`, "
                "give data that start earlier, or raise `conditional.history_days`."
            )
        return sample_quantiles(errors_mw[selected])

    if not is_night.any():
        return Table.of([quantiles_of(usable)])
    was_night = window.observed.is_night[history]
    table = Table.of([quantiles_of(usable & ~was_night), quantiles_of(usable & was_night)])
    row = is_night.astype(int)  # 0 by day, and 1 at night
    return Table(table.log_odds, table.values_mw[row], table.given[row])
