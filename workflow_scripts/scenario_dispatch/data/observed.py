"""The uncertain series side by side: the wind plants, then solar, then load.

Load is kept with a minus sign. A negative error in any column then leaves the system short, and
the error models can treat all columns alike.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from scenario_dispatch.data.profiles import Profiles, Solar
from scenario_dispatch.data.series import Series
from scenario_dispatch.data.system import System
from scenario_dispatch.errors import StudyError

QUANTITIES = ("wind", "solar", "load")
SIGN = {"wind": 1.0, "solar": 1.0, "load": -1.0}
FILLED_IN = ("gap held", "autumn hour given once")


def observe(
    uncertain: Sequence[str], system: System, wind: Profiles, solar: Solar | None, lead: int
) -> Profiles:
    """On the copper plate, solar and load have one column each."""
    if not uncertain or set(uncertain) - set(QUANTITIES):
        raise StudyError(f"uncertain: must list some of {', '.join(QUANTITIES)}, not {uncertain}.")
    parts: list[Profiles] = []
    plants = {"wind": wind, "solar": solar.plants if solar else None}
    for name in filter(uncertain.__contains__, QUANTITIES):
        part = _load(system.load) if name == "load" else plants[name]
        if part is None or not len(part.name):
            raise lacking(name)
        if name != "wind" and not system.is_network:
            part = part.summed()
        first = sum(len(one.name) for one in parts)
        parts.append(replace(part, series=first + np.unique(part.series, return_inverse=True)[1]))
    return (reduce(Profiles.beside, parts) if list(uncertain) != ["wind"] else wind).with_lead(lead)


def total_of(observed: Profiles, quantity: str) -> Series:
    """One quantity's total, with its usual sign."""
    values_mw = observed.output.values_mw[:, observed.quantity == quantity]
    return replace(observed.output, values_mw=SIGN[quantity] * values_mw.sum(axis=1, keepdims=True))


def lacking(quantity: str) -> StudyError:
    return StudyError(
        f"uncertain: names {quantity}, but the system has no {quantity} plant. Take it out of the "
        f"list, or add a plant, under `{quantity}.plants`."
    )


def require_changing(load: Series) -> None:
    total_mw = load.values_mw.sum(axis=1)
    if np.nanmax(total_mw) - np.nanmin(total_mw) < 1e-9:
        raise StudyError(
            f"uncertain: names load, but the load is always {np.nanmax(total_mw):,.6g} MW, so it "
            "has no error. Take it out of the list, or give one that changes under `load.path`."
        )


def _load(load: Series) -> Profiles:
    require_changing(load)
    areas = load.values_mw.shape[1]
    names = np.array([f"load {area + 1}" for area in range(areas)] if areas > 1 else ["load"])
    part = Profiles.of(load.scaled(-1), "the load's series", names, np.zeros(areas), "load")
    step, bridged = np.timedelta64(load.interval_minutes, "m"), part.bridged.copy()
    for kind, start, minutes, *_ in load.notes.rows():
        if kind in FILLED_IN:  # with the first interval after it
            first, last = (
                (start + np.timedelta64(m, "m") - load.first_day) // step for m in (0, minutes - 1)
            )
            bridged[first : last + 2] = True
    return replace(part, continuous=part.continuous & ~bridged, bridged=bridged)
