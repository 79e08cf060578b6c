"""Recording what a user's strategy really does, which may differ from what its config says."""

import pickle
from dataclasses import dataclass, field

import numpy as np

from scenario_dispatch.strategies.base import Scenarios, Strategy
from scenario_dispatch.strategies.interval import Interval


@dataclass
class Conduct:
    _sizes: list[int] = field(default_factory=list)  # the number of scenarios in each interval
    _streams: list[tuple[np.random.Generator, bytes]] = field(default_factory=list)
    _was_seen_to_draw: bool = False

    def watching(self, strategy: Strategy, rng: np.random.Generator) -> Strategy:
        """Return the same strategy, with its calls recorded here."""
        # A pickle holds the generator's state, and how many streams it has spawned.
        self._streams.append((rng, pickle.dumps(rng)))

        def recorded(interval: Interval, rng: np.random.Generator) -> Scenarios:
            scenarios = strategy(interval, rng)
            self._sizes.append(len(scenarios.weights))
            return scenarios

        return recorded

    def note(self, scenarios: list[Scenarios], has_drawn: bool) -> None:
        """Record calls that were not watched."""
        self._sizes += [len(one.weights) for one in scenarios]
        self._was_seen_to_draw |= has_drawn

    @property
    def scenarios_returned(self) -> float | None:
        """The mean over all intervals. None if no strategy was watched."""
        return float(np.mean(self._sizes)) if self._sizes else None

    @property
    def has_drawn(self) -> bool:
        return self._was_seen_to_draw or any(
            pickle.dumps(rng) != at_first for rng, at_first in self._streams
        )
