"""The fuel prices and heat-rate curves of `gen.csv`. BTU/kWh ÷ 1,000 is MMBTU/MWh."""

import numpy as np

from scenario_dispatch.arrays import Bools, Floats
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
