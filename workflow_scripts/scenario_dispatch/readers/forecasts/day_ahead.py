"""Reads a system's own day-ahead series as point forecasts."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from scenario_dispatch.data.forecast import Actual, Forecast
from scenario_dispatch.data.series import Series
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.calendar import matched_series
from scenario_dispatch.readers.formats import open_system
from scenario_dispatch.readers.sources import Part, SystemSource


def read_day_ahead(uncertain: Sequence[Actual]) -> list[Forecast]:
    """A forecast for each of those series that has one. It is an error if none has."""
    forecasts = [forecast for forecast in map(_forecast_of, uncertain) if forecast]
    if not forecasts:
        quantities = " or ".join(one.quantity for one in uncertain)
        raise StudyError(
            f"error_models: `day-ahead` needs the system's own {quantities}, with a day-ahead "
            "series beside the real-time one. Metered data, WIND Toolkit wind, added plants, "
            "MATPOWER cases and PyPSA networks have none. Take it out of the list, or name a file "
            "under `own_error_models`."
        )
    return forecasts


def own_day_ahead(actual: Actual) -> Series | None:
    """The hourly forecast of each of the series' columns, on its scale and its dates."""
    origin, system = actual.series.origin, _system_of(actual)
    hourly = system.day_ahead(cast(Part, actual.quantity)) if system else None
    if hourly is None:
        return None
    if origin.year:
        hourly, _, _ = matched_series(hourly, actual.series, origin.year, _source(actual))
    return hourly.scaled(origin.scale)


def is_own_day_ahead(actual: Actual) -> bool:
    """Whether the system names the real series as its day-ahead one too."""
    system = _system_of(actual)
    if system is None or not system.names_day_ahead(cast(Part, actual.quantity)):
        return False
    return system.day_ahead(cast(Part, actual.quantity)) is None


def _system_of(actual: Actual) -> SystemSource | None:
    origin = actual.series.origin
    if not origin.is_systems_own:
        return None
    return open_system(origin.system_path or None, solar={} if actual.quantity == "solar" else None)


def _source(actual: Actual) -> str:
    return f"the system's day-ahead {actual.quantity}"


def _forecast_of(actual: Actual) -> Forecast | None:
    hourly = own_day_ahead(actual)
    if hourly is None:
        return None

    # Each value holds through its hour, as that of a file does.
    minutes = actual.series.interval_minutes
    slot_minutes = math.gcd(60, minutes)
    by_slot_mw = hourly.values_mw.sum(axis=1).repeat(60 // slot_minutes)
    values_mw = by_slot_mw.reshape(-1, minutes // slot_minutes).mean(axis=1, keepdims=True)
    series = replace(hourly, interval_minutes=minutes, values_mw=values_mw)
    return Forecast(
        series=series,
        probabilities=np.zeros(0),
        quantity=actual.quantity,
        source=_source(actual),
        longest_leads=np.full(len(series.values_mw), np.nan),  # it serves every lead
        usual_ages=np.full(2, series.per_day),
    )
