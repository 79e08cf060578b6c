"""States how a network was taken, where the reader of its prices should know."""

import logging

import numpy as np

from scenario_dispatch.common.words import counted
from scenario_dispatch.data.system import Branches
from scenario_dispatch.readers.pypsa.contents import Contents

log = logging.getLogger(__name__)


def state_facts(contents: Contents) -> None:
    network, source = contents.network, contents.network.source
    if not network.is_solved and (count := network.extendable_count):
        log.warning(
            f"{source}: is not solved, so its {counted(count, 'extendable component')} keep the "
            "capacity that they start with."
        )
    if count := len(contents.hydro.table):
        log.warning(
            f"{source}: the release of {counted(count, 'reservoir')} follows the inflow and the "
            "usual load. It does not rise when the wind falls short, and unused water is not saved."
        )
    if count := len(contents.shedding):
        shedding = contents.shedding
        per_mwh = (shedding.series("marginal_cost") / shedding.steady("sign")).max()
        log.warning(
            f"{source}: sheds load at up to {per_mwh:,.0f} $/MWh, with "
            f"{counted(count, 'generator')}. They are left out, and `costs.loss_of_load` is the "
            "cost of shedding."
        )
    generators, is_other = contents.generators.table, contents.has_other_series
    if is_other.any():
        carriers = ", ".join(np.unique(generators.label[is_other]).tolist())
        log.warning(
            f"{source}: the series of {counted(int(is_other.sum()), 'generator')} ({carriers}) "
            "count as known. If any is wind or solar, say so in its carrier."
        )


def state_copper_plate(contents: Contents, lines: Branches) -> None:
    buses = len(contents.buses.names)
    if buses > 1:
        islands = len(np.unique(lines.first_bus_of_island(buses)))
        log.warning(
            f"{contents.network.source}: has {buses:,} buses in {counted(islands, 'island')}, and "
            "the copper plate joins them all without limits. `network: dc` applies its lines and "
            "links."
        )
