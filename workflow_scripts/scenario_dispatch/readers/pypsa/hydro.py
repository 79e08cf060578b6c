"""Reads storage units with an inflow as units whose limit is the water that they release."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from scenario_dispatch.common.arrays import Bools, Floats
from scenario_dispatch.data.system import Units
from scenario_dispatch.readers.pypsa.buses import BusTable
from scenario_dispatch.readers.pypsa.components import Components
from scenario_dispatch.readers.pypsa.generators import Dispatched, cost_curve
from scenario_dispatch.readers.pypsa.network import Network

OF_STORAGE_UNIT = (
    *("bus", "p_min_pu", "p_max_pu", "marginal_cost", "max_hours", "inflow"),
    *("efficiency_store", "efficiency_dispatch"),
    *("state_of_charge_initial", "cyclic_state_of_charge"),
)


@dataclass(frozen=True)
class Reservoirs:
    """All energy is counted as electricity. The series are (snapshots, reservoirs)."""

    inflow_mw: Floats
    turbine_mw: Floats
    size_mwh: Floats
    hours: float  # of one snapshot

    def released(self, wanted_mw: Floats, level_mwh: Floats) -> tuple[Floats, Floats]:
        """Release what is wanted: less if one is empty, and more if it would have to spill.

        Start from that level, and return the release and the last level.
        """
        release_mw = np.empty(wanted_mw.shape)
        for t in range(len(release_mw)):
            water_mwh = level_mwh + self.inflow_mw[t] * self.hours
            needed_mw = (water_mwh - self._highest_mwh[t]) / self.hours
            possible_mw = np.minimum(self.turbine_mw[t], water_mwh / self.hours)
            release_mw[t] = np.minimum(np.maximum(wanted_mw[t], needed_mw), possible_mw)
            level_mwh = np.clip(water_mwh - release_mw[t] * self.hours, 0.0, self.size_mwh)
        return release_mw, level_mwh

    @cached_property
    def _highest_mwh(self) -> Floats:
        """The level after each snapshot that leaves room for what the turbines cannot take."""
        highest_mwh = np.tile(self.size_mwh, (len(self.inflow_mw), 1))
        for t in reversed(range(1, len(highest_mwh))):
            flood_mwh = (self.inflow_mw[t] - self.turbine_mw[t]) * self.hours
            highest_mwh[t - 1] = np.clip(highest_mwh[t] - flood_mwh, 0.0, self.size_mwh)
        return highest_mwh


def is_reservoir(storage_units: Components) -> Bools:
    """One that has an inflow, or cannot be charged."""
    return np.asarray(storage_units.series("inflow").any(axis=0) | ~_can_charge(storage_units))


def read_hydro(table: Components, network: Network, buses: BusTable) -> Dispatched:
    bus = buses.index(table)
    table.require_only(OF_STORAGE_UNIT)
    table.refuse(
        _can_charge(table),
        "has an inflow and can pump too, which is not modelled. Split it into a reservoir, with a "
        "p_min_pu of 0, and a storage unit without inflow.",
    )
    table.refuse((table.series("p_min_pu") > 0).any(axis=0), "has a p_min_pu above 0. Give 0.")
    table.refuse(np.isinf(table.nominal), "has an infinite p_nom. Give its capacity.")
    efficiency = table.steady("efficiency_dispatch")
    inflow_mw = table.series("inflow") * efficiency
    turbine_mw = table.series("p_max_pu") * table.nominal
    reservoir_mwh = table.steady("max_hours") * table.nominal * efficiency
    table.refuse(
        ((inflow_mw < 0) | (turbine_mw < 0)).any(axis=0) | (reservoir_mwh < 0),
        "has a negative inflow, p_max_pu or max_hours. Correct it.",
    )

    release_mw = inflow_mw
    if len(table):
        snapshots, is_cyclic = network.snapshots, table.flags("cyclic_state_of_charge")
        reservoirs = Reservoirs(inflow_mw, turbine_mw, reservoir_mwh, snapshots.hours)
        first_mwh = np.where(is_cyclic, 0.0, table.steady("state_of_charge_initial") * efficiency)
        mean_mw = inflow_mw.mean(axis=0) + first_mwh / (len(inflow_mw) * snapshots.hours)
        shape = _usual_shape(pd.Series(buses.area_load_mw.sum(axis=1), snapshots.time))
        wanted_mw = np.outer(shape, mean_mw)
        # What a start from empty leaves is a level from which the reservoir ends no lower.
        _, last_mwh = reservoirs.released(wanted_mw, first_mwh)
        release_mw, _ = reservoirs.released(wanted_mw, np.where(is_cyclic, last_mwh, first_mwh))

    cost_per_mwh = table.steady("marginal_cost")
    no_mw, no_limit = np.zeros(len(table)), np.full(len(table), np.inf)
    units = Units(table.name, bus, no_mw, turbine_mw.max(axis=0), no_limit, cost_per_mwh)
    curves = [cost_curve(0.0, one, 0.0) for one in cost_per_mwh]
    return Dispatched(table, units, np.zeros_like(release_mw), release_mw, curves)


def _can_charge(table: Components) -> Bools:
    draws = (table.series("p_min_pu") < 0) & (table.series("efficiency_store") > 0)
    return np.asarray(draws.any(axis=0))


def _usual_shape(load_mw: pd.Series) -> Floats:
    """The mean day of each month, with a mean of 1. It gives away no day's own load."""
    time = load_mw.index
    usual_mw = load_mw.groupby([time.month, time.time]).transform("mean").clip(lower=1e-9)
    return np.asarray(usual_mw / usual_mw.mean())
