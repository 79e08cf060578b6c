"""The uncertain series side by side: the wind plants, then solar, then load.

Load is kept with a minus sign. A negative error in any column then leaves the system short, and
the error models can treat all columns alike.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from scenario_dispatch.common.arrays import Bools, Times
from scenario_dispatch.common.words import time_text
from scenario_dispatch.data.profiles import Profiles, Solar
from scenario_dispatch.data.series import Series, day_of
from scenario_dispatch.data.system import System
from scenario_dispatch.errors import StudyError

QUANTITIES = ("wind", "solar", "load")
SIGN = {"wind": 1.0, "solar": 1.0, "load": -1.0}
FILLED_IN = ("gap held", "autumn hour given once")
MOST_WITHOUT_FORECAST = 0.05  # of a window


def observe(
    uncertain: Sequence[str], system: System, wind: Profiles, solar: Solar | None, lead: int
) -> Profiles:
    """Join the uncertain quantities. On the copper plate, solar and load have one column each."""
    if not uncertain or set(uncertain) - set(QUANTITIES):
        raise StudyError(f"uncertain: must list some of {', '.join(QUANTITIES)}, not {uncertain}.")
    plants = {"wind": wind, "solar": solar.plants if solar else None}
    parts: list[Profiles] = []
    for quantity in filter(uncertain.__contains__, QUANTITIES):
        part = load_profiles(system.load) if quantity == "load" else plants[quantity]
        if part is None or not len(part.name):
            raise lacking(quantity)
        if quantity == "load" and system.is_network:
            _require_positive(system)
        if quantity != "wind" and not system.is_network:
            part = part.summed()
        # Number its series on from those before it.
        first = sum(len(one.name) for one in parts)
        _, series = np.unique(part.series, return_inverse=True)
        parts.append(replace(part, series=first + series))
    if list(uncertain) == ["wind"]:
        return wind.with_lead(lead)
    return reduce(Profiles.beside, parts).with_lead(lead)


def total_of(observed: Profiles, quantity: str) -> Series:
    """Return one quantity's total, with its usual sign."""
    values_mw = observed.output.values_mw[:, observed.quantity == quantity]
    return replace(observed.output, values_mw=SIGN[quantity] * values_mw.sum(axis=1, keepdims=True))


def lacking(quantity: str) -> StudyError:
    return StudyError(
        f"uncertain: names {quantity}, but the system has no {quantity} plant. Take it out of the "
        f"list, or add a plant, under `{quantity}.plants`."
    )


def _require_changing(load: Series) -> None:
    total_mw = load.values_mw.sum(axis=1)
    if np.nanmax(total_mw) - np.nanmin(total_mw) < 1e-9:
        raise StudyError(
            f"uncertain: names load, but the load is always {np.nanmax(total_mw):,.6g} MW, so it "
            "has no error. Take it out of the list, or give one that changes under `load.path`."
        )


def _require_positive(system: System) -> None:
    """On the network, each area's error is bounded by a load of zero."""
    is_negative = (system.load.values_mw < 0).any(axis=0)
    if is_negative.any():
        bus = system.buses.name[system.buses.load_share[is_negative.argmax()].argmax()]
        raise StudyError(
            f"uncertain: names load, but the load at bus {bus} can be negative. Take it out of the "
            "list, or give that bus a generator in place of its negative load."
        )


def load_profiles(load: Series) -> Profiles:
    _require_changing(load)
    areas = load.values_mw.shape[1]
    names = np.array([f"load {area + 1}" for area in range(areas)] if areas > 1 else ["load"])
    profiles = Profiles.of(load.scaled(-1), "the load's series", names, np.zeros(areas), "load")
    step = np.timedelta64(load.interval_minutes, "m")
    is_held = profiles.is_held.copy()
    for kind, start, minutes, _, _ in load.notes.rows():
        if kind in FILLED_IN:
            first = (start - load.first_day) // step
            last = (start + np.timedelta64(minutes - 1, "m") - load.first_day) // step
            is_held[first : last + 1] = True
    return replace(profiles, is_held=is_held)


def require_forecasts(time: Times, lacks_forecast: Bools) -> None:
    """Refuse a window if much of it would be dispatched on the truth, and so have no regret."""
    if (share := lacks_forecast.mean()) > MOST_WITHOUT_FORECAST:
        raise StudyError(
            f"weeks: {share:.1%} of the window from {day_of(time[0])} has no forecast, first at "
            f"{time_text(time[lacks_forecast][0])}, because of a gap or a break in the data. Those "
            f"intervals would have no regret, and the limit is {MOST_WITHOUT_FORECAST:.0%}. Choose "
            "another first day, or more `days`."
        )
