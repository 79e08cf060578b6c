"""What a run leaves."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from scenario_dispatch.common.arrays import Floats, Times

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Run:
    """One row an interval. Costs are dollars."""

    time: Times
    first_stage_cost: Floats
    second_stage_cost: Floats  # at the wind that came
    expected_second_stage_cost: Floats  # over the strategy's own scenarios
    dispatch_mw: Floats  # of all units together
    unserved_mw: Floats
    spill_mw: Floats
    excess_mw: Floats
    price_per_mwh: Floats  # (intervals, buses): the dispatch's cost of one more MW of load
    unserved_by_bus_mw: Floats  # (intervals, buses)
    flow_mw: Floats  # (intervals, lines), as settled
    # Each of these costs is part of its stage's above. All are 0 where the option is off.
    reserve_mw: Floats
    deployed_mw: Floats
    reserve_cost: Floats
    deployment_cost: Floats
    no_load_cost: Floats
    start_cost: Floats

    @property
    def total_cost(self) -> float:
        return float(self.first_stage_cost.sum() + self.second_stage_cost.sum())

    def to_frame(self) -> "pd.DataFrame":
        """Indexed by time. What has a value for each bus or line is left out, but for one price."""
        import pandas as pd

        columns = {name: values for name, values in vars(self).items() if values.ndim == 1}
        if self.price_per_mwh.shape[1] == 1:
            columns["price_per_mwh"] = self.price_per_mwh[:, 0]
        return pd.DataFrame(columns).set_index("time")
