"""The fuel prices and heat-rate curves of `gen.csv`. BTU/kWh ÷ 1,000 is MMBTU/MWh."""

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats
from scenario_dispatch.data.cost_curves import Curve, through_points
from scenario_dispatch.readers.table import Table


def fuel_price(table: Table, thermal: Bools) -> Floats:
    price = np.zeros(len(table))
    if thermal.any():
        price[thermal] = table.required("Fuel Price $/MMBTU", thermal)[thermal]
    return price


class HeatRates:
    """Of the rows that `burn` fuel. At each point, (points, rows): the share of full output, and
    the heat rate times that share. A short curve repeats its end.
    """

    def __init__(self, table: Table, burns: Bools) -> None:
        self._first_rate = (
            table.required("HR_avg_0", burns) if burns.any() else np.zeros(len(table))
        )
        has_curve = burns.any() and table.has("Output_pct_1")
        share = table.required("Output_pct_0", burns) if has_curve else np.ones(len(table))
        heat, ended, point = self._first_rate * share, ~burns, 1
        self.share, self.heat = [share], [heat]
        while has_curve and table.has(column := f"Output_pct_{point}"):
            # Short curves are padded with NA, empty cells or zeros.
            next_share = table.optional(column, 0.0, burns)
            given = burns & (next_share > 0)
            for row in np.flatnonzero(given & (ended | (next_share < share)))[:1]:
                raise table.error(
                    int(row),
                    f"'{column}' follows a missing or higher point of the heat-rate curve. "
                    "Give the points in rising order, without holes.",
                )
            if given.any():
                rate = table.required(f"HR_incr_{point}", given)
                heat = np.where(given, heat + rate * (next_share - share), heat)
            else:
                rate = table.optional(f"HR_incr_{point}", 0.0, burns)
            for row in np.flatnonzero(burns & ~given & (rate > 0) & (share < 1))[:1]:
                raise table.error(int(row), f"'{column}' is missing beside its heat rate. Add it.")
            share, ended, point = np.where(given, next_share, share), ended | ~given, point + 1
            self.share.append(share)
            self.heat.append(heat)

    def average(self) -> Floats:
        """At the curve's last point."""
        share = self.share[-1]
        return np.divide(self.heat[-1], share, out=self._first_rate.copy(), where=share > 0)

    def curve(self, row: int, max_mw: float, price: float, average_per_mwh: float) -> Curve:
        """`average_per_mwh` is the unit's cost at full load, with its VOM."""
        shares, heats = (np.array([point[row] for point in of]) for of in (self.share, self.heat))
        average = heats[-1] / shares[-1] if shares[-1] > 0 else self._first_rate[row]

        def per_hour(output_mw: Floats) -> Floats:
            if not price > 0 or not max_mw > 0:
                return output_mw * average_per_mwh
            extra_heat = _heat_at(output_mw / max_mw, shares, heats) - output_mw / max_mw * average
            return np.asarray(output_mw * average_per_mwh + price * extra_heat * max_mw / 1000)

        return Curve(per_hour, np.nan_to_num(shares * max_mw))


def _heat_at(output: Floats, shares: Floats, heats: Floats) -> Floats:
    """Beyond the curve, its end segments go on. A single point is a constant heat rate.

    Below the first point, the heat rate is no better than at that point.
    """
    shares, first = np.unique(shares, return_index=True)
    at_first_rate = output * heats[0] / max(shares[0], 1e-12)
    if len(shares) == 1:
        return np.asarray(at_first_rate)
    heat = through_points(shares, heats[first], output)
    return np.where(output < shares[0] - 1e-6, np.maximum(heat, at_first_rate), heat)
