"""Reads the columns of `gen.csv` that only unit commitment needs."""

from collections.abc import Sequence

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Ints
from scenario_dispatch.data.cost_curves import Curve
from scenario_dispatch.data.system import Fleet, Units
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.rts_gmlc.heat_rates import fuel_price_per_mmbtu
from scenario_dispatch.readers.table import Table
from scenario_dispatch.readers.unit_kinds import starts_quickly

MIN_UP_TIME = "Min Up Time Hr"
MIN_DOWN_TIME = "Min Down Time Hr"
NON_FUEL_START_COST = "Non Fuel Start Cost $"
START_HEATS = [f"Start Heat {state} MBTU" for state in ("Cold", "Warm", "Hot")]


def read_fleet(
    table: Table,
    used: Bools,
    thermal: Bools,
    labels: Sequence[Sequence[str]],
    units: Units,
    curves: Sequence[Curve],
) -> Fleet:
    """The commitment data of the `used` rows, from which `units` and `curves` were read.

    `labels` holds the type, category and fuel of every row.
    """
    _require_columns(table)
    slow = thermal & ~np.array([starts_quickly(row) for row in labels])
    slow[used] &= units.max_mw > 0
    start_cost = _start_cost(table, slow)

    corners_mw = np.array([curve.corners_mw for curve in curves])
    curve_mw = np.column_stack([units.min_mw, corners_mw, units.max_mw])
    curve_mw = np.clip(curve_mw, units.min_mw[:, None], units.max_mw[:, None])
    curve_per_hour = [curve.per_hour(mw) for curve, mw in zip(curves, curve_mw, strict=True)]
    return Fleet(
        fuel=np.array([_fuel(row) for row in labels])[used],
        is_thermal=thermal[used],
        is_slow=slow[used],
        up_hours=_whole_hours(table, MIN_UP_TIME, slow)[used],
        down_hours=_whole_hours(table, MIN_DOWN_TIME, slow)[used],
        start_cost=start_cost[used],
        curve_mw=curve_mw,
        curve_per_hour=np.array(curve_per_hour),
        initial_hours=np.zeros(len(units.name), np.int64),
        initial_mw=np.zeros(len(units.name)),
    )


def _require_columns(table: Table) -> None:
    needed = ("PMin MW", MIN_UP_TIME, MIN_DOWN_TIME)
    missing = [repr(column) for column in needed if not table.has(column)]
    if not any(table.has(column) for column in (*START_HEATS, NON_FUEL_START_COST)):
        missing.append(f"{START_HEATS[0]!r} or {NON_FUEL_START_COST!r}")
    if missing:
        raise StudyError(
            f"{table.source}: `commitment: day-ahead` needs the columns {', '.join(missing)}. "
            "Add them, or set `commitment: none`."
        )


def _start_cost(table: Table, slow: Bools) -> Floats:
    """The cost of the coldest start that each slow unit gives, and 0 for the other rows."""
    price_per_mmbtu = fuel_price_per_mmbtu(table, slow)
    start_mmbtu = np.zeros(len(table))
    for column in reversed(START_HEATS):
        given_mmbtu = table.optional(column, np.nan, slow)
        start_mmbtu = np.where(np.isnan(given_mmbtu), start_mmbtu, given_mmbtu)
    cost = price_per_mmbtu * start_mmbtu + table.optional(NON_FUEL_START_COST, 0.0, slow)
    return np.where(slow, cost, 0.0)


def _whole_hours(table: Table, column: str, slow: Bools) -> Ints:
    """A minimum time, rounded up to at least one hour. Rows that are not slow get one hour."""
    hours = np.where(slow, np.ceil(table.required(column, slow)), 1)
    return np.asarray(np.maximum(hours, 1), np.int64)


def _fuel(labels: Sequence[str]) -> str:
    """The fuel if it is given, or else the category, or else the type."""
    return next((label for label in reversed(labels) if label), "")
