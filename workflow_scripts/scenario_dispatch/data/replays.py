"""Days that a series plays twice to fill a leap year. The first showing gives the second away.

RTS-GMLC's wind and solar of 1-7 March repeat those of 23-29 February. A series that has no
29 February repeats the 28th.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Texts, Times
from scenario_dispatch.data.series import Series

WEEK_DAYS = 7
Replay = tuple[str, np.datetime64, np.datetime64]


@dataclass(frozen=True)
class Replays:
    """Each array has an entry for each day that repeats another."""

    quantity: Texts
    day: Times
    original: Times  # the earlier day that it repeats

    @classmethod
    def of(cls, rows: Iterable[Replay] = ()) -> "Replays":
        quantity, day, original = list(zip(*rows, strict=True)) or [()] * 3
        return cls(np.array(quantity, str), np.array(day, "M8[D]"), np.array(original, "M8[D]"))

    @classmethod
    def find(cls, output: Series, quantity: str) -> "Replays":
        return cls.of((quantity, day, original) for day, original in _repeated_days(output))

    def rows(self) -> list[Replay]:
        return list(zip(self.quantity, self.day, self.original, strict=True))

    def ahead_of(self, first_day: np.datetime64, days: int) -> "Replays":
        """Those that are still to come when a window starts, if the window holds any of them."""
        end = first_day + days
        if not ((first_day <= self.day) & (self.day < end)).any():
            return Replays.of()
        return Replays.of(row for row in self.rows() if first_day <= row[1] < end + WEEK_DAYS)

    def is_original(self, time: Times) -> Bools:
        return np.isin(time.astype("datetime64[D]"), self.original)

    def hide(
        self, values_mw: Floats, quantity: Texts, clock: Series, time: np.datetime64 | None = None
    ) -> None:
        """Set the original days to NaN. `values_mw` starts with `clock`, and `quantity` names its
        columns.

        A decision for `time` needs the latest measurements, so the last 24 hours stay. Only those
        of them are hidden that today repeats, up to 12 hours after `time`.
        """
        per_day, step = clock.per_day, np.timedelta64(clock.interval_minutes, "m")
        for name, day, original in self.rows():
            first = max(int((original - clock.first_day) // step), 0)
            stop = int((original + 1 - clock.first_day) // step)
            if time is not None:
                first_shown = len(values_mw) - per_day
                if day == time.astype("datetime64[D]"):
                    first_shown = max(first_shown, first + int((time - day) // step) + per_day // 2)
                stop = min(stop, first_shown)
            values_mw[first : max(stop, first), quantity == name] = np.nan


def _repeated_days(output: Series) -> Iterator[tuple[np.datetime64, np.datetime64]]:
    """Each day from 29 February to 7 March that equals one in the last week of February."""
    by_day = output.values_mw.reshape(output.days, output.per_day, output.values_mw.shape[1])
    days = output.first_day + np.arange(output.days)
    date = np.array([text[5:] for text in np.datetime_as_string(days, "D")])
    is_late_february = (date >= "02-23") & (date <= "02-29")

    def are_equal(one: int, other: int) -> bool:
        return np.array_equal(by_day[one], by_day[other], equal_nan=True)

    for i in np.flatnonzero((date >= "02-29") & (date <= "03-07")).tolist():
        for k in range(max(i - WEEK_DAYS, 1), i):
            # A profile that is the same every day is no replay.
            if is_late_february[k] and are_equal(i, k) and not are_equal(k, k - 1):
                yield days[i], days[k]
