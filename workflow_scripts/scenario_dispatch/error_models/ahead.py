"""Any forecast as the day-ahead decision has it: for the next day, and for the look-ahead."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from scenario_dispatch.common.arrays import Bools
from scenario_dispatch.data.day_before import first_lead, seen_a_day_ahead, seen_in_look_ahead
from scenario_dispatch.data.forecast import Forecast
from scenario_dispatch.data.window import Window
from scenario_dispatch.error_models import day_ahead, from_file
from scenario_dispatch.error_models.by_name import make_error_model
from scenario_dispatch.error_models.fixed import fixed_before_window
from scenario_dispatch.error_models.joining import model_of_forecasts
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.error_models.names import DAY_AHEAD
from scenario_dispatch.readers.forecasts.day_ahead import read_day_ahead

Files = Mapping[str, Forecast]


@dataclass(frozen=True)
class ForecastAhead:
    """Each field has a row for each hour of a window."""

    next_day: ErrorModel  # for the window of `seen_a_day_ahead`
    look_ahead: ErrorModel  # for that of `seen_in_look_ahead`
    has_look_ahead: Bools  # `look_ahead` means nothing in the other hours

    @classmethod
    def of_next_day(cls, model: ErrorModel, view: Window) -> "ForecastAhead":
        """One that knows nothing of the look-ahead."""
        return cls(model, model, np.zeros(len(view.time), bool))


def of_built_in(window: Window, hour: int, name: str, history_days: int) -> ForecastAhead:
    """`hour` is `decided_at_hour`, here and below."""
    view = seen_a_day_ahead(window, hour)
    if name == DAY_AHEAD:
        forecasts = read_day_ahead([view.actual(one) for one in view.observed.quantities])
        return _with_look_ahead(
            window,
            hour,
            day_ahead.make(view, name, history_days),
            forecasts,
            lambda later: _of_forecasts(view, later, name, forecasts, forecasts, history_days),
        )
    if name == "fixed":  # the month's own errors would be the future
        model = fixed_before_window(view)
    else:
        model = make_error_model(view, name, history_days=history_days)
    # What these know of the look-ahead is persistence, which is what stands in for it.
    return ForecastAhead.of_next_day(model, view)


def of_file(
    window: Window, hour: int, key: str, next_day: Forecast, look_ahead: Forecast, history_days: int
) -> ForecastAhead:
    view = seen_a_day_ahead(window, hour)
    return _with_look_ahead(
        window,
        hour,
        from_file.make(view, key, next_day, history_days),
        [look_ahead],
        lambda later: _of_forecasts(view, later, key, [next_day], [look_ahead], history_days),
    )


def of_function(
    window: Window,
    hour: int,
    make: Callable[[Window, Files], ErrorModel],
    next_day: Files,
    look_ahead: Files,
) -> ForecastAhead:
    """`make` runs the user's function through a window, with those covariates."""
    return _with_look_ahead(
        window,
        hour,
        make(seen_a_day_ahead(window, hour), next_day),
        list(look_ahead.values()),
        lambda later: make(later, look_ahead),
    )


def _with_look_ahead(
    window: Window,
    hour: int,
    next_day: ErrorModel,
    needed: list[Forecast],
    make: Callable[[Window], ErrorModel],
) -> ForecastAhead:
    """The look-ahead has a forecast in the hours for which all that is `needed` was published."""
    time = window.time[:: round(1 / window.hours)]
    is_published = np.ones(len(time), bool)
    for forecast in needed:
        is_published &= forecast.is_known(time, first_lead(hour, is_look_ahead=True))
    later = seen_in_look_ahead(window, hour, is_published)
    if later.uses_actual_values.all():
        return ForecastAhead.of_next_day(next_day, later)
    return ForecastAhead(next_day, make(later), ~later.uses_actual_values)


def _of_forecasts(
    view: Window,
    later: Window,
    key: str,
    next_day: list[Forecast],
    look_ahead: list[Forecast],
    history_days: int,
) -> ErrorModel:
    """A point keeps the next day's spread, since the look-ahead may have few past errors."""
    tables = {
        one.quantity: from_file.unchecked_table(later, key, one, history_days, (view, first))
        for first, one in zip(next_day, look_ahead, strict=True)
    }
    return model_of_forecasts(later, tables)
