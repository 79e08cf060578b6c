"""Reads the columns of `gen.csv` that only unit commitment needs."""

from collections.abc import Sequence

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Ints
from scenario_dispatch.data.cost_curves import Curve, costs_at_limits
from scenario_dispatch.data.system import Fleet, Units
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.masks import first_true
from scenario_dispatch.readers.rts_gmlc.heat_rates import fuel_price_per_mmbtu
from scenario_dispatch.readers.table import BLANKS, Table
from scenario_dispatch.readers.text import clean_name, normalised
from scenario_dispatch.readers.unit_kinds import LONGEST_QUICK_HOURS, MOST_HOURS, starts_quickly

MIN_UP_TIME = "Min Up Time Hr"
MIN_DOWN_TIME = "Min Down Time Hr"
MUST_RUN = "Must Run"
NON_FUEL_START_COST = "Non Fuel Start Cost $"
STOP_COST = "Non Fuel Shutdown Cost $"
START_HEATS = [f"Start Heat {state} MBTU" for state in ("Hot", "Warm", "Cold")]
START_TIMES = [f"Start Time {state} Hr" for state in ("Hot", "Warm", "Cold")]
_YES = {"1", "true", "yes", "y"}
_NO = {"0", "false", "no", "n", *BLANKS}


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
    can_run = thermal.copy()
    can_run[used] &= units.max_mw > 0
    must_run = _must_run(table, can_run)
    times = [table.optional(column, 0.0, can_run) for column in (MIN_UP_TIME, MIN_DOWN_TIME)]
    is_quick = np.array([starts_quickly(row) for row in labels])
    slow = can_run & (~is_quick | must_run | (np.maximum(*times) > LONGEST_QUICK_HOURS))

    down_hours = _whole_hours(table, MIN_DOWN_TIME, slow)
    start_mmbtu, start_after_hours = _starts(table, slow, down_hours)
    other_cost = np.where(slow, table.optional(NON_FUEL_START_COST, 0.0, slow), 0.0)
    start_cost = fuel_price_per_mmbtu(table, slow)[:, None] * start_mmbtu + other_cost[:, None]
    least_per_hour, most_per_hour = costs_at_limits(units, curves)
    return Fleet(
        fuel=np.array([fuel_of(row) for row in labels])[used],
        is_thermal=thermal[used],
        is_slow=slow[used],
        must_run=must_run[used],
        up_hours=_whole_hours(table, MIN_UP_TIME, slow)[used],
        down_hours=down_hours[used],
        start_cost=start_cost[used],
        start_mmbtu=start_mmbtu[used],
        start_after_hours=start_after_hours[used],
        stop_cost=np.where(slow, table.optional(STOP_COST, 0.0, slow), 0.0)[used],
        edge_mw=np.full(len(units.name), np.inf),
        least_per_hour=least_per_hour,
        most_per_hour=most_per_hour,
        initial_hours=np.zeros(len(units.name), np.int64),
        initial_mw=np.full(len(units.name), np.nan),
    )


def _require_columns(table: Table) -> None:
    needed = ("PMin MW", MIN_UP_TIME, MIN_DOWN_TIME)
    missing = [repr(column) for column in needed if not table.has(column)]
    if not any(table.has(column) for column in (*START_HEATS, NON_FUEL_START_COST)):
        missing.append(f"{START_HEATS[-1]!r} or {NON_FUEL_START_COST!r}")
    if missing:
        raise StudyError(
            f"{table.source}: a commitment needs the columns {', '.join(missing)}. Add them, or "
            "run without one: `commitment: none` and `decision: dispatch`."
        )


def _must_run(table: Table, thermal: Bools) -> Bools:
    texts = table.texts(MUST_RUN)
    words = np.array([normalised(clean_name(text)) for text in texts])
    is_unknown = thermal & ~np.isin(words, [*_YES, *_NO])
    if is_unknown.any():
        row = first_true(is_unknown)
        raise table.error(row, f"'{MUST_RUN}' is {texts[row][:40]!r}. Give true or false.")
    return np.asarray(thermal & np.isin(words, list(_YES)))


def _starts(table: Table, slow: Bools, down_hours: Ints) -> tuple[Floats, Ints]:
    """The heat of each row's hot, warm and cold start, and the hours off from which each applies.

    A start needs both its heat and its time. If none has both, every start takes the coldest heat.
    """
    heats_mmbtu = np.column_stack([table.optional(name, np.nan, slow) for name in START_HEATS])
    times = np.column_stack([table.optional(name, np.nan, slow) for name in START_TIMES])
    start_mmbtu, after_hours = np.zeros(times.shape), np.zeros(times.shape, np.int64)
    for row in np.flatnonzero(slow).tolist():
        has_heat = ~np.isnan(heats_mmbtu[row])
        is_given = has_heat & ~np.isnan(times[row])
        hours = np.ceil(np.clip(times[row, is_given], down_hours[row], MOST_HOURS))
        # Of two starts with the same time, the colder counts.
        heat_by_hours = dict(zip(hours.tolist(), heats_mmbtu[row, is_given].tolist(), strict=True))
        heats = list(heat_by_hours.values()) or [0.0, *heats_mmbtu[row, has_heat]][-1:]
        if (np.diff(hours) < 0).any() or (np.diff(heats) < 0).any():
            raise table.error(
                row,
                "its 'Start Time' or its 'Start Heat' falls from hot to cold. A colder start comes "
                "after more hours off, and takes more heat. Correct them.",
            )
        repeated = (0, len(START_HEATS) - len(heats))
        start_mmbtu[row] = np.pad(heats, repeated, "edge")
        after_hours[row] = np.pad([0, *list(heat_by_hours)[1:]], repeated, "edge")
    return start_mmbtu, after_hours


def _whole_hours(table: Table, column: str, slow: Bools) -> Ints:
    """A minimum time, rounded up to at least one hour. Rows that are not slow get one hour."""
    hours = np.where(slow, np.ceil(table.required(column, slow)), 1)
    return np.asarray(np.clip(hours, 1, MOST_HOURS), np.int64)


def fuel_of(labels: Sequence[str]) -> str:
    """The fuel if it is given, or else the category, or else the type."""
    return next((label for label in reversed(labels) if label), "")
