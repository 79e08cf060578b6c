"""What an interval's scenarios mean for the grid: the available output, and the load."""

from dataclasses import dataclass

import numpy as np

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

    def median(self) -> "Outcomes":
        """Keep each replication's scenario at the weighted median of the net supply."""
        replication = np.arange(len(self.weights))[:, None]
        order = self.net_supply_mw.argsort(axis=1, kind="stable")
        so_far = self.weights[replication, order].cumsum(axis=1)
        # Where equal weights reach one half exactly, rounding must not choose the scenario.
        middle = (so_far >= (0.5 - 1e-9) * so_far[:, -1:]).argmax(axis=1, keepdims=True)
        chosen = replication, order[replication, middle]
        return Outcomes(
            self.available_mw[chosen], self.load_error_mw[chosen], np.ones(middle.shape)
        )
