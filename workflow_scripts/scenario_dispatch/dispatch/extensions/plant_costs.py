"""Wind and solar plants that differ in cost. Their mean cost is already in `costs.wind`."""

from typing import Any

from scenario_dispatch.common.sums import dot
from scenario_dispatch.dispatch.extension import Extension, Terms


class UnequalPlants(Extension):
    def is_on(self) -> bool:
        return bool(self.system.plant_costs.above_mean(self.system.plants).any())

    def add_second_stage(self, m: Any, s: int) -> Terms:
        above_mean_per_mwh = self.system.plant_costs.above_mean(self.system.plants)
        return Terms(cost_per_hour=dot(above_mean_per_mwh, m.scenario[s].wind_mw.values()))
