"""A user's own error model: `fit(history, **options)` returns `forecast(past, time)`."""

import copy
import inspect
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from scenario_dispatch.arrays import Floats
from scenario_dispatch.error_models.forecasts import as_quantiles, table_of, when
from scenario_dispatch.error_models.joining import model_of_forecasts
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.error_models.plausibility import check_forecast
from scenario_dispatch.error_models.sample import replayed_later
from scenario_dispatch.errors import StudyError
from scenario_dispatch.observed import total_of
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
    names, rows = window.observed.quantities, dict[int, dict[str, tuple[Floats, Floats]]]()
    for t in progress(range(len(window.time)), key):
        # After a gap or a seam, as at the start of the data, every model is given the true value.
        if window.observed.has_forecast[first + t] and not window.bridged[t]:
            with blaming(f"{key}, at {when(window.time[t])}", files, forecast):
                given = _by_name(forecast(past.known_at(first + t), past.time[first + t]), names)
                if rows and given.keys() != next(iter(rows.values())).keys():
                    raise StudyError("it must forecast the same quantities in every interval")
                rows[t] = {name: as_quantiles(one) for name, one in given.items()}
    tables = {}
    for name in next(iter(rows.values()), names):
        truth, label = total_of(window.observed, name), f"{key} ({name})" if names[1:] else key
        true_mw = truth.values_mw[window.rows]
        own = [
            rows[t][name] if t in rows else (np.array([0.5]), mw) for t, mw in enumerate(true_mw)
        ]
        tables[name] = table_of(own, window.time, label)
        check_forecast(label, tables[name].quantile(0.5), truth, window.time, window.observed.lead)
    return model_of_forecasts(window, tables)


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
        wind, rows = window.observed, slice(0, window.rows.stop)
        self.time, self._wind = (
            pd.DatetimeIndex(wind.output.time(rows), name="time").as_unit("s"),
            wind,
        )
        self._values_mw = np.hstack(
            [total_of(wind, name).values_mw[rows] for name in wind.quantities]
        )
        self._names = pd.Index(wind.quantities)
        # A run of bridged intervals ends with the first real value after the gap.
        self._values_mw[(wind.bridged & np.append(wind.bridged[1:], False))[rows]] = np.nan

    def known_at(self, row: int) -> pd.DataFrame:
        stop = max(row - self._wind.lead + 1, 0)
        frame = pd.DataFrame(self._values_mw[:stop], self.time[:stop], self._names, copy=True)
        frame.attrs["lead_intervals"] = self._wind.lead
        return frame
