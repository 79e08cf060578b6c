"""What the dispatch model has beyond the paper's. Each extension is one file, and one line here."""

from scenario_dispatch.data.balancing import Balancing
from scenario_dispatch.data.system import Costs, System
from scenario_dispatch.dispatch.extension import Extension
from scenario_dispatch.dispatch.extensions.balancing import BalancingOffers
from scenario_dispatch.dispatch.extensions.cost_curves import CostCurves
from scenario_dispatch.dispatch.extensions.links import Links
from scenario_dispatch.dispatch.extensions.plant_costs import UnequalPlants
from scenario_dispatch.dispatch.extensions.reserves import Reserves
from scenario_dispatch.dispatch.extensions.uncertain_load import UncertainLoad

# They are added in this order, so each may use the variables of those before it.
EXTENSIONS: list[type[Extension]] = [
    CostCurves,
    UncertainLoad,
    Reserves,
    Links,
    UnequalPlants,
]


def extensions_for(
    system: System, costs: Costs, balancing: Balancing | None = None
) -> list[Extension]:
    """Return the extensions that this system, these costs and any balancing turn on."""
    candidates = [extension(system, costs) for extension in EXTENSIONS]
    if balancing:
        candidates.append(BalancingOffers(system, costs, balancing))
    return [extension for extension in candidates if extension.is_on()]
