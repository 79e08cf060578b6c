"""Notes what is odd about a metered series, for the report and `data_quality.csv`."""

from collections.abc import Iterator

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.reading_notes import Note
from scenario_dispatch.readers.masks import runs_of_true
from scenario_dispatch.readers.metered.timeline import Timeline

# A meter counts as frozen if it repeats one value for at least this long and this many rows.
FROZEN_MINUTES = 60
FROZEN_ROWS = 4
SPIKE_FACTOR = 10  # a spike jumps by this many times the mean change, and then jumps back


def clipping_notes(
    timeline: Timeline, values_mw: Floats, capacity_mw: float | None
) -> Iterator[Note]:
    """The stretches that lie below zero or above the capacity, before they are clipped."""
    for start, stop in runs_of_true(values_mw < 0):
        yield timeline.note("clipped to zero", start, stop, values_mw[start:stop].min())
    if capacity_mw:
        for start, stop in runs_of_true(values_mw > capacity_mw):
            yield timeline.note("clipped to capacity", start, stop, values_mw[start:stop].max())


def frozen_notes(
    timeline: Timeline, values_mw: Floats, capacity_mw: float | None
) -> Iterator[Note]:
    """The stretches over which the value does not change at all."""
    is_unchanged = np.diff(values_mw) == 0
    if capacity_mw:
        # It is natural for output to stay within 1% of zero or of the capacity.
        is_unchanged &= np.abs(values_mw[1:] / capacity_mw - 0.5) < 0.49
    min_slots = max(
        FROZEN_MINUTES // timeline.slot_minutes, FROZEN_ROWS * int(timeline.slots_covered.max())
    )
    # A run of n equal values has n - 1 changes of zero.
    for start, stop in runs_of_true(is_unchanged, min_slots - 1):
        yield timeline.note("frozen", start, stop + 1, values_mw[start])


def spike_notes(timeline: Timeline, values_mw: Floats) -> Iterator[Note]:
    """The single values that lie far above or far below both their neighbours."""
    change_mw = np.diff(values_mw)
    is_known = np.isfinite(change_mw)
    if not is_known.any():
        return
    threshold_mw = SPIKE_FACTOR * np.abs(change_mw[is_known]).mean()
    before_mw, after_mw = change_mw[:-1], change_mw[1:]
    reverses = before_mw * after_mw < 0
    is_spike = reverses & (np.abs(before_mw) > threshold_mw) & (np.abs(after_mw) > threshold_mw)
    for slot in (np.flatnonzero(is_spike) + 1).tolist():
        yield timeline.note("spike", slot, slot + 1, values_mw[slot])


def spring_hour_notes(timeline: Timeline) -> Iterator[Note]:
    """The rows that were dropped because they lie in the hour that clocks skip."""
    for part in timeline.parts:
        for line, seconds in part.dropped:
            start = np.datetime64(seconds // 60, "m")
            where = f"{part.source}, row {line}"
            yield Note("spring hour dropped", start, timeline.slot_minutes, np.nan, where)
