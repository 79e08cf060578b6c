"""What one interval hands to the next."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.balancing import STATE
from scenario_dispatch.dispatch.decision import Decision
from scenario_dispatch.dispatch.extension import Values


class Carrier(Protocol):
    """The part of `Extension` that concerns the state."""

    @property
    def state_follows_settlement(self) -> bool: ...

    def first_state(self) -> Values: ...

    def next_state(self, values: Values) -> Values: ...


@dataclass(frozen=True)
class State:
    output_mw: Floats | None = None  # (replications, units); None before the first interval
    # The extensions' state, as inputs of the model. This part follows from the first stage.
    decided: Values = field(default_factory=dict)
    # This part follows from settlement. It is kept for the last `lead_intervals`, oldest first.
    settled: tuple[Values, ...] = ({},)
    # The balancers' plan at each of those times. It is empty without balancing.
    plans: tuple[Floats, ...] = (np.zeros(0),)

    @classmethod
    def first(cls, extensions: Sequence[Carrier], lead_intervals: int) -> "State":
        decided: dict[str, Floats] = {}
        settled: dict[str, Floats] = {}
        for extension in extensions:
            part = settled if extension.state_follows_settlement else decided
            part.update(extension.first_state())
        kept = lead_intervals if settled else 1
        return cls(None, decided, (settled,) * kept, (settled.get(STATE, np.zeros(0)),) * kept)

    @property
    def known(self) -> Values:
        """What the first stage may see. A later settlement would give away the wind."""
        return {**self.decided, **self.settled[0]}

    @property
    def actual(self) -> Values:
        """What settlement starts from."""
        return {**self.decided, **self.settled[-1]}

    def after(
        self, decision: Decision, settlement: Values, extensions: Sequence[Carrier]
    ) -> "State":
        decided: dict[str, Floats] = {}
        settled: dict[str, Floats] = {}
        for extension in extensions:
            if extension.state_follows_settlement:
                settled.update(extension.next_state(settlement))
            else:
                decided.update(extension.next_state(decision.values))
        plan = self.plans[-1] if decision.plan is None else decision.plan
        return State(
            output_mw=decision.output_mw,
            decided=decided,
            settled=(*self.settled[1:], settled),
            plans=(*self.plans[1:], plan),
        )
