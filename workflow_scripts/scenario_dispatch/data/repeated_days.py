"""Days that a series repeats to fill a leap year. The original would give the copy away.

RTS-GMLC's wind and solar of 1-7 March repeat those of 23-29 February. A series that has no
29 February repeats the 28th.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Texts, Times
from scenario_dispatch.data.series import Series

WEEK_DAYS = 7


class RepeatedDay(NamedTuple):
    quantity: str
    day: np.datetime64
    original: np.datetime64  # the earlier day that it repeats


@dataclass(frozen=True)
class RepeatedDays:
    """The fields of `RepeatedDay` as arrays, which can be saved."""

    quantity: Texts
    day: Times
    original: Times

    @classmethod
    def of(cls, rows: Iterable[tuple[str, np.datetime64, np.datetime64]] = ()) -> "RepeatedDays":
        days = [RepeatedDay(*row) for row in rows]
        return cls(
            quantity=np.array([one.quantity for one in days], str),
            day=np.array([one.day for one in days], "datetime64[D]"),
            original=np.array([one.original for one in days], "datetime64[D]"),
        )

    @classmethod
    def find(cls, output: Series, quantity: str) -> "RepeatedDays":
        return cls.of((quantity, day, original) for day, original in _repeats_in(output))

    def rows(self) -> list[RepeatedDay]:
        rows = zip(self.quantity, self.day, self.original, strict=True)
        return [RepeatedDay(*row) for row in rows]

    def ahead_of(self, first_day: np.datetime64, days: int) -> "RepeatedDays":
        """Keep those that are still to come when a window starts, if it holds any of them."""
        end = first_day + days
        if not ((first_day <= self.day) & (self.day < end)).any():
            return RepeatedDays.of()
        return RepeatedDays.of(one for one in self.rows() if first_day <= one.day < end + WEEK_DAYS)

    def is_original(self, time: Times) -> Bools:
        return np.isin(time.astype("datetime64[D]"), self.original)

    def hide(
        self, values_mw: Floats, quantity: Texts, clock: Series, time: np.datetime64 | None = None
    ) -> None:
        """Set the original days in `values_mw` to NaN.

        Its rows start where `clock` does, and `quantity` names its columns. A decision for `time`
        needs the latest measurements, so the last 24 hours stay. Of those, only what today repeats
        is hidden, up to 12 hours after `time`.
        """
        per_day = clock.per_day
        step = np.timedelta64(clock.interval_minutes, "m")
        for repeated in self.rows():
            first = max(int((repeated.original - clock.first_day) // step), 0)
            stop = int((repeated.original + 1 - clock.first_day) // step)
            if time is not None:
                first_shown = len(values_mw) - per_day
                if repeated.day == time.astype("datetime64[D]"):
                    same_time = first + int((time - repeated.day) // step)
                    first_shown = max(first_shown, same_time + per_day // 2)
                stop = min(stop, first_shown)
            values_mw[first : max(stop, first), quantity == repeated.quantity] = np.nan


def _repeats_in(output: Series) -> Iterator[tuple[np.datetime64, np.datetime64]]:
    """Yield each day from 29 February to 7 March with the day of late February that it equals."""
    by_day = output.values_mw.reshape(output.days, output.per_day, output.values_mw.shape[1])
    days = output.first_day + np.arange(output.days)
    date = np.array([text[5:] for text in np.datetime_as_string(days, "D")])
    is_late_february = (date >= "02-23") & (date <= "02-29")

    def are_equal(one: int, other: int) -> bool:
        return np.array_equal(by_day[one], by_day[other], equal_nan=True)

    for day in np.flatnonzero((date >= "02-29") & (date <= "03-07")).tolist():
        for earlier in range(max(day - WEEK_DAYS, 1), day):
            is_copy = is_late_february[earlier] and are_equal(day, earlier)
            # A profile that is the same on every day gives nothing away.
            if is_copy and not are_equal(earlier, earlier - 1):
                yield days[day], days[earlier]
