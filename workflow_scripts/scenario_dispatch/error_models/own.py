"""A user's own error model: `fit(history, **options)` returns `forecast(past, time)`.

With covariates, that function is called as `forecast(past, time, known)`.
"""

import copy
import inspect
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from types import MappingProxyType
from typing import Any

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.common.progress import progress
from scenario_dispatch.common.words import time_text
from scenario_dispatch.data.observed import total_of
from scenario_dispatch.data.window import Window
from scenario_dispatch.error_models.forecasts import as_quantiles, table_of
from scenario_dispatch.error_models.joining import model_of_forecasts
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.error_models.past import Covariates, Past
from scenario_dispatch.error_models.plausibility import check_function_clock, check_unit
from scenario_dispatch.error_models.table import QuantileRow
from scenario_dispatch.errors import StudyError
from scenario_dispatch.own_code.files import source_files
from scenario_dispatch.own_code.running import load_module, reporting_user_errors

NONE: Covariates = MappingProxyType({})


def make(
    window: Window, key: str, file: str, options: Mapping[str, Any], covariates: Covariates = NONE
) -> ErrorModel:
    """Make the model from a user's Python file. `key` names it in messages."""
    return _model(window, _from_file(window, key, file, options, covariates))


def run(
    window: Window,
    fit: Callable[..., Any],
    options: Mapping[str, Any],
    covariates: Covariates = NONE,
    key: str = "the error model",
) -> ErrorModel:
    """Make the model from a function `fit` that a program passes to the library."""
    function = fit.func if isinstance(fit, partial) else fit
    file = Path(inspect.getfile(function if inspect.isroutine(function) else type(function)))
    return _model(window, _Forecaster(window, fit, options, covariates, key, (file,)))


def try_one_interval(
    window: Window, key: str, file: str, options: Mapping[str, Any], covariates: Covariates
) -> None:
    """Fit the model, and raise whatever is wrong with its first forecast."""
    forecaster = _from_file(window, key, file, options, covariates)
    if not window.uses_actual_values.all():
        first_with_forecast = int(window.uses_actual_values.argmin())
        forecaster.forecast(first_with_forecast)


def _from_file(
    window: Window, key: str, file: str, options: Mapping[str, Any], covariates: Covariates
) -> "_Forecaster":
    files = tuple(source_files(key, file))
    with reporting_user_errors(key, files):
        fit = getattr(load_module(files, options), "fit", None)
        if not callable(fit):
            raise StudyError("it has no function `fit(history, **options)`. Add one")
    return _Forecaster(window, fit, copy.deepcopy(options), covariates, key, files)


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
        median_mw = np.where(window.uses_actual_values, np.nan, tables[quantity].quantile(0.5))
        _check_plausible(key, median_mw, window, quantity)
    return model_of_forecasts(window, tables)


def _check_plausible(key: str, median_mw: Floats, window: Window, quantity: str) -> None:
    observed, actual = window.observed, total_of(window.observed, quantity)
    fair_means_mw = []
    if observed.decides_daily:  # a calm noon may be followed by a windy day
        persistence_mw = window.signed_forecast_mw[:, window.quantity == quantity].sum(axis=1)
        fair_means_mw.append(abs(persistence_mw[~window.uses_actual_values].mean()))
    # A function has no setting for its unit, so it is refused only if that is impossible.
    check_unit(key, median_mw, actual, window.time, True, *fair_means_mw)
    lead = observed.longest_lead
    check_function_clock(key, median_mw, actual, window.time, lead, observed.decides_daily)


class _Forecaster:
    """The user's model, fitted for one window. A day ahead, it is fitted for each hour's lead."""

    def __init__(
        self,
        window: Window,
        fit: Callable[..., Any],
        options: Mapping[str, Any],
        covariates: Covariates,
        key: str,
        files: tuple[Path, ...],
    ) -> None:
        self.key = key
        self._window = window
        self._files = files
        needed = window.time[~window.uses_actual_values]
        for name, covariate in covariates.items():
            covariate.require(f"{key}.covariates.{name}", needed, window.observed.lead)
        self._past = Past(window, covariates)
        self._quantities: set[str] = set()  # those that it has forecast so far
        self._fit = fit
        self._options = options
        self._has_covariates = bool(covariates)
        self._by_lead: dict[int, Callable[..., Any]] = {}

    def _fitted(self, lead: int) -> Callable[..., Any]:
        if lead not in self._by_lead:
            history = self._past.history(lead)
            options = self._options
            if self._window.observed.decides_daily:  # one fit may change them before the next
                options = copy.deepcopy(options)
            with reporting_user_errors(self.key, self._files, self._fit):
                self._by_lead[lead] = self._fit(history, **options)
                if not callable(self._by_lead[lead]):
                    arguments = "past, time, known" if self._has_covariates else "past, time"
                    raise StudyError(f"`fit` must return a function of ({arguments})")
        return self._by_lead[lead]

    def forecast(self, t: int) -> dict[str, QuantileRow]:
        """The quantiles of each quantity that the model forecasts, for the window's interval t."""
        time = self._window.time[t]
        function = self._fitted(self._window.lead_at(t))
        arguments = self._past.arguments_at(t)
        with reporting_user_errors(f"{self.key}, at {time_text(time)}", self._files, function):
            returned = function(*arguments)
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
