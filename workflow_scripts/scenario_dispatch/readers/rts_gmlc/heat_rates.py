"""Reads the fuel prices and heat-rate curves in `gen.csv`. Btu/kWh ÷ 1,000 is MMBtu/MWh."""

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats
from scenario_dispatch.data.cost_curves import Curve, through_points
from scenario_dispatch.readers.masks import first_true
from scenario_dispatch.readers.table import Table

FUEL_PRICE = "Fuel Price $/MMBTU"
POSSIBLE_BTU_PER_KWH = (1e3, 1e5)


def fuel_price_per_mmbtu(table: Table, thermal: Bools) -> Floats:
    """The fuel price of the `thermal` rows, and 0 for the others."""
    if not thermal.any():
        return np.zeros(len(table))
    return np.where(thermal, table.required(FUEL_PRICE, thermal), 0.0)


class HeatRates:
    """The heat-rate curves of the rows that burn fuel.

    Each point of a curve has an output in per unit of the capacity, and a heat input, which is
    the average heat rate in Btu/kWh times that output. Short curves repeat their last point.
    """

    def __init__(self, table: Table, burns_fuel: Bools) -> None:
        self._first_btu_per_kwh = np.zeros(len(table))
        if burns_fuel.any():
            self._first_btu_per_kwh = table.required("HR_avg_0", burns_fuel)
        has_curves = burns_fuel.any() and table.has("Output_pct_1")
        output_pu = (
            table.required("Output_pct_0", burns_fuel) if has_curves else np.ones(len(table))
        )
        # Both lists have an entry for each point, which has a value for each row.
        self._output_pu = [output_pu]
        self._heat_input = [self._first_btu_per_kwh * output_pu]
        if has_curves:
            self._read_further_points(table, burns_fuel)

    def _read_further_points(self, table: Table, burns_fuel: Bools) -> None:
        has_ended = ~burns_fuel
        point = 1
        while table.has(column := f"Output_pct_{point}"):
            previous_pu = self._output_pu[-1]
            heat_input = self._heat_input[-1]
            # Files pad short curves with NA, empty cells or zeros.
            output_pu = table.optional(column, 0.0, burns_fuel)
            has_point = burns_fuel & (output_pu > 0)
            is_out_of_order = has_point & (has_ended | (output_pu < previous_pu))
            if is_out_of_order.any():
                raise table.error(
                    first_true(is_out_of_order),
                    f"'{column}' follows a missing or higher point of the heat-rate curve. "
                    "Give the points in rising order, and leave none out.",
                )
            if has_point.any():
                incremental = table.required(f"HR_incr_{point}", has_point)
                added_heat = incremental * (output_pu - previous_pu)
                heat_input = np.where(has_point, heat_input + added_heat, heat_input)
            else:
                incremental = table.optional(f"HR_incr_{point}", 0.0, burns_fuel)
            lacks_output = burns_fuel & ~has_point & (incremental > 0) & (previous_pu < 1)
            if lacks_output.any():
                raise table.error(
                    first_true(lacks_output),
                    f"'{column}' is missing, though its heat rate is given. Add it.",
                )
            self._output_pu.append(np.where(has_point, output_pu, previous_pu))
            self._heat_input.append(heat_input)
            has_ended = has_ended | ~has_point
            point += 1

    @property
    def last_output_pu(self) -> Floats:
        return self._output_pu[-1]

    def segments(self) -> tuple[Floats, Floats]:
        """Where each segment starts, and its incremental heat rate. Both are (segments, rows).

        The first runs from no output to the first point.
        """
        btu_per_kwh = [self._first_btu_per_kwh]
        widths_pu, rises = np.diff(self._output_pu, axis=0), np.diff(self._heat_input, axis=0)
        for width_pu, rise in zip(widths_pu, rises, strict=True):
            before = btu_per_kwh[-1].copy()  # a repeated point keeps the rate before it
            btu_per_kwh.append(np.divide(rise, width_pu, out=before, where=width_pu > 0))
        start_pu = [np.zeros_like(self._first_btu_per_kwh), *self._output_pu[:-1]]
        return np.array(start_pu), np.array(btu_per_kwh)

    def average_btu_per_kwh(self) -> Floats:
        """Each row's average heat rate at the last point of its curve."""
        output_pu = self._output_pu[-1]
        fallback = self._first_btu_per_kwh.copy()
        return np.divide(self._heat_input[-1], output_pu, out=fallback, where=output_pu > 0)

    def cost_curve(
        self, row: int, max_mw: float, price_per_mmbtu: float, average_per_mwh: float
    ) -> Curve:
        """One row's cost curve. `average_per_mwh` is its cost at full output, with variable O&M."""
        points_pu = np.array([point[row] for point in self._output_pu])
        heat_inputs = np.array([point[row] for point in self._heat_input])
        if points_pu[-1] > 0:
            average_btu_per_kwh = heat_inputs[-1] / points_pu[-1]
        else:
            average_btu_per_kwh = self._first_btu_per_kwh[row]

        def per_hour(output_mw: Floats) -> Floats:
            at_average_cost = output_mw * average_per_mwh
            if not (price_per_mmbtu > 0 and max_mw > 0):
                return at_average_cost
            output_pu = output_mw / max_mw
            heat_input = _heat_input_at(output_pu, points_pu, heat_inputs)
            extra_heat = heat_input - output_pu * average_btu_per_kwh
            return np.asarray(at_average_cost + price_per_mmbtu * extra_heat * max_mw / 1000)

        return Curve(per_hour, np.nan_to_num(points_pu * max_mw))


def _heat_input_at(output_pu: Floats, points_pu: Floats, heat_inputs: Floats) -> Floats:
    """Interpolate a curve, and extend its end segments. One point means a constant heat rate.

    Below the first point, the heat rate is never better than at that point.
    """
    points_pu, distinct = np.unique(points_pu, return_index=True)
    at_first_rate = output_pu * heat_inputs[0] / max(points_pu[0], 1e-12)
    if len(points_pu) == 1:
        return np.asarray(at_first_rate)
    on_curve = through_points(points_pu, heat_inputs[distinct], output_pu)
    is_below_curve = output_pu < points_pu[0] - 1e-6
    return np.where(is_below_curve, np.maximum(on_curve, at_first_rate), on_curve)
