"""The system's own day-ahead series as a point forecast, with the spread of its past errors."""

import logging

from scenario_dispatch.data.window import Window
from scenario_dispatch.error_models.from_file import unchecked_table
from scenario_dispatch.error_models.joining import model_of_forecasts
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.error_models.names import DAY_AHEAD
from scenario_dispatch.readers.forecasts.day_ahead import read_day_ahead

log = logging.getLogger(__name__)


def make(window: Window, key: str = DAY_AHEAD, history_days: int = 30) -> ErrorModel:
    """`key` names the model in messages."""
    quantities = window.observed.quantities
    tables = {
        forecast.quantity: unchecked_table(window, key, forecast, history_days)
        for forecast in read_day_ahead([window.actual(quantity) for quantity in quantities])
    }
    if others := [quantity for quantity in quantities if quantity not in tables]:
        log.warning(
            f"{key}: the system has no day-ahead series for this {' or '.join(others)}, which "
            "therefore keeps persistence, with a fixed t for its errors."
        )
    return model_of_forecasts(window, tables)
