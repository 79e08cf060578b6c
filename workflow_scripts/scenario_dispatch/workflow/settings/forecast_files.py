"""Reads the files of a study's forecasts before any job, to find what they lack."""

import json
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from scenario_dispatch.commitment.own_series import own_series
from scenario_dispatch.common.arrays import Times
from scenario_dispatch.data.day_before import first_lead
from scenario_dispatch.data.forecast import ITSELF, Actual, ByModel, Forecast
from scenario_dispatch.data.observed import load_profiles
from scenario_dispatch.data.profiles import Profiles
from scenario_dispatch.data.series import Series, window_times
from scenario_dispatch.error_models.names import DAY_AHEAD
from scenario_dispatch.error_models.plausibility import check_file
from scenario_dispatch.error_models.quantile_checks import check_quantiles
from scenario_dispatch.error_models.table import QuantileRow
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.forecasts.day_ahead import read_day_ahead
from scenario_dispatch.readers.settings import ForecastSettings
from scenario_dispatch.workflow.settings.study import Study

if TYPE_CHECKING:
    from scenario_dispatch.readers.forecasts.reading import ForecastFile


class ForecastFiles:
    """Variants that differ only in their lead share what has been read."""

    def __init__(self) -> None:
        self._files: dict[str, ForecastFile] = {}

    def read(self, study: Study, actual: Callable[[str], Actual]) -> ByModel:
        """The files as the priced decision has them. `actual` gives the series of a quantity."""
        if study.prices_commitment:
            return {model: self.read_ahead(study, model, actual)[0] for model in study.file_models}
        return {
            model: {
                name: self._open(study, settings, actual).at_lead(study.config.lead_intervals)
                for name, settings in study.sources.forecast_settings(model).items()
            }
            for model in study.file_models
        }

    def read_ahead(
        self, study: Study, model: str, actual: Callable[[str], Actual]
    ) -> tuple[dict[str, Forecast], dict[str, Forecast]]:
        """One error model's files, for the next day and for the look-ahead."""
        next_day, look_ahead = {}, {}
        for name, settings in study.sources.forecast_settings(model).items():
            file = self._open(study, settings, actual)
            next_day[name], look_ahead[name] = file.a_day_ahead(
                study.config.day_ahead.decided_at_hour
            )
        return next_day, look_ahead

    def require_windows(
        self, study: Study, load: Series, wind: Profiles, solar: Profiles | None
    ) -> None:
        """Refuse a study in which some interval has no forecast that is known in time."""
        config = study.config
        actual = partial(Actual.of, load=load, wind=wind, solar=solar)
        self._require_ahead(study, actual)
        if study.prices_commitment:
            return
        time = _forecast_times(study, load, wind, solar)
        for model, files in self.read(study, actual).items():
            for name, settings in study.sources.forecast_settings(model).items():
                files[name].require(settings.key, time, config.lead_intervals)
                if name == ITSELF:
                    _check_values(study, settings.key, files[name], actual(settings.of), time)
        if DAY_AHEAD in config.error_models:
            for forecast in read_day_ahead([actual(quantity) for quantity in config.uncertain]):
                forecast.require(DAY_AHEAD, time, config.lead_intervals)

    def _require_ahead(self, study: Study, actual: Callable[[str], Actual]) -> None:
        config = study.config
        time = window_times(study.weeks, config.days, 60)
        lead = first_lead(config.day_ahead.decided_at_hour)
        if study.commitment.uses_own_series:
            own_series(map(actual, config.uncertain), config.uncertain)
        for model in study.commitment.error_models:
            files, _ = self.read_ahead(study, model, actual)
            for name, settings in study.sources.forecast_settings(model).items():
                files[name].require(settings.key, time, lead)
                if name == ITSELF:
                    _check_values(
                        study, settings.key, files[name], actual(settings.of).hourly(), time
                    )
            if model == DAY_AHEAD:
                for forecast in read_day_ahead([actual(one).hourly() for one in config.uncertain]):
                    forecast.require(DAY_AHEAD, time, lead)

    def _open(
        self, study: Study, settings: ForecastSettings, actual: Callable[[str], Actual]
    ) -> "ForecastFile":
        # It needs pandas, which a study without such files does not wait for.
        from scenario_dispatch.readers.forecasts.reading import ForecastFile

        data = [study.plain[key] for key in ("system", "wind", "solar", "load", "interval_minutes")]
        identity = json.dumps([asdict(settings), data])
        if identity not in self._files:
            try:
                followed = actual(settings.of)
            except StudyError as error:
                raise StudyError(f"{settings.key}: {error}") from None
            self._files[identity] = ForecastFile(followed, settings)
        return self._files[identity]


def _check_values(study: Study, key: str, forecast: Forecast, actual: Actual, used: Times) -> None:
    """The jobs check the same. A refusal here comes before any stored result is replaced."""
    config = study.config
    for week in study.weeks if forecast.probabilities.size else ():
        time = window_times([week], config.days, actual.series.interval_minutes)
        rows = [QuantileRow(forecast.probabilities, row_mw) for row_mw in forecast.series.at(time)]
        check_quantiles(key, rows, time, np.isin(time, used))
    if actual.quantity != "wind" or not study.sources.wind.is_slow:
        for month in study.months:
            check_file(key, forecast, actual.series, np.datetime64(month))


def _forecast_times(study: Study, load: Series, wind: Profiles, solar: Profiles | None) -> Times:
    """The windows' intervals, without those that a break in a series leaves to no forecast."""
    config = study.config
    time = window_times(study.weeks, config.days, config.interval_minutes)
    for quantity in config.uncertain:
        profiles = (
            load_profiles(load) if quantity == "load" else wind if quantity == "wind" else solar
        )
        assert profiles
        rows = (time - profiles.output.first_day) // np.timedelta64(config.interval_minutes, "m")
        time = time[profiles.with_lead(config.lead_intervals).has_forecast[rows]]
    return time
