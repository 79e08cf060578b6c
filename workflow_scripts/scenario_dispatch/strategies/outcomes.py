"""What an interval's scenarios mean for the grid: the available output, and the load."""

from dataclasses import dataclass

from scenario_dispatch.common.arrays import Floats, Ints


@dataclass(frozen=True)
class Outcomes:
    """Vectorised replications add a first axis to each array."""

    available_mw: Floats  # (scenarios, plants) of wind and solar
    load_error_mw: Floats  # (scenarios, areas) above the forecast; no area if the load is known
    weights: Floats  # (scenarios,)

    @property
    def net_supply_mw(self) -> Floats:
        """Each scenario's wind and solar, less its load above the forecast."""
        total_mw: Floats = self.available_mw.sum(axis=-1) - self.load_error_mw.sum(axis=-1)
        return total_mw

    def pick(self, index: Ints | int) -> "Outcomes":
        """Index the first axis of each array."""
        return Outcomes(self.available_mw[index], self.load_error_mw[index], self.weights[index])
