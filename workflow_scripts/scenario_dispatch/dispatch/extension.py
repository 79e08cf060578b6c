"""The interface between the paper's model and an extension of it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.system import Costs, System
from scenario_dispatch.data.window import Window
from scenario_dispatch.strategies.outcomes import Outcomes

if TYPE_CHECKING:  # it loads SciPy's sparse matrices, which the merit order's jobs do not need
    from scenario_dispatch.data.grid import Grid

# Arrays by the name of a variable or an input of the model.
Values = Mapping[str, Floats]


@dataclass(frozen=True)
class Terms:
    """The Pyomo expressions that an extension adds to the paper's equations, in one stage."""

    cost_per_hour: Any = 0.0
    # Second stage: prices that steer the dispatch but are no costs, so no result counts them. Each
    # term is an input of the model times a variable.
    bid_per_hour: Any = 0.0
    # MW to keep small among solutions of equal cost. Reported costs leave them out.
    tie_break_mw: Any = 0.0
    # First stage, by unit: MW that must fit above its dispatch, within its maximum and its ramp.
    headroom_mw: Mapping[str, Any] = field(default_factory=dict)
    # Second stage, by bus: load that may be shed in addition to the forecast load.
    sheddable_mw: Mapping[str, Any] = field(default_factory=dict)


class Extension(ABC):
    """Override only the methods that you need. Each default adds nothing."""

    # Whether `solvers/merit.py` solves the model with this extension. If not, HiGHS does.
    suits_merit_order: ClassVar[bool] = False
    # Its variables and constraints that `tail` and IS allow for. Any other gives a warning.
    known_to_strategies: ClassVar[tuple[str, ...]] = ()
    # Whether `next_state` needs the settled second stage. Each interval is then settled singly,
    # and the first stage sees this state as it was `lead_intervals` ago.
    state_follows_settlement: ClassVar[bool] = False

    def __init__(self, system: System, costs: Costs) -> None:
        self.system = system
        self.costs = costs

    @abstractmethod
    def is_on(self) -> bool:
        """Say whether this system and these costs use the extension."""

    def add_first_stage(self, m: Any) -> Terms:
        """Add inputs, variables and constraints to the model `m`."""
        return Terms()

    def add_second_stage(self, m: Any, s: int) -> Terms:
        """Add variables and constraints to the block `m.scenario[s]`."""
        return Terms()

    def injections(self, grid: "Grid") -> dict[str, Any]:
        """Name each variable that puts power on the buses, with its (entries, buses) matrix."""
        return {}

    def inputs(self, window: Window, t: int, outcomes: Outcomes) -> Values:
        """Give its inputs, other than its state, as they are known when `t` is dispatched."""
        return {}

    def settlement_inputs(self, window: Window, rows: slice) -> Values:
        """Give the inputs that differ in settlement, each with shape (intervals, entries)."""
        return {}

    def first_state(self) -> Values:
        """Give the inputs that it carries from interval to interval, as a window starts."""
        return {}

    def next_state(self, values: Values) -> Values:
        """Give those inputs for the next interval. Each of `values` has shape (entries,)."""
        return {}

    def columns(self, settled: Values) -> Values:
        """Give the columns that it adds to a run. Each of `settled` is (intervals, entries).

        The tables sum those whose names end in `_cost`, in dollars, and in `_mw`, as MWh.
        """
        return {}

    def unit_output_mw(self, settled: Values) -> Floats | float:
        """Give what it adds to each unit's output, (intervals, units), for energy and CO₂."""
        return 0.0

    @property
    def hours(self) -> float:
        """The length of one interval."""
        return self.system.load.interval_minutes / 60
