"""Closed forms of the copper plate's second stage, when balancers take part in it.

The second stage must supply a residual, which is the load less the first stage's output. It takes
the offered steps and the wind in the order of their prices. Below all steps there is excess, and
above them unserved load. So its cost is convex and piecewise linear in the residual.
"""

from functools import cached_property

import numpy as np

from scenario_dispatch.common.arrays import Floats, Ints
from scenario_dispatch.common.sorted_rows import SortedRows
from scenario_dispatch.data.balancer import Offer
from scenario_dispatch.data.system import Costs


class Recourse:
    """Residuals and wind are (replications, cases), and so are the results.

    A place is a position in the merit order: 0 is excess, and the last is unserved load. The
    wind has a place too. Its size differs from case to case, so `start_mw` leaves it out.
    """

    def __init__(self, offer: Offer, costs: Costs) -> None:
        self.offer = offer
        self._costs = costs
        self._width_mw = offer.upper_mw - offer.lower_mw
        count, places = len(offer.lower_mw), offer.steps + 3
        self._first_of_row = places * np.arange(count)[:, None]

        # Before they are sorted, the entries are excess, wind, the steps and unserved load. So the
        # wind goes before a step of equal price.
        prices = self._entries(-costs.excess, costs.wind - costs.spill, offer.price_per_mwh)
        prices = np.minimum(np.maximum(prices, -costs.excess), costs.loss_of_load)
        order = prices.argsort(axis=1, kind="stable")
        self.wind_place = (order == 1).argmax(axis=1, keepdims=True)
        self._order = order + self._first_of_row
        self.price_per_mwh = prices.take(self._order)  # (replications, places)

        # The residual at which each place starts. Excess has no start, so it is given its end.
        width_mw = self._entries(offer.lower_mw.sum(axis=1), 0.0, self._width_mw).take(self._order)
        self.start_mw = np.empty((count, places))
        self.start_mw[:, 0] = width_mw[:, 0]
        width_mw[:, :-1].cumsum(axis=1, out=self.start_mw[:, 1:])

    def at(self, by_place: Floats, place: Ints) -> Floats:
        """Look up each replication's own values, (replications, places), at those places."""
        return by_place.take(place + self._first_of_row)

    def place(self, residual_mw: Floats, wind_mw: Floats) -> Ints:
        """Return the place that would supply one more MW."""
        with_all_wind = self._place_without_wind(residual_mw - wind_mw)
        with_no_wind = self._place_without_wind(residual_mw)
        return np.asarray(np.minimum(np.maximum(self.wind_place, with_all_wind), with_no_wind))

    def price(self, residual_mw: Floats, wind_mw: Floats) -> Floats:
        """Return the price of one more MW, in $/MWh."""
        return self.at(self.price_per_mwh, self.place(residual_mw, wind_mw))

    def used_wind_mw(self, residual_mw: Floats, wind_mw: Floats | float) -> Floats:
        before_wind_mw = self.at(self.start_mw, self.wind_place)
        return np.asarray(np.minimum(np.maximum(residual_mw - before_wind_mw, 0.0), wind_mw))

    def output_mw(self, needed_mw: Floats) -> Floats:
        """Share out the residual less the used wind. The result has a last axis of steps."""
        start_mw = np.empty_like(self.start_mw)
        start_mw.put(self._order, self.start_mw)
        beyond_start_mw = np.maximum(needed_mw[..., None] - start_mw[:, None, 2:-1], 0.0)
        taken_mw = np.minimum(beyond_start_mw, self._width_mw[:, None])
        return np.asarray(self.offer.lower_mw[:, None] + taken_mw)

    def cost_per_hour(
        self, residual_mw: Floats, wind_mw: Floats, cost_per_mwh: Floats | None = None
    ) -> Floats:
        """Count each step at `cost_per_mwh`, (steps,), or else at its price, bids included."""
        costs = self._costs
        if cost_per_mwh is None:
            rate_per_mwh, cost_per_mwh = self.price_per_mwh, self.offer.price_per_mwh
        else:
            rate_per_mwh = self._entries(-costs.excess, 0.0, cost_per_mwh).take(self._order)
        at_start_per_hour = np.empty_like(self.start_mw)
        at_start_per_hour[:, 0] = np.vecdot(self.offer.lower_mw, cost_per_mwh)
        width_mw = self.start_mw[:, 1:] - self.start_mw[:, :-1]
        at_start_per_hour[:, 1:] = width_mw * rate_per_mwh[:, :-1]
        at_start_per_hour.cumsum(axis=1, out=at_start_per_hour)
        # Within each place, the cost is a straight line in what is needed.
        intercept_per_hour = at_start_per_hour - rate_per_mwh * self.start_mw

        used_mw = self.used_wind_mw(residual_mw, wind_mw)
        needed_mw = residual_mw - used_mw
        place = self._place_without_wind(needed_mw)
        per_hour = self.at(intercept_per_hour, place) + self.at(rate_per_mwh, place) * needed_mw
        return np.asarray(per_hour + (costs.wind - costs.spill) * used_mw + costs.spill * wind_mw)

    def _entries(self, of_excess: Floats | float, of_wind: float, of_steps: Floats) -> Floats:
        """Put values side by side, before they are sorted. The last is the loss-of-load cost."""
        values = np.empty((len(self._width_mw), self.offer.steps + 3))
        values[:, 0] = of_excess
        values[:, 1] = of_wind
        values[:, 2:-1] = of_steps
        values[:, -1] = self._costs.loss_of_load
        return values

    def _place_without_wind(self, needed_mw: Floats) -> Ints:
        return self._starts.search(needed_mw, side="right")

    @cached_property
    def _starts(self) -> SortedRows:
        return SortedRows(self.start_mw[:, 1:])


def dispatch_if_known(
    first_stage: Offer, second_stage: Offer, costs: Costs, load_mw: Floats, wind_mw: Floats
) -> tuple[Floats, Floats]:
    """Return the first stage's total output and the price, for each case that is known for sure.

    Both stages then form one merit order.
    """
    both = Recourse(Offer.joined([first_stage, second_stage]), costs)
    output_mw = both.output_mw(load_mw - both.used_wind_mw(load_mw, wind_mw))
    return output_mw[..., : first_stage.steps].sum(axis=2), both.price(load_mw, wind_mw)
