"""Finds the density of the air at a hub height of 100 m, from whatever a file holds."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np

from scenario_dispatch.common.arrays import Floats

STANDARD_DENSITY_KG_PER_M3 = 1.225  # at sea level; the power curves are given for it
STANDARD_KELVINS = 288.15  # at sea level
HUB_M = 100.0
GAS_CONSTANT = 287.05  # of dry air, in J/(kg K)
GRAVITY = 9.80665  # m/s²
LAPSE_K_PER_M = 0.0065  # how fast the air cools with height
_PASCALS_PER_UNIT = (1.0, 100.0, 1000.0, 101_325.0)  # Pa, hPa, kPa and atm


@dataclass(frozen=True)
class _Measured:
    values: Floats  # in SI units
    height_m: float


def air_density(
    names: Collection[str], read: Callable[[str], Floats], elevation_m: float
) -> Floats | None:
    """The density in kg/m³, for each time or as one value. None if the file gives no hint.

    It is the file's own density, or else follows from its pressure and temperature, or else from
    the standard atmosphere at its elevation. `names` are the file's variables, which have their
    heights in their names, and `read` returns the values of one.
    """

    def nearest_to_hub(
        quantity: str, default_height_m: float, to_si: Callable[[Floats], Floats]
    ) -> _Measured | None:
        """Of the variables that are mostly valid, the nearest. Its mean replaces bad values."""
        pattern = rf"(?<!power.){quantity}"  # power density is another quantity
        heights_m = {
            name: _height_m(name, default_height_m)
            for name in names
            if re.search(pattern, name, re.IGNORECASE)
        }
        for name in sorted(heights_m, key=lambda name: abs(heights_m[name] - HUB_M)):
            values = to_si(read(name))
            if np.isfinite(values).mean() > 0.5:
                filled = np.nan_to_num(values, nan=float(np.nanmean(values)))
                return _Measured(filled, heights_m[name])
        return None

    if density := nearest_to_hub("density", HUB_M, _valid_density):
        return density.values
    pressure = nearest_to_hub("pressure", 0.0, _to_pascals)
    temperature = nearest_to_hub("temperature", 2.0, _to_kelvins)
    if pressure and temperature:
        return _from_gas_law(pressure, temperature)
    if -500 < elevation_m < 6000:
        return _of_standard_atmosphere(elevation_m + HUB_M)
    return None


def _from_gas_law(pressure: _Measured, temperature: _Measured) -> Floats:
    """Both measurements are first extrapolated to the hub height."""
    kelvins = temperature.values - LAPSE_K_PER_M * (HUB_M - temperature.height_m)
    pressure_ratio = np.exp(-GRAVITY * (HUB_M - pressure.height_m) / (GAS_CONSTANT * kelvins))
    return np.asarray(pressure.values * pressure_ratio / (GAS_CONSTANT * kelvins))


def _of_standard_atmosphere(altitude_m: float) -> Floats:
    temperature_ratio = 1 - LAPSE_K_PER_M * altitude_m / STANDARD_KELVINS
    exponent = GRAVITY / GAS_CONSTANT / LAPSE_K_PER_M - 1
    return np.array(STANDARD_DENSITY_KG_PER_M3 * temperature_ratio**exponent)


def _height_m(name: str, default_m: float) -> float:
    match = re.search(r"(\d+) ?m\b", name)
    return float(match[1]) if match else default_m


def _valid_density(values: Floats) -> Floats:
    return _nan_outside(values, 0.5, 1.7)


def _to_pascals(values: Floats) -> Floats:
    """Each value is read in the one unit that makes it a possible air pressure."""
    candidates = [_nan_outside(values * pascals, 4e4, 1.1e5) for pascals in _PASCALS_PER_UNIT]
    return np.asarray(np.fmax.reduce(candidates))


def _to_kelvins(values: Floats) -> Floats:
    """Each value is read in K or in °C, whichever makes it a possible air temperature."""
    as_kelvins = _nan_outside(values, 200, 340)
    as_celsius = _nan_outside(values + 273.15, 200, 340)
    return np.asarray(np.fmax(as_kelvins, as_celsius))


def _nan_outside(values: Floats, low: float, high: float) -> Floats:
    return np.where((low < values) & (values < high), values, np.nan)
