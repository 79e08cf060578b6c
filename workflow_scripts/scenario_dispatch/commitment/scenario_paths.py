"""Joins a strategy's scenarios of each hour into paths, by rank.

A path has one weight. So a strategy gets the same random numbers in every hour of a day, which puts
its scenarios at the same levels. A strategy that aims at each interval by itself has
`make_for_day(setup, **options)`, which aims at all the hours together.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from scenario_dispatch.commitment.paths import Paths, horizon
from scenario_dispatch.commitment.settings import MOST_PATHS
from scenario_dispatch.common.arrays import Bools, Floats
from scenario_dispatch.common.words import time_text
from scenario_dispatch.data.day_before import DAY_HOURS, seen_a_day_ahead, seen_in_look_ahead
from scenario_dispatch.data.system import Costs
from scenario_dispatch.data.window import Window
from scenario_dispatch.error_models.ahead import ForecastAhead
from scenario_dispatch.errors import StudyError
from scenario_dispatch.strategies.base import (
    DayStrategy,
    Scenarios,
    Setup,
    build_strategy,
    checked,
    strategy_module,
)
from scenario_dispatch.strategies.conduct import Conduct
from scenario_dispatch.strategies.interval import Interval, interval_at


def day_strategy(module: str, setup: Setup, conduct: Conduct | None = None) -> DayStrategy:
    """`setup` has the window of `seen_a_day_ahead`. `conduct` records what the strategy does."""
    make_for_day: Callable[..., DayStrategy] | None = getattr(
        strategy_module(module), "make_for_day", None
    )
    if make_for_day:
        return make_for_day(setup, **setup.options)
    strategy = build_strategy(module, setup)

    def hour_by_hour(hours: Sequence[Interval], rng: np.random.Generator) -> list[Scenarios]:
        at_first, scenarios = rng.bit_generator.state, []
        for hour in hours:
            rng.bit_generator.state = at_first
            scenarios.append(checked(strategy(hour, rng), hour))
        if conduct:
            conduct.note(scenarios, has_drawn=rng.bit_generator.state != at_first)
        return scenarios

    return hour_by_hour


class ScenarioPaths:
    """Call `of_day` for each day in turn."""

    def __init__(self, window: Window, hour: int, forecast: ForecastAhead, costs: Costs) -> None:
        """`hour` is `decided_at_hour`."""
        self._view = seen_a_day_ahead(window, hour)
        self.first_day = window.first_day
        self._later = seen_in_look_ahead(window, hour, forecast.has_look_ahead)
        self._forecast = forecast
        self._costs = costs

    def of_day(self, day: int, strategy: DayStrategy, rng: np.random.Generator) -> Paths:
        hours = horizon(self._view, day)
        seen = [self._seen(t, t - hours.start >= DAY_HOURS) for t in range(hours.start, hours.stop)]
        forecast_hours = [one for one in seen if one]
        scenarios = strategy([interval for _, interval in forecast_hours], rng)
        errors_mw, weights = _by_rank(scenarios, [interval for _, interval in forecast_hours])

        values_mw = np.full((len(weights), len(seen), len(self._view.series)), np.nan)
        for (view, interval), own_mw in zip(forecast_hours, errors_mw, strict=True):
            t = interval.index
            possible_mw = interval.possible_errors_mw(own_mw)
            values_mw[:, t - hours.start] = view.signed_forecast_mw[t] + possible_mw
        _stand_in(values_mw, is_wind=self._view.quantity == "wind")
        return replace(self._paths(hours, values_mw, weights), stand_in_hours=seen.count(None))

    def _seen(self, t: int, is_look_ahead: bool) -> tuple[Window, Interval] | None:
        """Hour t as it is seen at the decision, or None if the forecast does not reach it."""
        view, model = self._view, self._forecast.next_day
        if is_look_ahead:
            view, model = self._later, self._forecast.look_ahead
        if view.uses_actual_values[t]:
            return None
        return view, interval_at(view, t, model.at(t), self._costs)

    def _paths(self, hours: slice, values_mw: Floats, weights: Floats) -> Paths:
        """Put the uncertain series, (paths, hours, series), beside those that are known."""
        view, system = self._view, self._view.system
        is_load = view.quantity == "load"
        plant_mw = np.tile(view.plant_mw[hours], (len(weights), 1, 1))
        plant_mw[..., view.uncertain_plants] = np.maximum(values_mw[..., ~is_load], 0.0)
        load_mw = np.tile(view.load_mw[hours], (len(weights), 1, 1))
        if is_load.any():
            load_mw = system.buses.shunt_mw - values_mw[..., is_load] @ system.load_error_share
        return Paths.of(weights, load_mw, system.by_plant(plant_mw))


def _by_rank(scenarios: list[Scenarios], hours: list[Interval]) -> tuple[Floats, Floats]:
    """Sort each hour's scenarios by their total. Return (hours, paths, series), and the weights."""
    count = len(scenarios[0].weights)
    if count > MOST_PATHS:
        raise StudyError(
            f"the strategy gave {count:,} scenarios, and a commitment takes at most {MOST_PATHS}"
        )
    _require_alike([len(one.weights) == count for one in scenarios], hours)
    errors_mw = np.array([one.errors_mw for one in scenarios])
    weights = np.array([one.weights / one.weights.sum() for one in scenarios])
    totals_mw = errors_mw.sum(axis=2).round(6)
    # Scenarios that are equal in one hour keep the order that they have over the day.
    order = np.lexsort([np.broadcast_to(totals_mw.sum(axis=0), totals_mw.shape), totals_mw])
    weights = np.take_along_axis(weights, order, axis=1)
    _require_alike(np.isclose(weights, weights[0]).all(axis=1).tolist(), hours)
    return np.take_along_axis(errors_mw, order[..., None], axis=1), weights[0]


def _require_alike(is_like_first: list[bool], hours: list[Interval]) -> None:
    if not all(is_like_first):
        other = hours[is_like_first.index(False)]
        raise StudyError(
            f"the strategy's weights for {time_text(other.time)} differ from those for "
            f"{time_text(hours[0].time)}. With `decision: commitment`, the scenarios of each rank "
            "form one path, with one weight. Give the same weights, from the lowest scenario to "
            "the highest, in every hour of a day"
        )


def _stand_in(values_mw: Floats, is_wind: Bools) -> None:
    """Fill the hours of look-ahead that the forecast does not reach, on each path.

    The wind stays as it was in the hour before. Solar and load repeat the same hour of the day.
    """
    for t in np.flatnonzero(np.isnan(values_mw[0, :, 0])):
        values_mw[:, t] = np.where(is_wind, values_mw[:, t - 1], values_mw[:, t - DAY_HOURS])
