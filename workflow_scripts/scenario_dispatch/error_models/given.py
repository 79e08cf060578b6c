"""A forecast that a program gives to `compare`: a built-in name, a function, or a pandas frame."""

import copy
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from scenario_dispatch.data.day_before import seen_a_day_ahead
from scenario_dispatch.data.forecast import ITSELF, Forecast
from scenario_dispatch.data.observed import QUANTITIES
from scenario_dispatch.data.window import Window
from scenario_dispatch.error_models import ahead, from_file, own
from scenario_dispatch.error_models.ahead import ForecastAhead
from scenario_dispatch.error_models.by_name import make_error_model
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.error_models.names import ERROR_MODELS
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.forecasts.frames import DATA, covariate_frame, forecast_frame

_PYTHON_KEYS = ("fit", "options", "covariates")
_FORMS = (
    f"Give one of {', '.join(ERROR_MODELS)}, a function `fit`, a pandas frame, or a "
    f"dict with `{DATA}` or with `fit`."
)


def named_forecasts(forecasts: Mapping[str, Any] | Iterable[Any]) -> dict[str, Any]:
    """In a list, a built-in model and a function go by their own names."""
    if isinstance(forecasts, Mapping):
        pairs = list(forecasts.items())
    else:
        is_one = isinstance(forecasts, str | pd.DataFrame | pd.Series) or callable(forecasts)
        pairs = [(_name_of(one), one) for one in ([forecasts] if is_one else forecasts)]
    names = [name for name, _ in pairs]
    if not names:
        raise StudyError(f"forecasts: is empty. {_FORMS}")
    for name in names:
        if not isinstance(name, str) or not name or "~" in name:
            raise StudyError(f"forecasts: {name!r} cannot be a name. Give text without a ~.")
        if names.count(name) > 1:
            raise StudyError(
                f"forecasts: several are named {name!r}. Give a dict with a name for each."
            )
    return dict(pairs)


def _name_of(forecast: Any) -> str:
    if isinstance(forecast, str):
        return forecast
    return str(getattr(forecast, "__name__", "mine")) if callable(forecast) else "mine"


class GivenForecast:
    def __init__(self, name: str, given: Any, history_days: int, utc_offset: float | None) -> None:
        self._name = name
        self._history_days = history_days
        self._utc_offset = utc_offset
        self._built_in = given if isinstance(given, str) else None
        self._keys = _as_keys(name, given)
        # By its name, its series' identity, and any hour of a day-ahead decision.
        self._read: dict[tuple[str, int, int | None], tuple[Forecast, ...]] = {}

        if "fit" in self._keys:
            if unknown := [key for key in self._keys if key not in _PYTHON_KEYS]:
                raise StudyError(
                    f"{name}: has no key {unknown[0]!r}. It has: {', '.join(_PYTHON_KEYS)}."
                )
            if not callable(self._keys["fit"]):
                raise StudyError(f"{name}.fit: must be a function `fit(history)`.")

    def require(self, windows: Sequence[Window], decided_at_hour: int | None = None) -> None:
        """Read its frames, and refuse any window in which they have no value that is in time."""
        by_data: dict[tuple[int, int], list[Window]] = {}
        for window in windows:
            by_data.setdefault((id(window.wind), id(window.system.load)), []).append(window)
        for alike in by_data.values():
            frames = self._frames(alike[0], decided_at_hour)
            if decided_at_hour is not None:
                alike = [seen_a_day_ahead(window, decided_at_hour) for window in alike]
            time = np.concatenate([window.time[~window.uses_actual_values] for window in alike])
            for part, (forecast, *_) in frames.items():
                forecast.require(self._key(part), time, alike[0].observed.lead)

    def error_model(self, window: Window) -> ErrorModel:
        if self._built_in:
            options = {} if self._built_in == "fixed" else {"history_days": self._history_days}
            return make_error_model(window, self._built_in, **options)
        frames = {part: forecast for part, (forecast,) in self._frames(window, None).items()}
        if "fit" in self._keys:
            return self._run(window, frames)
        return from_file.make(window, self._name, frames[ITSELF], self._history_days)

    def ahead(self, window: Window, hour: int) -> ForecastAhead:
        """`hour` is `decided_at_hour`."""
        if self._built_in:
            return ahead.of_built_in(window, hour, self._built_in, self._history_days)
        frames = self._frames(window, hour)
        if "fit" in self._keys:
            next_day = {part: both[0] for part, both in frames.items()}
            look_ahead = {part: both[1] for part, both in frames.items()}
            return ahead.of_function(window, hour, self._run, next_day, look_ahead)
        next_day_frame, look_ahead_frame = frames[ITSELF]
        return ahead.of_file(
            window, hour, self._name, next_day_frame, look_ahead_frame, self._history_days
        )

    def _run(self, window: Window, covariates: Mapping[str, Forecast]) -> ErrorModel:
        options = copy.deepcopy(self._keys.get("options") or {})
        return own.run(window, self._keys["fit"], options, covariates, self._name)

    def _key(self, part: str) -> str:
        return self._name if part == ITSELF else f"{self._name}.covariates.{part}"

    def _frames(self, window: Window, hour: int | None) -> dict[str, tuple[Forecast, ...]]:
        """Each at the window's lead, or else as `a_day_ahead` gives it for that hour."""
        if self._built_in:
            return {}
        if "fit" not in self._keys:
            return {ITSELF: self._frame(ITSELF, self._keys, window, hour)}
        covariates = self._keys.get("covariates") or {}
        return {
            part: self._frame(part, one if isinstance(one, Mapping) else {DATA: one}, window, hour)
            for part, one in covariates.items()
        }

    def _frame(
        self, part: str, keys: Mapping[str, Any], window: Window, hour: int | None
    ) -> tuple[Forecast, ...]:
        key, uncertain = self._key(part), window.observed.quantities
        quantity = keys.get("of") or uncertain[0]
        choices = uncertain if part == ITSELF else QUANTITIES
        if quantity not in choices:
            raise StudyError(f"{key}.of: must be one of {', '.join(choices)}, not {quantity!r}.")
        actual = window.actual(quantity)
        identity = part, id(actual.series), hour
        if identity not in self._read:
            if part == ITSELF:
                file = forecast_frame(key, keys, actual, self._utc_offset)
            else:
                file = covariate_frame(key, part, keys, actual, self._utc_offset)
            self._read[identity] = (
                (file.at_lead(window.observed.lead),) if hour is None else file.a_day_ahead(hour)
            )
        return self._read[identity]


def _as_keys(name: str, given: Any) -> Mapping[str, Any]:
    if isinstance(given, pd.DataFrame | pd.Series):
        return {DATA: given}
    if callable(given):
        return {"fit": given}
    if isinstance(given, Mapping):
        return given
    if isinstance(given, str) and given in ERROR_MODELS:
        return {}
    raise StudyError(f"{name}: is not a forecast. {_FORMS}")
