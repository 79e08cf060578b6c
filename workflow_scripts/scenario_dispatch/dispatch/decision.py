"""The records that the loop hands from step to step within one interval."""

from dataclasses import dataclass

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.balancer import KnownState
from scenario_dispatch.dispatch.extension import Values
from scenario_dispatch.strategies.interval import Interval
from scenario_dispatch.strategies.outcomes import Outcomes


@dataclass(frozen=True)
class IntervalForecast:
    """An interval with its scenarios. Arrays have the replications on their first axis."""

    interval: Interval
    errors_mw: Floats  # (replications, scenarios, series) as the strategy gave them
    outcomes: Outcomes
    to_plan_from: KnownState | None  # None unless the balancers need a plan


@dataclass(frozen=True)
class Decision:
    """An interval's first stage, as it was dispatched."""

    forecast: IntervalForecast
    output_mw: Floats  # (replications, units)
    values: Values  # the model's inputs and first-stage variables; empty from the merit order
    plan: Floats | None  # the balancers' plan with this interval, if they need one
