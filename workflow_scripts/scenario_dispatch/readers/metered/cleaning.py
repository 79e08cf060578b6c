"""From readings to a regular series. Whatever is altered, or looks odd, is noted."""

import logging
import math
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Ints
from scenario_dispatch.data.series import (
    FROM_HEADING,
    MAX_DAYS,
    MINUTES_PER_DAY,
    HowRead,
    Notes,
    Series,
    intervals_per_step,
)
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.clock import first_of_each_day
from scenario_dispatch.readers.metered.clock import Readings, moment
from scenario_dispatch.readers.metered.limits import Limits

log = logging.getLogger(__name__)
HELD_MINUTES = 60
FROZEN_MINUTES, FROZEN_STEPS = 60, 4
SPIKE_STEPS = 10  # times the mean step, both there and back
Note = tuple[str, np.datetime64, int, float, str]


class Meter:
    """One quantity's readings on a regular clock. `capacity` is None for load."""

    def __init__(
        self,
        parts: Sequence[Readings],
        interval_minutes: int,
        capacity: float | None,
        held_minutes: int = HELD_MINUTES,
        limits: Limits | None = None,
    ) -> None:
        """Without `limits`, they follow from the capacity."""
        self._held_minutes = held_minutes
        self._parts, self._minutes, self._capacity = parts, interval_minutes, capacity
        self._part = np.repeat(np.arange(len(parts)), [len(part.lines) for part in parts])
        self._values = np.concatenate([part.values * part.to_mw for part in parts])
        self._lines, self._seconds, self._twice = (
            np.concatenate([getattr(part, name) for part in parts])
            for name in ("lines", "seconds", "twice")
        )
        if not np.isfinite(self._values).any() or not any(part.step_seconds for part in parts):
            raise StudyError(f"{parts[0].source}: has no series of numbers. Check the column.")
        self._limits = limits or (
            Limits.of_load(self._values) if capacity is None else Limits.of_output(capacity)
        )
        # Each part may have its own step, as when an operator moves from hours to quarters.
        steps = np.array(
            [max(part.step_seconds // 60, 1) if part.step_seconds else 0 for part in parts]
        )
        is_coarse = interval_minutes % np.maximum(steps, 1) != 0
        if not steps[~is_coarse].any():
            intervals_per_step(
                parts[int(steps.argmax())].source, int(steps.max()), interval_minutes
            )
        self._is_coarse = is_coarse[self._part]  # such rows are left out, and make a gap
        steps = np.where(is_coarse, 0, steps)
        self._step = math.gcd(*steps.tolist())
        early = np.array([min(part.step_seconds // 2, 30) for part in parts])[self._part]
        own_step = np.maximum(steps, self._step)[self._part]
        self._span = own_step // self._step
        slot = (self._seconds + early) // (60 * own_step) * self._span
        self._warn_if_moved(self._seconds - slot * 60 * self._step)

        self._per_day = MINUTES_PER_DAY // self._step
        first_day, last_day = slot.min() // self._per_day, slot.max() // self._per_day
        self._first_day, self._days = (
            np.datetime64(int(first_day), "D"),
            int(last_day - first_day + 1),
        )
        self._slot: Ints = slot - first_day * self._per_day
        if self._days > MAX_DAYS:
            row = int(np.abs(slot - np.median(slot)).argmax())
            raise self.error(
                row,
                f"is dated {moment(self._seconds[row])}, so the series spans over 20 years. "
                "Correct it, or give fewer files.",
            )

    def _warn_if_moved(self, early_seconds: Ints) -> None:
        """As when hours of UTC meet a system whose offset has half an hour."""
        for i, part in enumerate(self._parts):
            own = early_seconds[(self._part == i) & ~self._is_coarse]
            if part.step_seconds >= 60 and own.size and (minutes := int(np.median(own)) // 60) > 0:
                log.warning(
                    f"{part.source}: its intervals start {minutes} minutes after the study's, and "
                    "are moved that much earlier. Check its `time_zone` and `system.utc_offset`."
                )

    def error(self, row: int, message: str) -> StudyError:
        return StudyError(f"{self._where(row)}: {message}")

    def peak(self) -> tuple[int, float]:
        row = int(np.nanargmax(self._values))
        return row, float(self._values[row])

    def share_above(self, limit: float) -> float:
        return float((self._values > limit).sum() / np.isfinite(self._values).sum())

    def series(self) -> tuple[Series, Bools]:
        """With the intervals that hold a value which was filled in."""
        faults = self._faults()
        values, held, notes = self._on_clock(faults)
        faulty = np.zeros(len(values), bool)
        faulty[self._slot[list(faults)]] = True
        values[faulty] = np.nan
        notes += self._clipped(values)
        values = np.clip(values, 0, self._capacity)
        notes += [*self._frozen(values), *self._spikes(values)]
        notes += [
            (
                "spring hour dropped",
                np.datetime64(seconds // 60, "m"),
                self._step,
                np.nan,
                f"{part.source}, row {line}",
            )
            for part in self._parts
            for line, seconds in part.dropped
        ]

        gaps = [""] * self._days
        for start, stop in _stretches(np.isnan(values) & ~faulty):
            is_inside = start > 0 and stop < len(values) and not faulty[start - 1]
            if is_inside and (stop - start) * self._step <= self._held_minutes:
                values[start:stop], held[start:stop] = values[start - 1], True
                notes.append(self._note("gap held", start, stop, np.nan))
                continue
            notes.append(self._note("gap", start, stop, np.nan))
            days = range(start // self._per_day, (stop - 1) // self._per_day + 1)
            gaps[days.start : days.stop] = [self._gap_message(start, stop)] * len(days)
        for day, row in self._first_coarse_rows():
            gaps[day] = gaps[day] and self._coarse_message(row)

        rows = sorted(faults, key=self._slot.__getitem__)
        by_day = first_of_each_day(
            self._days, self._slot[rows] // self._per_day, lambda i: faults[rows[i]]
        )
        if rows:
            log.warning(
                f"{faults[rows[0]]} Until then, no window or fit can use "
                f"{(by_day != '').sum()} of the days."
            )
        count = self._minutes // self._step
        means, ordered = (
            values.reshape(-1, count, 1).mean(axis=1),
            sorted(notes, key=lambda n: n[1]),
        )
        series = Series(
            self._first_day,
            self._minutes,
            means,
            by_day,
            np.array(gaps),
            Notes.of(ordered),
            self._how(),
        )
        return series, np.asarray(held.reshape(-1, count).any(axis=1))

    def _how(self) -> HowRead:
        rows = [row for part in self._parts for row in part.how]
        days = f"{self._first_day} to {self._first_day + self._days - 1}"
        steps = dict.fromkeys(max(p.step_seconds // 60, 1) for p in self._parts if p.step_seconds)
        count = sum(len(np.unique(p.lines[np.isfinite(p.values)])) for p in self._parts)
        taken = f"{count:,}, one every {' or '.join(map(str, steps))} minutes, {days}"
        tables = len({part.source for part in self._parts})
        rows.append(("values", taken, f"{tables} table{'s' * (tables > 1)}"))
        return HowRead.of(rows, heading_factor(self._parts))

    @cached_property
    def _known(self) -> Ints:
        """The rows that have a value, in the order of time."""
        rows = np.flatnonzero(np.isfinite(self._values))
        return rows[self._seconds[rows].argsort(kind="stable")]

    @cached_property
    def _clashes(self) -> tuple[Ints, Ints]:
        """Pairs of rows with one time and two values. Rounding does not count."""
        before, after = self._known[:-1], self._known[1:]
        differ = ~np.isclose(self._values[before], self._values[after], rtol=1e-6, atol=0)
        clash = (self._seconds[before] == self._seconds[after]) & differ
        return before[clash], after[clash]

    def _faults(self) -> dict[int, str]:
        """By row. A fault stops a study that uses its day."""
        causes: dict[int, str] = {}
        first, second = (rows[~self._twice[rows]] for rows in self._clashes)
        for one, other in zip(first.tolist(), second.tolist(), strict=True):
            causes[other] = (
                f"gives {self._values[other]:g} for {moment(self._seconds[other])} in standard "
                f"time, but {self._where(one)} gives {self._values[one]:g}. Delete one of the two."
            )
            if len(first) > max(len(self._known) / 10, 24):
                hint = "Most rows clash, so the files hold more than one quantity: give only one."
                raise self.error(other, f"{causes[other].rpartition('. ')[0]}. {hint}")
        starts = np.searchsorted(self._part, np.arange(len(self._parts)))
        for start, part in zip(starts, self._parts, strict=True):
            for row in np.flatnonzero(np.isin(part.lines, list(part.unreadable))).tolist():
                causes[int(start + row)] = (
                    f"{part.unreadable[part.lines[row]][:40]!r} is not a plain number. "
                    "Write it with a decimal point, no thousands mark and no unit."
                )
        as_written = np.concatenate([part.values for part in self._parts])
        for row in np.flatnonzero(self._limits.is_beyond(self._values, as_written)).tolist():
            causes[row] = self._limits.complaint(self._values[row])
        return {row: f"{self._where(row)}: {cause}" for row, cause in causes.items()}

    def _on_clock(self, faults: dict[int, str]) -> tuple[Floats, Bools, list[Note]]:
        """Rows that repeat count once, and rows that fall in one step are averaged.

        An autumn hour that is given once may be either of the two, so it counts as filled in.
        """
        rows = self._known[np.diff(self._seconds[self._known], prepend=-(2**62)) > 0]
        # Unsorted rows do not show which pass of the autumn hour they belong to.
        rows = rows[~np.isin(self._seconds[rows], self._seconds[self._clashes[1]])]
        rows = rows[~np.isin(rows, list(faults)) & ~self._is_coarse[rows]]
        span = self._span[rows]
        slots = (self._slot[rows] - span.cumsum() + span).repeat(span) + np.arange(span.sum())
        size = self._days * self._per_day
        count = np.bincount(slots, minlength=size)
        total = np.bincount(slots, self._values[rows].repeat(span), size)
        values = np.divide(total, count, out=np.full(size, np.nan), where=count > 0)

        once = np.zeros(size, bool)
        doubtful = self._slot[rows[self._twice[rows]]]
        hour = 60 // self._step
        once[
            doubtful[~np.isin(doubtful + hour, doubtful) & ~np.isin(doubtful - hour, doubtful)]
        ] = True
        notes = [self._note("autumn hour given once", a, b, np.nan) for a, b in _stretches(once)]
        if all(part.step_seconds >= 60 for part in self._parts):
            notes += [
                self._note("rows averaged", a, b, values[a]) for a, b in _stretches(count > 1)
            ]
        return values, once, notes

    def _clipped(self, values: Floats) -> list[Note]:
        above = _stretches(values > (self._capacity or np.inf))
        return [
            *(
                self._note("clipped to zero", a, b, values[a:b].min())
                for a, b in _stretches(values < 0)
            ),
            *(self._note("clipped to capacity", a, b, values[a:b].max()) for a, b in above),
        ]

    def _frozen(self, values: Floats) -> Iterator[Note]:
        """Calm and full output are steady by nature."""
        capacity = self._capacity
        lively = np.abs(values / capacity - 0.5) < 0.49 if capacity else np.isfinite(values)
        least = max(FROZEN_MINUTES // self._step, FROZEN_STEPS * int(self._span.max()))
        for start, stop in _stretches((np.diff(values) == 0) & lively[1:], least - 1):
            yield self._note("frozen", start, stop + 1, values[start])

    def _spikes(self, values: Floats) -> Iterator[Note]:
        steps = np.diff(values)
        if (known := np.abs(steps[np.isfinite(steps)])).size:
            there_and_back = np.minimum(np.abs(steps[:-1]), np.abs(steps[1:]))
            odd = (steps[:-1] * steps[1:] < 0) & (there_and_back > SPIKE_STEPS * known.mean())
            for slot in (np.flatnonzero(odd) + 1).tolist():
                yield self._note("spike", slot, slot + 1, values[slot])

    def _gap_message(self, start: int, stop: int) -> str:
        return (
            f"{self._where(self._row_at(start))}: there is no value from {self._time(start)} "
            f"to {self._time(stop)} in standard time, and only a gap of up to {HELD_MINUTES} "
            "minutes between two values is held."
        )

    def _first_coarse_rows(self) -> Iterator[tuple[int, int]]:
        """Each day that has such rows, with one of them."""
        rows = np.flatnonzero(self._is_coarse)
        days, first = np.unique(self._slot[rows] // self._per_day, return_index=True)
        return zip(days.tolist(), rows[first].tolist(), strict=True)

    def _coarse_message(self, row: int) -> str:
        """It names the nearest row at which the step changes to one that fits."""
        fine = np.flatnonzero(~self._is_coarse & np.isfinite(self._values))
        other = int(fine[np.abs(self._seconds[fine] - self._seconds[row]).argmin()])
        step, other_step = (self._parts[self._part[i]].step_seconds // 60 for i in (row, other))
        side = "before" if self._seconds[other] > self._seconds[row] else "after"
        return (
            f"{self._where(other)}: the step changes at {moment(self._seconds[other])} in standard "
            f"time. The values {side} that are {step} minutes apart, not {max(other_step, 1)}, and "
            f"the study dispatches every {self._minutes}. `interval_minutes: "
            f"{math.lcm(step, self._step)}` would do for both."
        )

    def _note(self, kind: str, start: int, stop: int, value: float) -> Note:
        minutes = (stop - start) * self._step
        return kind, self._time(start), minutes, value, self._where(self._row_at(start))

    def _time(self, slot: int) -> np.datetime64:
        return np.datetime64(self._first_day + np.timedelta64(slot * self._step, "m"))

    @cached_property
    def _by_slot(self) -> tuple[Ints, Ints]:
        order = self._slot.argsort(kind="stable")
        return order, self._slot[order]

    def _row_at(self, slot: int) -> int:
        """Or the next one, where the file has no row for it."""
        order, slots = self._by_slot
        return int(order[min(int(slots.searchsorted(slot)), len(order) - 1)])

    def _where(self, row: int) -> str:
        return f"{self._parts[self._part[row]].source}, row {self._lines[row]}"


def heading_factor(parts: Sequence[Readings]) -> float:
    is_read = any(item == "unit" and origin == FROM_HEADING for item, _, origin in parts[0].how)
    return parts[0].to_mw if is_read else 1.0


def _stretches(mask: Bools, least: int = 1) -> list[tuple[int, int]]:
    """The start and stop of each run of at least `least` True."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)
    return [(start, stop) for start, stop in edges[np.diff(edges)[:, 0] >= least].tolist()]
