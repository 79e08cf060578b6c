"""Whether a system, as it was read, can be meant."""

import logging

import numpy as np

from scenario_dispatch.system import System

log = logging.getLogger(__name__)


def check_load_size(system: System) -> None:
    peak_mw = np.nanmax(system.load.values_mw.sum(axis=1), initial=0.0)
    capacity_mw = system.units.max_mw.sum() + system.plants.capacity_mw.sum()
    if not capacity_mw / 10 <= peak_mw <= capacity_mw:
        log.warning(
            f"The load peaks at {peak_mw:,.6g} MW, and the units and wind plants have "
            f"{capacity_mw:,.0f} MW. Check that it is in MW, or fit it to them with `load.scale`."
        )
