"""The system's own day-ahead series, as the forecast behind a shared schedule."""

import logging
from collections.abc import Iterable, Sequence

import numpy as np

from scenario_dispatch.commitment.paths import PathsOfDay, single_path
from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.forecast import Actual
from scenario_dispatch.data.series import Series, by_hour
from scenario_dispatch.data.window import Window
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.forecasts.day_ahead import is_own_day_ahead, own_day_ahead

log = logging.getLogger(__name__)


def own_series(actuals: Iterable[Actual], uncertain: Sequence[str]) -> dict[str, Series]:
    """By quantity. One that is not uncertain may have none, and is then known."""
    found = {}
    for actual in actuals:
        if actual.quantity == "solar" and "solar" not in uncertain:
            continue
        if series := own_day_ahead(actual):
            found[actual.quantity] = series
        elif actual.quantity in uncertain and not is_own_day_ahead(actual):
            raise StudyError(
                f"day_ahead.forecast: the system has no day-ahead series for this "
                f"{actual.quantity}, and a schedule from the real one would know the future. Name "
                "the forecast to make the schedule from, such as `empirical` or one of your own. "
                "`perfect` takes the real series."
            )
    return found


def own_series_path(window: Window) -> tuple[PathsOfDay, list[str]]:
    """Also return the quantities that have such a series."""
    system = window.system
    plants = {"wind": window.wind, "solar": window.solar}
    quantities = ["load", *(name for name, one in plants.items() if len(one.name))]
    found = own_series(map(window.actual, quantities), window.observed.quantities)
    if exact := [name for name in window.observed.quantities if name not in found]:
        log.warning(
            f"The system gives one file as its day-ahead and its real-time {' and '.join(exact)}, "
            "so the shared schedule knows the future. `day_ahead.forecast` can name a forecast."
        )

    def hourly_mw(quantity: str, real: Series) -> Floats:
        series = found.get(quantity, real)
        values_mw = series.values_mw[series.rows(window.first_day, window.days)]
        return np.asarray(by_hour(values_mw, series.interval_minutes).mean(axis=1))

    load_mw = hourly_mw("load", system.load) @ system.buses.load_share + system.buses.shunt_mw
    plant_mw = np.hstack([hourly_mw(name, one.output) for name, one in plants.items()])
    return single_path(window, load_mw, system.by_plant(plant_mw)), list(found)
