"""The result of dispatching one window."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from scenario_dispatch.common.arrays import Floats, Times

if TYPE_CHECKING:
    import pandas as pd

SETTLED_PRICE, CO2 = "settled_price_per_mwh", "co2_tonnes"
# The public interface gives every run these columns. They are 0 where their option is off.
ZERO_WHEN_OFF = (
    "reserve_mw",
    "deployed_mw",
    "reserve_cost",
    "deployment_cost",
    "no_load_cost",
    "start_cost",
)


@dataclass(frozen=True)
class FuelEnergy:
    """A row of `energy.csv`. Spill and curtailment were not produced, so they are no part of it."""

    fuel: str
    energy_mwh: float  # negative where it took more than it gave
    spill_mwh: float = 0.0  # of wind and solar plants
    curtailed_mwh: float = 0.0  # of units that follow a series


@dataclass(frozen=True)
class Run:
    """Each array has a row for each interval. Costs are dollars."""

    time: Times
    first_stage_cost: Floats
    second_stage_cost: Floats  # at the real wind and load
    expected_second_stage_cost: Floats  # over the strategy's own scenarios
    dispatch_mw: Floats  # of all units together
    unserved_mw: Floats
    spill_mw: Floats
    excess_mw: Floats
    price_per_mwh: Floats  # (intervals, buses): the dispatch's cost of one more MW of load
    settled_price_per_mwh: Floats  # settlement's, with the buses weighted by their load
    unserved_by_bus_mw: Floats  # (intervals, buses)
    spill_by_plant_mw: Floats  # (intervals, the system's plants)
    flow_mw: Floats  # (intervals, lines), as settled
    # The columns that the extensions and the commitment add. Each is an attribute too. Their costs
    # are already part of the two stages' costs.
    extra_columns: Mapping[str, Floats] = field(default_factory=dict)
    # The `Ledger` gives these three, once the whole window is settled.
    co2_tonnes: Floats = field(default_factory=lambda: np.zeros(0))  # NaN without emission rates
    energy: Sequence[FuelEnergy] = ()  # over the whole window
    unit_mw: Mapping[str, Floats] = field(default_factory=dict)  # by name, if it was asked for

    def __getattr__(self, name: str) -> Floats:
        # `vars` avoids a call of this method while a copy is still being built.
        columns: Mapping[str, Floats] = vars(self).get("extra_columns", {})
        if name in columns:
            return columns[name]
        if name in ZERO_WHEN_OFF:
            return np.zeros(len(self.time))
        raise AttributeError(f"This run has no column {name!r}.")

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *ZERO_WHEN_OFF, *self.extra_columns})

    @classmethod
    def joined(cls, parts: list["Run"]) -> "Run":
        """Join runs of consecutive intervals."""
        own: dict[str, Any] = {
            name: np.concatenate([getattr(part, name) for part in parts]) for name in _FIELDS
        }
        extra = {
            name: np.concatenate([part.extra_columns[name] for part in parts])
            for name in parts[0].extra_columns
        }
        return cls(**own, extra_columns=extra)

    def closed(self, costs: Mapping[str, float]) -> "Run":
        """Add costs to the last interval's second stage, each with a column of its own."""
        is_last = self.time == self.time[-1]
        columns = {name: np.where(is_last, dollars, 0.0) for name, dollars in costs.items()}
        return replace(
            self,
            second_stage_cost=self.second_stage_cost + sum(columns.values()),
            extra_columns={**self.extra_columns, **columns},
        )

    @property
    def total_cost(self) -> float:
        return float(self.first_stage_cost.sum() + self.second_stage_cost.sum())

    @property
    def last_columns(self) -> dict[str, Floats]:
        """These follow the extra columns. Without emission rates, CO₂ has none."""
        columns = {SETTLED_PRICE: self.settled_price_per_mwh}
        return columns if np.isnan(self.co2_tonnes).any() else columns | {CO2: self.co2_tonnes}

    def to_frame(self) -> "pd.DataFrame":
        """Return the columns, indexed by time. Values by bus or by line are left out."""
        import pandas as pd

        names = [name for name in (*_FIELDS, *ZERO_WHEN_OFF) if name not in (SETTLED_PRICE, CO2)]
        arrays = {name: getattr(self, name) for name in names}
        arrays |= self.extra_columns
        columns = {name: values for name, values in arrays.items() if values.ndim == 1}
        if self.price_per_mwh.shape[1] == 1:
            columns["price_per_mwh"] = self.price_per_mwh[:, 0]
        return pd.DataFrame(columns | self.last_columns).set_index("time")


@dataclass(frozen=True)
class Replication:
    number: int | None  # from 0; None for the only run of a strategy that is not random
    run: Run


_NOT_ARRAYS = ("extra_columns", "energy", "unit_mw")
_FIELDS = [one.name for one in fields(Run) if one.name not in _NOT_ARRAYS]
