"""The columns of `gen.csv` that only a commitment needs."""

import re
from collections.abc import Sequence

import numpy as np

from scenario_dispatch.common.arrays import Bools
from scenario_dispatch.data.cost_curves import Curve
from scenario_dispatch.data.system import Fleet, Units
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.rts_gmlc.heat_rates import fuel_price
from scenario_dispatch.readers.table import Table

UP, DOWN, NON_FUEL = "Min Up Time Hr", "Min Down Time Hr", "Non Fuel Start Cost $"
START_HEATS = [f"Start Heat {state} MBTU" for state in ("Cold", "Warm", "Hot")]
_QUICK = re.compile(r"\b(ct|gt|ice?|[os]cgt|combustion)\b")
# A turbine that is part of such a plant starts as slowly as the rest of it.
_SLOW = re.compile(r"\b(combined|cc|ccgt|ngcc|igcc|steam|boiler|bed)\b")


def read_fleet(
    table: Table,
    used: Bools,
    thermal: Bools,
    labels: Sequence[Sequence[str]],
    units: Units,
    curves: Sequence[Curve],
) -> Fleet:
    """`units` and `curves` are the `used` rows, and `labels` each row's type, category and fuel."""
    missing = [repr(name) for name in ("PMin MW", UP, DOWN) if not table.has(name)]
    if not any(map(table.has, (*START_HEATS, NON_FUEL))):
        missing.append(f"{START_HEATS[0]!r} or {NON_FUEL!r}")
    if missing:
        raise StudyError(
            f"{table.source}: `commitment: day-ahead` needs the columns {', '.join(missing)}. "
            "Add them, or set `commitment: none`."
        )
    slow = thermal & ~np.array([_is_quick(row) for row in labels])
    slow[used] &= units.max_mw > 0
    price, start_heat = fuel_price(table, slow), np.zeros(len(table))
    for column in START_HEATS[::-1]:  # the coldest that is given
        given = table.optional(column, np.nan, slow)
        start_heat = np.where(np.isnan(given), start_heat, given)
    start_cost = price * start_heat + table.optional(NON_FUEL, 0.0, slow)
    up, down = (np.where(slow, np.ceil(table.required(name, slow)), 1) for name in (UP, DOWN))

    corners_mw = np.array([curve.corners_mw for curve in curves])
    curve_mw = np.column_stack([units.min_mw, corners_mw, units.max_mw])
    curve_mw = np.clip(curve_mw, units.min_mw[:, None], units.max_mw[:, None])
    per_hour = np.array([c.per_hour(mw) for c, mw in zip(curves, curve_mw, strict=True)])
    return Fleet(
        fuel=np.array([next(filter(None, row[::-1]), "") for row in labels])[used],
        is_thermal=thermal[used],
        is_slow=slow[used],
        up_hours=np.maximum(up[used], 1).astype(np.int64),
        down_hours=np.maximum(down[used], 1).astype(np.int64),
        start_cost=np.where(slow, start_cost, 0.0)[used],
        curve_mw=curve_mw,
        curve_per_hour=per_hour,
        initial_hours=np.zeros(len(units.name), np.int64),
        initial_mw=np.zeros(len(units.name)),
    )


def _is_quick(labels: Sequence[str]) -> bool:
    words = re.sub(r"[\W\d_]+", " ", " ".join(labels).casefold())
    return bool(_QUICK.search(words)) and not _SLOW.search(words)
