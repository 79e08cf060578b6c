"""Joins the readings of all files, and gives each row its place on one regular time axis."""

import logging
import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Ints
from scenario_dispatch.data.reading_notes import Note
from scenario_dispatch.data.series import MAX_DAYS, MINUTES_PER_DAY, intervals_per_step
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.metered.clock import Readings, format_time

log = logging.getLogger(__name__)
MAX_EARLY_SECONDS = 30  # a timestamp of 04:59:58 means 05:00


class Timeline:
    """The rows of all `parts`, one after another. Its arrays have an entry for each row.

    The time axis covers whole days, and is divided into slots of equal length. Each part may have
    its own step, as when an operator changes from hours to quarter hours. So a slot is the longest
    time that divides all steps, and a row may cover several slots.
    """

    def __init__(self, parts: Sequence[Readings], interval_minutes: int) -> None:
        self.parts = parts
        self.interval_minutes = interval_minutes
        self.part_of_row: Ints = np.repeat(np.arange(len(parts)), [len(p.lines) for p in parts])
        self.lines: Ints = np.concatenate([part.lines for part in parts])
        self.seconds: Ints = np.concatenate([part.seconds for part in parts])
        self.values_mw: Floats = np.concatenate([part.values * part.to_mw for part in parts])
        self.is_ambiguous: Bools = np.concatenate([part.is_ambiguous for part in parts])
        if not np.isfinite(self.values_mw).any() or not any(part.step_seconds for part in parts):
            raise StudyError(f"{parts[0].source}: has no series of numbers. Check the column.")

        step_minutes = np.array([part.step_minutes for part in parts])
        part_is_coarse = _too_coarse(parts, step_minutes, interval_minutes)
        # Rows whose step does not divide the study's interval are left out, and so make a gap.
        self.is_too_coarse: Bools = part_is_coarse[self.part_of_row]
        step_minutes[part_is_coarse] = 0
        self.slot_minutes = math.gcd(*step_minutes.tolist())
        self.slots_per_day = MINUTES_PER_DAY // self.slot_minutes

        row_minutes = np.maximum(step_minutes, self.slot_minutes)[self.part_of_row]
        self.slots_covered: Ints = row_minutes // self.slot_minutes
        slot_since_1970 = self._steps_since_1970(row_minutes) * self.slots_covered
        self._warn_if_moved(self.seconds - slot_since_1970 * 60 * self.slot_minutes)

        first_day = int(slot_since_1970.min()) // self.slots_per_day
        last_day = int(slot_since_1970.max()) // self.slots_per_day
        self.first_day = np.datetime64(first_day, "D")
        self.days = last_day - first_day + 1
        self.slot_count = self.days * self.slots_per_day
        self.slot: Ints = slot_since_1970 - first_day * self.slots_per_day  # the first it covers
        self._require_limited_span()

    @cached_property
    def rows_with_value(self) -> Ints:
        """The rows that are not blank, in the order of time."""
        rows = np.flatnonzero(np.isfinite(self.values_mw))
        return rows[self.seconds[rows].argsort(kind="stable")]

    @cached_property
    def conflicts(self) -> tuple[Ints, Ints]:
        """The first and the second row of each pair that gives two values for one time."""
        first, second = self.rows_with_value[:-1], self.rows_with_value[1:]
        is_same_time = self.seconds[first] == self.seconds[second]
        is_same_value = np.isclose(self.values_mw[first], self.values_mw[second], rtol=1e-6, atol=0)
        is_conflict = is_same_time & ~is_same_value
        return first[is_conflict], second[is_conflict]

    def time_of(self, slot: int) -> np.datetime64:
        return np.datetime64(self.first_day + np.timedelta64(slot * self.slot_minutes, "m"))

    def row_at(self, slot: int) -> int:
        """The row in that slot. If it has none, the next row, or else the last."""
        rows, slots = self._rows_by_slot
        position = min(int(slots.searchsorted(slot)), len(rows) - 1)
        return int(rows[position])

    def part_of(self, row: int) -> Readings:
        return self.parts[int(self.part_of_row[row])]

    def where(self, row: int) -> str:
        """The file and line of a row, for messages."""
        return f"{self.part_of(row).source}, row {self.lines[row]}"

    def note(self, kind: str, start: int, stop: int, value_mw: float = np.nan) -> Note:
        """A note about the slots from `start` up to `stop`."""
        minutes = (stop - start) * self.slot_minutes
        return Note(kind, self.time_of(start), minutes, value_mw, self.where(self.row_at(start)))

    @cached_property
    def _rows_by_slot(self) -> tuple[Ints, Ints]:
        rows = self.slot.argsort(kind="stable")
        return rows, self.slot[rows]

    def _steps_since_1970(self, row_minutes: Ints) -> Ints:
        """Round each row's time down to a whole number of its own steps."""
        early_seconds = [min(part.step_seconds // 2, MAX_EARLY_SECONDS) for part in self.parts]
        seconds = self.seconds + np.array(early_seconds)[self.part_of_row]
        return np.asarray(seconds // (60 * row_minutes))

    def _warn_if_moved(self, moved_seconds: Ints) -> None:
        """Rounding moves hourly rows in UTC, for example, if the system is at UTC+5:30."""
        for i, part in enumerate(self.parts):
            own_seconds = moved_seconds[(self.part_of_row == i) & ~self.is_too_coarse]
            if part.step_seconds < 60 or not own_seconds.size:
                continue
            minutes = int(np.median(own_seconds)) // 60
            if minutes > 0:
                log.warning(
                    f"{part.source}: its intervals start {minutes} minutes after the study's, and "
                    "are moved that much earlier. Check its `time_zone` and `system.utc_offset`."
                )

    def _require_limited_span(self) -> None:
        if self.days > MAX_DAYS:
            furthest = int(np.abs(self.slot - np.median(self.slot)).argmax())
            raise StudyError(
                f"{self.where(furthest)}: is dated {format_time(self.seconds[furthest])}, so the "
                "series spans over 20 years. Correct it, or give fewer files."
            )


def _too_coarse(parts: Sequence[Readings], step_minutes: Ints, interval_minutes: int) -> Bools:
    """Which parts have a step that does not divide the interval. It is an error if all have."""
    is_too_coarse = interval_minutes % np.maximum(step_minutes, 1) != 0
    if not step_minutes[~is_too_coarse].any():
        coarsest = parts[int(step_minutes.argmax())]
        intervals_per_step(coarsest.source, coarsest.step_minutes, interval_minutes)  # raises
    return np.asarray(is_too_coarse)
