"""A user's own error model: `fit(history, **options)` returns `forecast(past, time)`."""

import copy
import inspect
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.common.progress import progress
from scenario_dispatch.data.observed import total_of
from scenario_dispatch.data.window import Window
from scenario_dispatch.error_models.forecasts import as_quantiles, table_of, when
from scenario_dispatch.error_models.joining import model_of_forecasts
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.error_models.plausibility import check_forecast
from scenario_dispatch.errors import StudyError
from scenario_dispatch.own_code.files import source_files
from scenario_dispatch.own_code.running import blaming, load_module

Answer = dict[str, tuple[Floats, Floats]]  # each quantity's probabilities and values


def make(window: Window, key: str, file: str, options: Mapping[str, Any]) -> ErrorModel:
    return _model(window, _from_file(window, key, file, options))


def run(window: Window, fit: Callable[..., Any], options: Mapping[str, Any]) -> ErrorModel:
    """For a function that a program hands to the library."""
    file = Path(inspect.getfile(fit if inspect.isroutine(fit) else type(fit)))
    return _model(window, _Forecaster(window, fit, options, "the error model", (file,)))


def try_one_interval(window: Window, key: str, file: str, options: Mapping[str, Any]) -> None:
    """Fit the model, and raise whatever is wrong with its first forecast."""
    forecaster = _from_file(window, key, file, options)
    if not window.is_on_truth.all():
        forecaster.answer(int(window.is_on_truth.argmin()))


def _from_file(window: Window, key: str, file: str, options: Mapping[str, Any]) -> "_Forecaster":
    files = tuple(source_files(key, file))
    with blaming(key, files):
        if not callable(fit := getattr(load_module(files, options), "fit", None)):
            raise StudyError("it has no function `fit(history, **options)`. Add one")
    return _Forecaster(window, fit, copy.deepcopy(options), key, files)


def _model(window: Window, forecaster: "_Forecaster") -> ErrorModel:
    key, names = forecaster.key, window.observed.quantities
    asked = np.flatnonzero(~window.is_on_truth).tolist()
    answers = {t: forecaster.answer(t) for t in progress(asked, key)}
    tables = {}
    for name in next(iter(answers.values()), names):
        truth, label = total_of(window.observed, name), f"{key} ({name})" if names[1:] else key
        rows = [
            answers[t][name] if t in answers else (np.array([0.5]), true_mw)
            for t, true_mw in enumerate(truth.values_mw[window.rows])
        ]
        tables[name] = table_of(rows, window, label)
        median_mw, advice = tables[name].quantile(0.5), "Check the times of any data that it reads."
        check_forecast(label, median_mw, truth, window.time, advice, window.observed.lead)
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
        with blaming(key, files, fit):
            self._forecast = fit(history, **options)
            if not callable(self._forecast):
                raise StudyError("`fit` must return a function of (past, time)")

    def answer(self, t: int) -> Answer:
        time = self._window.time[t]
        past = self._past.known_at(t)
        with blaming(f"{self.key}, at {when(time)}", self._files, self._forecast):
            forecast = self._forecast(past, pd.Timestamp(time).as_unit("s"))
            given = _by_name(forecast, self._window.observed.quantities)
            if self._quantities and set(given) != self._quantities:
                raise StudyError("it must forecast the same quantities in every interval")
            self._quantities = set(given)
            return {name: as_quantiles(one) for name, one in given.items()}


def _by_name(forecast: Any, names: list[str]) -> Mapping[str, Any]:
    """A forecast without a name is of the only uncertain quantity, or else of the wind."""
    if not isinstance(forecast, Mapping):
        if names[1:] and "wind" not in names:
            raise StudyError(f"it must say what it forecasts, as in {{{names[0]!r}: forecast}}")
        return {names[0]: forecast}
    if not forecast or forecast.keys() - names:
        raise StudyError(
            f"it gave a forecast of {list(forecast)}, and what is uncertain is {names}. Give some "
            "of those, or add to `uncertain`"
        )
    return forecast


class _Past:
    """Each frame is a copy, so that no view of it leads to later data, and edits do no harm."""

    def __init__(self, window: Window) -> None:
        observed, rows = window.observed, slice(0, window.rows.stop)
        self._window = window
        self._time = pd.DatetimeIndex(observed.output.time(rows), name="time").as_unit("s")
        self._names = pd.Index(observed.quantities)
        self._replays = observed.replays.ahead_of(window.first_day, window.days)
        self._values_mw = np.hstack(
            [total_of(observed, name).values_mw[rows] for name in observed.quantities]
        )
        # A run of bridged intervals ends with the first real value after the gap.
        self._values_mw[(observed.bridged & np.append(observed.bridged[1:], False))[rows]] = np.nan

    def history(self) -> pd.DataFrame:
        return self._frame(0, None)

    def known_at(self, t: int) -> pd.DataFrame:
        return self._frame(t, self._window.time[t])

    def _frame(self, t: int, time: np.datetime64 | None) -> pd.DataFrame:
        observed = self._window.observed
        stop = max(self._window.rows.start + t - observed.lead + 1, 0)
        values_mw = self._values_mw[:stop].copy(order="F")  # a frame keeps its data by column
        self._replays.hide(values_mw, self._names.to_numpy(str), observed.output, time)
        frame = pd.DataFrame(values_mw, self._time[:stop], self._names, copy=False)
        frame.attrs["lead_intervals"] = observed.lead
        return frame
