"""Turning a table's date columns into times, and its rows into days."""

from collections.abc import Callable

import numpy as np

from scenario_dispatch.common.arrays import Floats, Ints, Texts, Times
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


def calendar(table: Table, columns: tuple[str, ...], values: Floats) -> tuple[Times, Ints]:
    """Each row's day, and the whole numbers in the `columns` after Year, Month and Day."""
    for name, column in zip(columns, values.T, strict=True):
        low, high = _RANGES[name]
        for row in np.flatnonzero(~((column >= low) & (column <= high) & (column % 1 == 0)))[:1]:
            raise table.error(
                int(row),
                f"'{name}' is {table.texts(name)[row][:40]!r}. "
                f"Give a whole number from {low} to {high}, or delete the row.",
            )
    whole = values.astype(np.int64)
    month = ((whole[:, 0] - 1970) * 12 + whole[:, 1] - 1).astype("datetime64[M]")
    day = month.astype("datetime64[D]") + (whole[:, 2] - 1)
    for row in np.flatnonzero(day >= month + 1)[:1]:
        raise table.error(int(row), f"{month[row]} has no day {whole[row, 2]}. Correct the date.")
    return day, whole[:, 3:]


def first_of_each_day(days: int, day: Ints, describe: Callable[[int], str]) -> Texts:
    """One message a day, `describe(i)` for the first `i` that `day` puts on it, else ""."""
    messages = [""] * days
    for index, first in zip(*np.unique(day, return_index=True), strict=True):
        messages[index] = describe(int(first))
    return np.array(messages, dtype=str)
