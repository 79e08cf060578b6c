"""Adding up what the units give and emit, so that a run need not keep each unit's output."""

from dataclasses import replace

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.window import Window
from scenario_dispatch.dispatch.energy import UnitEnergy, energy_by_fuel
from scenario_dispatch.dispatch.run import Run


class Ledger:
    """One pass through a window. Arrays have the `count` replications on their first axis."""

    def __init__(self, window: Window, count: int, keeps_units: bool) -> None:
        self._window = window
        self._names = window.all_units.units.name
        intervals, units = len(window.time), len(self._names)
        self._summed_mw = np.zeros((count, units))
        self._total_mw = np.empty((count, intervals))
        self._tonnes_per_hour = np.empty((count, intervals))
        self._unit_mw = np.empty((count, intervals, units)) if keeps_units else None

    def add(self, rows: slice, output_mw: Floats, balancing_mw: Floats | None) -> None:
        """Take the settled output of the window's own units, and that of any balancers' steps.

        Both are (replications, intervals, entries).
        """
        window = self._window
        if window.balancing and balancing_mw is not None:
            output_mw = window.balancing.all_output_mw(output_mw, balancing_mw)
        self._summed_mw += output_mw.sum(axis=1)
        self._total_mw[:, rows] = output_mw.sum(axis=2)
        self._tonnes_per_hour[:, rows] = window.system.fuels.tonnes_per_hour(output_mw)
        if self._unit_mw is not None:
            self._unit_mw[:, rows] = output_mw

    def completed(self, run: Run, replication: int) -> Run:
        window = self._window
        units = UnitEnergy(self._summed_mw[replication] * window.hours, self._total_mw[replication])
        unit_mw = {}
        if self._unit_mw is not None:
            unit_mw = dict(zip(self._names.tolist(), self._unit_mw[replication].T, strict=True))
        return replace(
            run,
            co2_tonnes=self._tonnes_per_hour[replication] * window.hours + window.start_tonnes,
            energy=energy_by_fuel(window, run, units),
            unit_mw=unit_mw,
        )
