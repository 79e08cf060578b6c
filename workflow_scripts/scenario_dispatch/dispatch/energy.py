"""A run's energy by fuel."""

from dataclasses import dataclass

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.window import Window
from scenario_dispatch.dispatch.run import FuelEnergy, Run

WIND, SOLAR, BATTERIES, UNSERVED, EXCESS = "wind", "solar", "batteries", "unserved", "excess"
OTHER = "other"  # the losses of links, and what a user's extension or balancer puts on the buses
NOISE_MW = 1e-3


@dataclass(frozen=True)
class UnitEnergy:
    """What the units gave at settlement, with the fast ones and with deployed reserve."""

    by_unit_mwh: Floats  # (units,)
    total_mw: Floats  # (intervals,)


def energy_by_fuel(window: Window, run: Run, units: UnitEnergy) -> list[FuelEnergy]:
    """The rows' energies add up to the load."""
    plant_spill_mw = _plant_spill_mw(window, run)
    used_mw = window.plant_mw - plant_spill_mw
    wind_plants = len(window.capacity_mw)
    plants = {WIND: slice(0, wind_plants)}
    if window.solar_mw.size:
        plants[SOLAR] = slice(wind_plants, None)

    given_mw = {name: used_mw[:, columns].sum(axis=1) for name, columns in plants.items()}
    if window.balancing and "charging_mw" in run.extra_columns:
        given_mw[BATTERIES] = run.discharge_mw - run.charging_mw
    given_mw |= {UNSERVED: run.unserved_mw, EXCESS: -run.excess_mw}
    other_mw = window.total_load_mw - units.total_mw - sum(given_mw.values())
    if np.abs(other_mw).max() > NOISE_MW:
        given_mw[OTHER] = other_mw

    rows = _rows_of_units(window, units.by_unit_mwh, taken=set(given_mw))
    for name, values_mw in given_mw.items():
        spill_mw = plant_spill_mw[:, plants[name]].sum() if name in plants else 0.0
        energy_mwh = float(values_mw.sum() * window.hours)
        rows.append(FuelEnergy(name, energy_mwh, spill_mwh=float(spill_mw * window.hours)))
    return rows


def _plant_spill_mw(window: Window, run: Run) -> Floats:
    """The copper plate merges wind and solar, so they share its spill by their output."""
    available_mw = window.available_mw
    share = np.divide(
        run.spill_by_plant_mw, available_mw, out=np.zeros_like(available_mw), where=available_mw > 0
    )
    return np.asarray(share * window.plant_mw)


def _rows_of_units(window: Window, by_unit_mwh: Floats, taken: set[str]) -> list[FuelEnergy]:
    fuel = window.system.fuels.name
    available_mwh = window.all_units.max_mw.sum(axis=0) * window.hours
    curtailed_mwh = np.where(window.follows_series, available_mwh - by_unit_mwh, 0.0)
    return [
        FuelEnergy(
            fuel=f"{name} units" if name.casefold() in taken else name,
            energy_mwh=float(by_unit_mwh[fuel == name].sum()),
            curtailed_mwh=float(curtailed_mwh[fuel == name].sum()),
        )
        for name in np.unique(fuel[window.all_units.units.max_mw > 0]).tolist()
    ]
