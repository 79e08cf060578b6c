"""The columns of `gen.csv` that only a commitment needs."""

import re
from collections.abc import Sequence

import numpy as np

from scenario_dispatch.arrays import Bools, Floats
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.rts_gmlc.heat_rates import HeatRates, fuel_price
from scenario_dispatch.readers.table import Table
from scenario_dispatch.system import Fleet, Units

UP, DOWN, NON_FUEL = "Min Up Time Hr", "Min Down Time Hr", "Non Fuel Start Cost $"
START_HEATS = [f"Start Heat {state} MBTU" for state in ("Cold", "Warm", "Hot")]
_QUICK = re.compile(r"\b(ct|gt|ice?|[os]cgt|combustion)\b")


def read_fleet(
    table: Table, used: Bools, thermal: Bools, labels: Sequence[Sequence[str]], units: Units
) -> Fleet:
    """`units` are the `used` rows, and `labels` each row's type, category and fuel."""
    missing = [repr(name) for name in ("PMin MW", UP, DOWN) if not table.has(name)]
    if not any(map(table.has, (*START_HEATS, NON_FUEL))):
        missing.append(f"{START_HEATS[0]!r} or {NON_FUEL!r}")
    if missing:
        raise StudyError(
            f"{table.source}: `commitment: day-ahead` needs the columns {', '.join(missing)}. "
            "Add them, or set `commitment: none`."
        )
    words = [re.sub(r"[\W\d_]+", " ", " ".join(row).casefold()) for row in labels]
    slow = thermal & ~np.array([bool(_QUICK.search(text)) for text in words])
    slow[used] &= units.max_mw > 0
    price, start_heat = fuel_price(table, slow), np.zeros(len(table))
    for column in START_HEATS[::-1]:  # the coldest that is given
        given = table.optional(column, np.nan, slow)
        start_heat = np.where(np.isnan(given), start_heat, given)
    start_cost = price * start_heat + table.optional(NON_FUEL, 0.0, slow)
    up, down = (np.where(slow, np.ceil(table.required(name, slow)), 1) for name in (UP, DOWN))

    rates = HeatRates(table, price > 0)
    shares, heats = (np.array(points).T[used] for points in (rates.share, rates.heat))
    curve_mw = np.column_stack([units.min_mw, shares * units.max_mw[:, None], units.max_mw])
    curve_mw = np.clip(np.nan_to_num(curve_mw), units.min_mw[:, None], units.max_mw[:, None])
    per_hour = curve_mw * units.cost_per_mwh[:, None]
    for g in np.flatnonzero((price > 0)[used]):
        # Where the curve departs from the average cost, which `units` has with its VOM.
        output = curve_mw[g] / units.max_mw[g]
        extra_heat = _heat_at(output, shares[g], heats[g]) - output * rates.average()[used][g]
        per_hour[g] += price[used][g] * extra_heat * units.max_mw[g] / 1000
    return Fleet(
        fuel=np.array([next(filter(None, row[::-1]), "") for row in labels])[used],
        is_thermal=thermal[used],
        is_slow=slow[used],
        up_hours=np.maximum(up[used], 1).astype(np.int64),
        down_hours=np.maximum(down[used], 1).astype(np.int64),
        start_cost=np.where(slow, start_cost, 0.0)[used],
        curve_mw=curve_mw,
        curve_per_hour=per_hour,
    )


def _heat_at(output: Floats, shares: Floats, heats: Floats) -> Floats:
    """Beyond the curve, its end segments go on. A single point is a constant heat rate."""
    shares, first = np.unique(shares, return_index=True)
    if len(shares) == 1:
        return np.asarray(output * heats[0] / max(shares[0], 1e-12))
    heats, i = heats[first], np.clip(shares.searchsorted(output), 1, len(shares) - 1)
    slope = (heats[i] - heats[i - 1]) / (shares[i] - shares[i - 1])
    return np.asarray(heats[i] + slope * (output - shares[i]))
