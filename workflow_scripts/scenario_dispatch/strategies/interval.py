"""What is known when an interval is dispatched."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from scenario_dispatch.common.arrays import Floats, Texts
from scenario_dispatch.data.balancer import KnownState, Offer
from scenario_dispatch.data.error_range import within_range
from scenario_dispatch.data.merit_order import Supply, deterministic_mw
from scenario_dispatch.data.recourse import Recourse, dispatch_if_known
from scenario_dispatch.data.system import Costs, Units
from scenario_dispatch.data.window import Window
from scenario_dispatch.error_models.distribution import Distribution
from scenario_dispatch.errors import StudyError
from scenario_dispatch.strategies.outcomes import Outcomes


@dataclass(frozen=True)
class WindowLink:
    """The way to an interval's window, for `past_wind_mw` and for `make_strategy`'s strategies.

    The window holds the actual values. It is kept behind a function, so that no attribute of an
    interval leads to them, and it is left out when an interval is pickled.
    """

    get_window: Callable[[], Window] | None = None

    def window(self) -> Window:
        if self.get_window is None:
            raise StudyError(
                "a pickled or deep-copied interval has no `past_wind_mw`, and a built-in strategy "
                "cannot use it. Use the interval that your strategy was given"
            )
        return self.get_window()

    def __reduce__(self) -> tuple[type["WindowLink"], tuple[()]]:
        return WindowLink, ()


@dataclass(frozen=True, eq=False)
class Interval:
    """No array in it holds a value that is measured after the decision."""

    index: int  # within the window
    time: np.datetime64  # when it starts, in the system's standard time
    load_mw: float  # of the whole system; the forecast, if the load is uncertain
    forecast_mw: Floats  # (wind plants,)
    capacity_mw: Floats  # (wind plants,)
    series: tuple[str, ...]  # the names of the errors' columns: wind plants, then solar, then load
    errors: Distribution
    costs: Costs

    # The fields below are internal.
    quantity: Texts = field(repr=False)  # (series,) "wind", "solar" or "load"
    error_range_mw: tuple[Floats, Floats] = field(repr=False)  # each (series,)
    total_range_mw: tuple[float, float] = field(repr=False)  # of the total error
    plant_forecast_mw: Floats = field(repr=False)  # of each of the system's plants, solar too
    renewable_mw: float = field(repr=False)  # their total
    series_to_plants: Floats = field(repr=False)  # as in `Window`
    units: Units = field(repr=False)
    # The units' last output, and what they can reach from it. Each is (units,), or
    # (replications, units) where replications are vectorised.
    previous_mw: Floats | None = field(repr=False)
    lower_mw: Floats = field(repr=False)
    upper_mw: Floats = field(repr=False)
    # What the first stage may count on from the balancers, and their members and last known
    # state. The offer is None without balancing.
    offer: Offer | None = field(repr=False)
    known_state: Mapping[str, tuple[Texts, Floats]] = field(repr=False)
    link: WindowLink = field(repr=False)

    @property
    def past_wind_mw(self) -> Floats:
        """(intervals, plants) up to `lead_intervals` before this one, read-only. NaN in gaps."""
        return self.link.window().wind_before_mw(self.index)

    @property
    def charge_mwh(self) -> dict[str, float]:
        """Each battery's charge, `lead_intervals` before this interval ends."""
        return self._by_member("charge_mwh")

    @property
    def fast_output_mw(self) -> dict[str, float]:
        """Each fast unit's output, `lead_intervals` before this one. NaN until that is known."""
        return self._by_member("fast_output_mw")

    @cached_property
    def recourse(self) -> Recourse:
        return Recourse(self.offer or Offer.none(), self.costs)

    def first_stage_offer(self) -> Offer:
        return Offer.of_units(self.units, self.lower_mw, self.upper_mw)

    def supply(self) -> Supply:
        return Supply.of(self.units, self.lower_mw, self.upper_mw)

    def equivalent_wind_mw(self, total_error_mw: Floats | float) -> Floats:
        """Return the wind and solar on the copper plate, as if the whole error were theirs."""
        low_mw, high_mw = self.total_range_mw
        possible_mw = np.minimum(np.maximum(total_error_mw, low_mw), high_mw)
        return np.asarray(self.renewable_mw + possible_mw)

    def deterministic_mw(self) -> Floats:
        """Return the total of x*, the optimal copper-plate dispatch if the forecast is right."""
        low_mw, high_mw = self.total_range_mw
        wind_mw = self.renewable_mw + min(max(self.errors.planned_mw, low_mw), high_mw)
        load_mw = self.load_mw - min(wind_mw, 0)  # equivalent wind below zero is more load
        if self.offer:
            known_mw = np.array([[load_mw]]), np.array([[max(wind_mw, 0)]])
            first_stage = self.first_stage_offer()
            output_mw, _ = dispatch_if_known(first_stage, self.offer, self.costs, *known_mw)
            return output_mw.squeeze()
        limits_mw = self.lower_mw, self.upper_mw
        return deterministic_mw(self.units, limits_mw, load_mw, max(wind_mw, 0), self.costs)

    def possible_errors_mw(self, errors_mw: Floats) -> Floats:
        """Move errors, (..., series), into the range of what can happen."""
        return within_range(errors_mw, *self.error_range_mw, self.quantity)

    def outcomes(self, errors_mw: Floats, weights: Floats) -> Outcomes:
        """Turn errors, (..., series), into each plant's output and each area's load."""
        errors_mw = self.possible_errors_mw(errors_mw)
        first_load = len(self.series_to_plants)
        plant_errors_mw = errors_mw[..., :first_load] @ self.series_to_plants
        return Outcomes(
            available_mw=np.maximum(self.plant_forecast_mw + plant_errors_mw, 0.0),
            load_error_mw=-errors_mw[..., first_load:],  # a negative error is more load
            weights=weights,
        )

    def _by_member(self, state_name: str) -> dict[str, float]:
        if state_name not in self.known_state:
            return {}
        names, values = self.known_state[state_name]
        return dict(zip(names.tolist(), values.ravel().tolist(), strict=True))


