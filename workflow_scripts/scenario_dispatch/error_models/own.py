"""A user's own error model: `fit(history, **options)` returns `forecast(past, time)`."""

import copy
import inspect
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from scenario_dispatch.common.progress import progress
from scenario_dispatch.common.words import time_text
from scenario_dispatch.data.observed import total_of
from scenario_dispatch.data.window import Window
from scenario_dispatch.error_models.forecasts import as_quantiles, table_of
from scenario_dispatch.error_models.joining import model_of_forecasts
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.error_models.plausibility import check_forecast
from scenario_dispatch.error_models.table import QuantileRow
from scenario_dispatch.errors import StudyError
from scenario_dispatch.own_code.files import source_files
from scenario_dispatch.own_code.running import load_module, reporting_user_errors


def make(window: Window, key: str, file: str, options: Mapping[str, Any]) -> ErrorModel:
    """Make the model from a user's Python file. `key` names it in messages."""
    return _model(window, _from_file(window, key, file, options))


def run(window: Window, fit: Callable[..., Any], options: Mapping[str, Any]) -> ErrorModel:
    """Make the model from a function `fit` that a program passes to the library."""
    file = Path(inspect.getfile(fit if inspect.isroutine(fit) else type(fit)))
    return _model(window, _Forecaster(window, fit, options, "the error model", (file,)))


def try_one_interval(window: Window, key: str, file: str, options: Mapping[str, Any]) -> None:
    """Fit the model, and raise whatever is wrong with its first forecast."""
    forecaster = _from_file(window, key, file, options)
    if not window.uses_actual_values.all():
        first_with_forecast = int(window.uses_actual_values.argmin())
        forecaster.forecast(first_with_forecast)


def _from_file(window: Window, key: str, file: str, options: Mapping[str, Any]) -> "_Forecaster":
    files = tuple(source_files(key, file))
    with reporting_user_errors(key, files):
        fit = getattr(load_module(files, options), "fit", None)
        if not callable(fit):
            raise StudyError("it has no function `fit(history, **options)`. Add one")
    return _Forecaster(window, fit, copy.deepcopy(options), key, files)


def _model(window: Window, forecaster: "_Forecaster") -> ErrorModel:
    observed = window.observed
    # An interval that is dispatched on its actual values needs no forecast.
    intervals = np.flatnonzero(~window.uses_actual_values).tolist()
    forecasts = {t: forecaster.forecast(t) for t in progress(intervals, forecaster.key)}
    quantities = list(forecasts[intervals[0]]) if intervals else observed.quantities

    tables = {}
    for quantity in quantities:
        actual = total_of(observed, quantity)
        rows = [
            forecasts[t][quantity] if t in forecasts else QuantileRow(np.array([0.5]), actual_mw)
            for t, actual_mw in enumerate(actual.values_mw[window.rows])
        ]
        key = forecaster.key
        if len(observed.quantities) > 1:
            key += f" ({quantity})"
        tables[quantity] = table_of(rows, window, key)
        median_mw = tables[quantity].quantile(0.5)
        advice = "Check the times of any data that it reads."
        check_forecast(key, median_mw, actual, window.time, advice, observed.lead)
    return model_of_forecasts(window, tables)


class _Forecaster:
    """The user's model, fitted for one window."""

    def __init__(
        self,
        window: Window,
        fit: Callable[..., Any],
        options: Mapping[str, Any],
        key: str,
        files: tuple[Path, ...],
    ) -> None:
        self.key = key
        self._window = window
        self._files = files
        self._past = _Past(window)
        self._quantities: set[str] = set()  # those that it has forecast so far
        history = self._past.history()
        with reporting_user_errors(key, files, fit):
            self._function = fit(history, **options)
            if not callable(self._function):
                raise StudyError("`fit` must return a function of (past, time)")

    def forecast(self, t: int) -> dict[str, QuantileRow]:
        """The quantiles of each quantity that the model forecasts, for the window's interval t."""
        time = self._window.time[t]
        past = self._past.known_at(t)
        with reporting_user_errors(
            f"{self.key}, at {time_text(time)}", self._files, self._function
        ):
            returned = self._function(past, pd.Timestamp(time).as_unit("s"))
            by_quantity = _by_quantity(returned, self._window.observed.quantities)
            if self._quantities and set(by_quantity) != self._quantities:
                raise StudyError("it must forecast the same quantities in every interval")
            self._quantities = set(by_quantity)
            return {quantity: as_quantiles(one) for quantity, one in by_quantity.items()}


def _by_quantity(forecast: Any, uncertain: list[str]) -> Mapping[str, Any]:
    """A forecast that is not a dict is of the only uncertain quantity, or else of the wind."""
    if not isinstance(forecast, Mapping):
        if len(uncertain) > 1 and "wind" not in uncertain:
            raise StudyError(f"it must say what it forecasts, as in {{{uncertain[0]!r}: forecast}}")
        return {uncertain[0]: forecast}  # wind always comes first
    if not forecast or forecast.keys() - uncertain:
        raise StudyError(
            f"it gave a forecast of {list(forecast)}, and what is uncertain is {uncertain}. Give "
            "some of those, or add to `uncertain`"
        )
    return forecast


class _Past:
    """Makes the frames of past values that a user's model is given.

    Each frame is a copy, so the model can neither reach later data through it nor change the data.
    """

    def __init__(self, window: Window) -> None:
        observed = window.observed
        rows = slice(0, window.rows.stop)
        self._window = window
        self._time = pd.DatetimeIndex(observed.output.time(rows), name="time").as_unit("s")
        self._columns = pd.Index(observed.quantities)
        self._repeated_days = observed.repeated_days.ahead_of(window.first_day, window.days)
        self._values_mw = np.hstack(
            [total_of(observed, quantity).values_mw[rows] for quantity in observed.quantities]
        )
        # `is_filled` also marks the first measured value after each gap, which is kept.
        is_filled_in = observed.is_filled & np.append(observed.is_filled[1:], False)
        self._values_mw[is_filled_in[rows]] = np.nan

    def history(self) -> pd.DataFrame:
        """The data that the model is fitted to."""
        return self._frame(0, None)

    def known_at(self, t: int) -> pd.DataFrame:
        """The data that are known when the window's interval t is dispatched."""
        return self._frame(t, self._window.time[t])

    def _frame(self, t: int, time: np.datetime64 | None) -> pd.DataFrame:
        observed = self._window.observed
        stop = max(self._window.rows.start + t - observed.lead + 1, 0)
        values_mw = self._values_mw[:stop].copy(order="F")  # a frame keeps its data by column
        self._repeated_days.hide(values_mw, self._columns.to_numpy(str), observed.output, time)
        frame = pd.DataFrame(values_mw, index=self._time[:stop], columns=self._columns, copy=False)
        frame.attrs["lead_intervals"] = observed.lead
        return frame
