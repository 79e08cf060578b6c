"""A user's own error model: `fit(history, **options)` returns `forecast(past, time)`."""

import copy
import inspect
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from scenario_dispatch.error_models.forecasts import as_quantiles, table_of, when
from scenario_dispatch.error_models.joining import model_of_forecast
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.error_models.plausibility import check_forecast
from scenario_dispatch.error_models.sample import replayed_later
from scenario_dispatch.errors import StudyError
from scenario_dispatch.own_code.files import source_files
from scenario_dispatch.own_code.running import blaming, load_module
from scenario_dispatch.progress import progress
from scenario_dispatch.window import Window


def make(window: Window, key: str, file: str, options: Mapping[str, Any]) -> ErrorModel:
    files = tuple(source_files(key, file))
    with blaming(key, files):
        if not callable(fit := getattr(load_module(files), "fit", None)):
            raise StudyError("it has no function `fit(history, **options)`. Add one")
    return run(window, fit, copy.deepcopy(options), key, files)


def run(
    window: Window,
    fit: Callable[..., Any],
    options: Mapping[str, Any],
    key: str = "the error model",
    files: tuple[Path, ...] = (),
) -> ErrorModel:
    files = files or (Path(inspect.getfile(fit if inspect.isroutine(fit) else type(fit))),)
    past, first = _Past(window), window.rows.start
    history = past.known_at(first)
    history[replayed_later(history.index.to_numpy(), window.first_day, window.days)] = np.nan
    with blaming(key, files, fit):
        if not callable(forecast := fit(history, **options)):
            raise StudyError("`fit` must return a function of (past, time)")
    rows = []
    for t in progress(range(len(window.time)), key):
        with blaming(f"{key}, at {when(window.time[t])}", files, forecast):
            if window.bridged[t] or not past.reaches(first + t):
                rows.append((np.array([0.5]), window.wind_mw[t].sum(keepdims=True)))
            else:
                given = forecast(past.known_at(first + t), past.time[first + t])
                rows.append(as_quantiles(_by_name(given)["wind"]))
    table = table_of(rows, window.time, key)
    check_forecast(key, table.quantile(0.5), window.wind.output, window.time, window.wind.lead)
    return model_of_forecast(window, table)


def _by_name(forecast: Any) -> Mapping[str, Any]:
    if not isinstance(forecast, Mapping):
        return {"wind": forecast}
    if set(forecast) != {"wind"}:
        raise StudyError(
            f"it gave a forecast of {', '.join(map(repr, forecast))}. Give one of 'wind'"
        )
    return forecast


class _Past:
    """Each frame is a copy, so that no view of it leads to later data, and edits do no harm."""

    def __init__(self, window: Window) -> None:
        wind, rows = window.wind, slice(0, window.rows.stop)
        self.time, self._wind = (
            pd.DatetimeIndex(wind.output.time(rows), name="time").as_unit("s"),
            wind,
        )
        self._values_mw = wind.output.values_mw[rows].sum(axis=1, keepdims=True)
        # A run of bridged intervals ends with the first real value after the gap.
        self._values_mw[(wind.bridged & np.append(wind.bridged[1:], False))[rows]] = np.nan

    def reaches(self, row: int) -> bool:
        """After a seam, as at the start of the data, every model is given the interval's value."""
        return bool(self._wind.has_forecast[row])

    def known_at(self, row: int) -> pd.DataFrame:
        stop = max(row - self._wind.lead + 1, 0)
        frame = pd.DataFrame(self._values_mw[:stop], self.time[:stop], ["wind"], copy=True)
        frame.attrs["lead_intervals"] = self._wind.lead
        return frame
