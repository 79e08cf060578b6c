"""Reads a table's columns Year, Month and Day, and groups messages about rows by their day."""

from collections.abc import Callable

import numpy as np

from scenario_dispatch.common.arrays import Floats, Ints, Texts, Times
from scenario_dispatch.readers.masks import first_true
from scenario_dispatch.readers.table import Table

DATE_COLUMNS = ("Year", "Month", "Day")
_RANGES = {
    "Year": (1900, 2200),
    "Month": (1, 12),
    "Day": (1, 31),
    "Hour": (0, 23),
    "Minute": (0, 59),
    "Period": (1, 1440),
}


def checked_dates(table: Table, columns: tuple[str, ...], values: Floats) -> tuple[Times, Ints]:
    """Each row's date, and its whole numbers in any further columns, such as Hour and Minute.

    `values` holds the table's numbers in `columns`, which start with Year, Month and Day.
    """
    for name, column in zip(columns, values.T, strict=True):
        low, high = _RANGES[name]
        is_valid = (column >= low) & (column <= high) & (column % 1 == 0)
        if not is_valid.all():
            row = first_true(~is_valid)
            raise table.error(
                row,
                f"'{name}' is {table.texts(name)[row][:40]!r}. "
                f"Give a whole number from {low} to {high}, or delete the row.",
            )
    whole = values.astype(np.int64)
    year, month_of_year, day_of_month = whole[:, :3].T
    month = ((year - 1970) * 12 + month_of_year - 1).astype("datetime64[M]")
    date = month.astype("datetime64[D]") + (day_of_month - 1)
    is_past_month_end = date >= month + 1
    if is_past_month_end.any():
        row = first_true(is_past_month_end)
        raise table.error(row, f"{month[row]} has no day {day_of_month[row]}. Correct the date.")
    return date, whole[:, 3:]


def first_message_of_each_day(
    days: int, day_of_problem: Ints, describe: Callable[[int], str]
) -> Texts:
    """For each day, `describe(i)` of the first problem `i` on that day, or "" if it has none."""
    messages = [""] * days
    problem_days, first_problems = np.unique(day_of_problem, return_index=True)
    for day, problem in zip(problem_days.tolist(), first_problems.tolist(), strict=True):
        messages[day] = describe(problem)
    return np.array(messages, dtype=str)


def most_common(values: Ints) -> int:
    """The most frequent value, such as the usual step between times. Of several, the smallest."""
    distinct, counts = np.unique(values, return_counts=True)
    return int(distinct[counts.argmax()])
