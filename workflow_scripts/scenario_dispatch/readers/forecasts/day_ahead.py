"""Reads a system's own day-ahead series as point forecasts."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from scenario_dispatch.data.forecast import Actual, Forecast
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.calendar import matched_series
from scenario_dispatch.readers.formats import open_system
from scenario_dispatch.readers.sources import Part


def read_day_ahead(uncertain: Sequence[Actual]) -> list[Forecast]:
    """A forecast for each of those series that has one. It is an error if none has."""
    forecasts = [forecast for forecast in map(_forecast_of, uncertain) if forecast]
    if not forecasts:
        quantities = " or ".join(one.quantity for one in uncertain)
        raise StudyError(
            f"error_models: `day-ahead` needs the system's own {quantities}, with a day-ahead "
            "series beside the real-time one. Metered data, WIND Toolkit wind and added plants "
            "have none. Take it out of the list, or name a file under `own_error_models`."
        )
    return forecasts


def _forecast_of(actual: Actual) -> Forecast | None:
    origin = actual.series.origin
    if not origin.is_systems_own:
        return None
    system = open_system(
        origin.system_path or None, solar={} if actual.quantity == "solar" else None
    )
    hourly = system.day_ahead(cast(Part, actual.quantity))
    if hourly is None:
        return None

    # Each value holds through its hour, as that of a file does.
    minutes = actual.series.interval_minutes
    slot_minutes = math.gcd(60, minutes)
    by_slot_mw = hourly.values_mw.sum(axis=1).repeat(60 // slot_minutes)
    values_mw = by_slot_mw.reshape(-1, minutes // slot_minutes).mean(axis=1, keepdims=True)
    series = replace(hourly, interval_minutes=minutes, values_mw=values_mw).scaled(origin.scale)
    source = f"the system's day-ahead {actual.quantity}"
    if origin.year:
        series, _, _ = matched_series(series, actual.series, origin.year, source)
    return Forecast(
        series=series,
        probabilities=np.zeros(0),
        quantity=actual.quantity,
        source=source,
        longest_leads=np.full(len(series.values_mw), np.nan),  # it serves every lead
        usual_ages=np.full(2, series.per_day),
    )
