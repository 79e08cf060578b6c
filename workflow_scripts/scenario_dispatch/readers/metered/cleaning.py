"""Makes a regular series from metered readings, and notes all that it alters or finds odd."""

from collections.abc import Sequence

import numpy as np

from scenario_dispatch.common.arrays import Bools
from scenario_dispatch.common.words import counted
from scenario_dispatch.data.reading_notes import HowRead, Notes
from scenario_dispatch.data.series import Series
from scenario_dispatch.readers.metered import oddities
from scenario_dispatch.readers.metered.clock import Readings
from scenario_dispatch.readers.metered.faults import faults_by_day, find_faults
from scenario_dispatch.readers.metered.gaps import MAX_HELD_MINUTES, fill_gaps
from scenario_dispatch.readers.metered.limits import Limits
from scenario_dispatch.readers.metered.slots import fill_slots
from scenario_dispatch.readers.metered.timeline import Timeline


class Meter:
    """The readings of one quantity, from all its files.

    `capacity_mw` is None for load. A gap of up to `held_minutes` is filled with the value before
    it. A value outside the `limits` is a fault; by default they follow from the capacity.
    Any other value is clipped to lie between `least_mw` and the capacity.
    """

    def __init__(
        self,
        parts: Sequence[Readings],
        interval_minutes: int,
        capacity_mw: float | None,
        held_minutes: int = MAX_HELD_MINUTES,
        limits: Limits | None = None,
        least_mw: float = 0.0,
    ) -> None:
        self.timeline = Timeline(parts, interval_minutes)
        self._capacity_mw = capacity_mw
        self._held_minutes = held_minutes
        self._least_mw = least_mw
        if limits is not None:
            self._limits = limits
        elif capacity_mw is None:
            self._limits = Limits.of_load(self.timeline.values_mw)
        else:
            self._limits = Limits.of_output(capacity_mw)

    def series(self) -> tuple[Series, Bools]:
        """The series at the study's interval, and which intervals contain a filled-in value."""
        timeline = self.timeline
        faults = find_faults(timeline, self._limits)
        slots = fill_slots(timeline, faults)
        clipped_mw = np.clip(slots.values_mw, self._least_mw, self._capacity_mw)
        gaps = fill_gaps(timeline, clipped_mw, slots.is_faulty, self._held_minutes)

        notes = list(slots.notes)
        notes += oddities.clipping_notes(timeline, slots.values_mw, self._capacity_mw)
        notes += oddities.frozen_notes(timeline, clipped_mw, self._capacity_mw)
        notes += oddities.spike_notes(timeline, clipped_mw)
        notes += oddities.spring_hour_notes(timeline)
        notes += gaps.notes
        notes.sort(key=lambda note: note.start)

        slots_per_interval = timeline.interval_minutes // timeline.slot_minutes
        series = Series(
            first_day=timeline.first_day,
            interval_minutes=timeline.interval_minutes,
            values_mw=gaps.values_mw.reshape(-1, slots_per_interval, 1).mean(axis=1),
            faults=faults_by_day(timeline, faults),
            gaps=gaps.remaining,
            notes=Notes.of(notes),
            how=_how_read(timeline),
        )
        is_filled_in = gaps.is_held | slots.is_uncertain
        return series, np.asarray(is_filled_in.reshape(-1, slots_per_interval).any(axis=1))


def _how_read(timeline: Timeline) -> HowRead:
    """The choices made in reading each part, and a summary of the values that were found."""
    parts = timeline.parts
    value_count = sum(len(np.unique(part.lines[np.isfinite(part.values)])) for part in parts)
    steps = dict.fromkeys(str(part.step_minutes) for part in parts if part.step_minutes)
    last_day = timeline.first_day + timeline.days - 1
    summary = (
        f"{value_count:,}, one every {' or '.join(steps)} minutes, "
        f"{timeline.first_day} to {last_day}"
    )
    table_count = len({part.source for part in parts})

    rows = [row for part in parts for row in part.how]
    rows.append(("values", summary, counted(table_count, "table")))
    return HowRead.of(rows)
