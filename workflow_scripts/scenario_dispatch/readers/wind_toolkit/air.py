"""The air's density at 100 m, from whatever a file holds."""

import re
from collections.abc import Callable, Iterable

import numpy as np

from scenario_dispatch.common.arrays import Floats

STANDARD_DENSITY = 1.225  # kg/m³, at which the power curves hold
HUB_M, GAS_CONSTANT, GRAVITY, LAPSE_K_PER_M = 100.0, 287.05, 9.80665, 0.0065
_PASCALS = (1.0, 100.0, 1000.0, 101_325.0)  # in a Pa, hPa, kPa and atm


def air_density(
    names: Iterable[str], read: Callable[[str], Floats], elevation_m: float
) -> Floats | None:
    """From a density; else from pressure and temperature; else from the standard atmosphere.

    `names` are the file's variables, whose heights are in their names, and `read` gives one.
    """
    names = list(names)

    def nearest(
        quantity: str, usual_m: float, sound: Callable[[Floats], Floats]
    ) -> tuple[Floats, float] | None:
        own = [name for name in names if re.search(rf"(?<!power.){quantity}", name, re.IGNORECASE)]
        heights = {name: _height_m(name, usual_m) for name in own}
        for name in sorted(own, key=lambda name: abs(heights[name] - HUB_M)):
            if np.isfinite(values := sound(read(name))).mean() > 0.5:
                return np.nan_to_num(values, nan=float(np.nanmean(values))), heights[name]
        return None

    if density := nearest("density", HUB_M, lambda values: _within(values, 0.5, 1.7)):
        return density[0]
    pressure, temperature = (
        nearest("pressure", 0.0, _pascals),
        nearest("temperature", 2.0, _kelvins),
    )
    if pressure and temperature:
        kelvins = temperature[0] - LAPSE_K_PER_M * (HUB_M - temperature[1])
        thinning = np.exp(-GRAVITY * (HUB_M - pressure[1]) / (GAS_CONSTANT * kelvins))
        return np.asarray(pressure[0] * thinning / (GAS_CONSTANT * kelvins))
    if -500 < elevation_m < 6000:
        cooling = 1 - LAPSE_K_PER_M * (elevation_m + HUB_M) / 288.15
        return np.array(STANDARD_DENSITY * cooling ** (GRAVITY / GAS_CONSTANT / LAPSE_K_PER_M - 1))
    return None


def _height_m(name: str, usual_m: float) -> float:
    found = re.search(r"(\d+) ?m\b", name)
    return float(found[1]) if found else usual_m


def _pascals(values: Floats) -> Floats:
    return np.asarray(np.fmax.reduce([_within(values * unit, 4e4, 1.1e5) for unit in _PASCALS]))


def _kelvins(values: Floats) -> Floats:
    return np.asarray(np.fmax(_within(values, 200, 340), _within(values + 273.15, 200, 340)))


def _within(values: Floats, low: float, high: float) -> Floats:
    return np.where((low < values) & (values < high), values, np.nan)
