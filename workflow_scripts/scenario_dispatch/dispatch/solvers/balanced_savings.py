"""What one more MW of output saves over all scenarios, when balancers take part.

In each scenario it saves the price of the marginal step. So the saving rises at one level for each
scenario and step, and sorting all of those would take most of a run's time. The optimum is
therefore bracketed first, and only the levels within the bracket are sorted.
"""

from dataclasses import dataclass

import numpy as np

from scenario_dispatch.common.arrays import Floats, Ints
from scenario_dispatch.data.recourse import Recourse
from scenario_dispatch.dispatch.solvers.second_stage import Supplies, accumulated
from scenario_dispatch.strategies.interval import Interval
from scenario_dispatch.strategies.outcomes import Outcomes

# The bracket is halved while it holds more levels than this. Both change only the speed.
SORTED_AT_ONCE = 4000
MOST_HALVINGS = 8
# The bracket is this much wider than it must be, so that rounding leaves no level out.
MARGINS_MW = np.array([-1e-4, 1e-4])[:, None, None]


def savings_near_optimum(
    interval: Interval, outcomes: Outcomes, supplies: Supplies
) -> tuple[Floats, Floats]:
    """Return levels and savings, as `SecondStage.savings` does."""
    count = len(outcomes.weights)
    load_error_mw = outcomes.load_error_mw[..., 0] if outcomes.load_error_mw.size else None
    scenarios = _Scenarios(
        recourse=interval.recourse,
        load_mw=interval.load_mw,
        load_error_mw=np.zeros((count, 1)) if load_error_mw is None else load_error_mw,
        wind_mw=outcomes.available_mw[..., 0],
        weights=outcomes.weights,
    )
    bracket_mw = scenarios.bracket_mw(supplies)
    least_mw, most_mw = bracket_mw
    last, first = scenarios.places_at(bracket_mw)  # the more output, the cheaper the place
    for _ in range(MOST_HALVINGS):
        if (last - first).sum(axis=1).max() * count <= SORTED_AT_ONCE:
            break
        middle_mw = (least_mw + most_mw) / 2
        middle = scenarios.places_at(middle_mw)
        pays = supplies.offered_mw(scenarios.saving_per_mwh(middle)) >= middle_mw
        least_mw, most_mw = np.where(pays, middle_mw, least_mw), np.where(pays, most_mw, middle_mw)
        first, last = np.where(pays, first, middle), np.where(pays, middle, last)
    return accumulated(*scenarios.levels_and_rises(first, last))


@dataclass(frozen=True)
class _Scenarios:
    """Arrays are (replications, scenarios), and an output is (replications, 1)."""

    recourse: Recourse
    load_mw: float
    load_error_mw: Floats  # a single column of zeros if the load is known
    wind_mw: Floats
    weights: Floats

    def places_at(self, output_mw: Floats) -> Ints:
        return self.recourse.place(self.load_mw - output_mw + self.load_error_mw, self.wind_mw)

    def saving_per_mwh(self, places: Ints) -> Floats:
        price_per_mwh = self.recourse.at(self.recourse.price_per_mwh, places)
        return np.asarray(np.vecdot(self.weights, price_per_mwh)[:, None])

    def bracket_mw(self, supplies: Supplies) -> Floats:
        """Return the optimal output if all scenarios were the best one, and then the worst.

        The result is (2, replications, 1).
        """
        recourse = self.recourse
        total_weight = self.weights.sum(axis=1, keepdims=True)
        offered_mw = supplies.offered_mw(recourse.price_per_mwh * total_weight)
        is_after_wind = np.arange(offered_mw.shape[1]) > recourse.wind_place
        with_wind_mw = _extremes(self.load_error_mw - self.wind_mw)
        load_mw = self.load_mw + np.where(
            is_after_wind, with_wind_mw, _extremes(self.load_error_mw)
        )
        wanted_mw = np.minimum(offered_mw, load_mw - recourse.start_mw).max(axis=2, keepdims=True)
        return np.asarray(np.maximum(wanted_mw, offered_mw[:, :1]) + MARGINS_MW)

    def levels_and_rises(self, first: Ints, last: Ints) -> tuple[Floats, Floats]:
        """List the levels at which the scenarios go from their `first` place to their `last`.

        A replication that has fewer levels than another is padded with infinite ones.
        """
        recourse, passed = self.recourse, last - first
        count, size = passed.shape
        # These arrays have an entry for each level, by replication and then by scenario.
        scenario = np.arange(passed.size).repeat(passed.ravel())
        replication = scenario // size
        entry = np.arange(len(scenario))
        place = entry + (last.ravel() + 1 - passed.cumsum())[scenario]
        row = replication % len(recourse.start_mw)  # a single row holds for all replications
        at = row * recourse.start_mw.shape[1] + place

        is_after_wind = place > recourse.wind_place.take(row)
        level_mw = recourse.start_mw.take(at) + is_after_wind * self.wind_mw.take(scenario)
        if self.load_error_mw.shape == passed.shape:
            level_mw -= self.load_error_mw.take(scenario)
        rise_per_mwh = recourse.price_per_mwh.take(at) - recourse.price_per_mwh.take(at - 1)

        levels = passed.sum(axis=1, keepdims=True)
        has_level = np.arange(levels.max()) < levels
        padded_mw = np.full((count, 1 + has_level.shape[1]), np.inf)
        padded_mw[:, 0] = -np.inf
        padded_mw[:, 1:][has_level] = level_mw
        padded_per_mwh = np.zeros_like(padded_mw)
        padded_per_mwh[:, :1] = self.saving_per_mwh(first)
        padded_per_mwh[:, 1:][has_level] = rise_per_mwh * self.weights.take(scenario)
        return padded_mw, padded_per_mwh


def _extremes(values: Floats) -> Floats:
    """Return each replication's least and greatest value, as (2, replications, 1)."""
    return np.sort(values, axis=1)[:, [0, -1]].T[..., None]