def interval_at(
    window: Window,
    index: int,
    errors: Distribution,
    costs: Costs,
    previous_mw: Floats | None = None,
    balancers: KnownState | None = None,
) -> Interval:
    """Collect what is known at `index`. Without a previous dispatch, no ramp limit applies.

    By default the balancers are in their usual state.
    """
    # Rows are copied, because a view would lead to the next row, which shows the real value.
    lower_mw, upper_mw = window.min_mw[index].copy(), window.max_mw[index].copy()
    if previous_mw is not None:
        lower_mw = np.maximum(lower_mw, previous_mw - window.ramp_mw)
        upper_mw = np.minimum(upper_mw, previous_mw + window.ramp_mw)
    offer, known_state = None, {}
    if balancing := window.balancing:
        balancers = balancers or balancing.usual_state(window.observed.lead)
        offer = balancing.offer_ahead(index, balancers, balancing.marginal_per_mwh[index])
        known_state = balancing.named(balancers.settled)
    low_mw, high_mw = window.error_range_mw
    return Interval(
        index=index,
        time=window.time[index],
        load_mw=window.total_load_forecast_mw[index],
        forecast_mw=window.forecast_mw[index].copy(),
        capacity_mw=window.capacity_mw,
        series=window.series,
        errors=errors,
        costs=costs,
        quantity=window.quantity,
        error_range_mw=(low_mw[index].copy(), high_mw[index].copy()),
        total_range_mw=window.total_error_range_mw[index],
        plant_forecast_mw=window.available_forecast_mw[index].copy(),
        renewable_mw=window.total_plant_forecast_mw[index],
        series_to_plants=window.series_to_plants,
        units=window.system.units,
        previous_mw=previous_mw,
        lower_mw=lower_mw,
        upper_mw=upper_mw,
        offer=offer,
        known_state=known_state,
        link=WindowLink(lambda: window),
    )
