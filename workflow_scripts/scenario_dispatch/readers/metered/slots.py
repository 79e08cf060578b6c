"""Turns the rows of a `Timeline` into one value for each slot."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Ints
from scenario_dispatch.data.reading_notes import Note
from scenario_dispatch.readers.masks import runs_of_true
from scenario_dispatch.readers.metered.timeline import Timeline


@dataclass(frozen=True)
class Slots:
    """Each array has an entry for each slot."""

    values_mw: Floats  # NaN in a gap or at a fault
    is_faulty: Bools
    # In an autumn hour that the files give only once, so that it may be either of the two.
    is_uncertain: Bools
    notes: list[Note]


def fill_slots(timeline: Timeline, faulty_rows: Collection[int]) -> Slots:
    """A repeated row counts once, and different times that fall in one slot are averaged."""
    rows = _usable_rows(timeline, faulty_rows)
    values_mw, row_count = _mean_by_slot(timeline, rows)
    is_uncertain = _autumn_hour_given_once(timeline, rows)

    notes = []
    for start, stop in runs_of_true(is_uncertain):
        notes.append(timeline.note("autumn hour given once", start, stop))
    # Readings that are less than a minute apart are always averaged, so that needs no note.
    if all(part.step_seconds >= 60 for part in timeline.parts):
        for start, stop in runs_of_true(row_count > 1):
            notes.append(timeline.note("rows averaged", start, stop, values_mw[start]))

    is_faulty = np.zeros(timeline.slot_count, bool)
    is_faulty[timeline.slot[list(faulty_rows)]] = True
    values_mw[is_faulty] = np.nan
    return Slots(values_mw, is_faulty, is_uncertain, notes)


def _usable_rows(timeline: Timeline, faulty_rows: Collection[int]) -> Ints:
    """One row for each time that has a valid value."""
    rows = timeline.rows_with_value
    is_new_time = np.concatenate([[True], np.diff(timeline.seconds[rows]) > 0])
    rows = rows[is_new_time]
    # A time with two values is dropped even in the autumn hour, where that is no fault: the
    # order of the rows did not show which of the two hours each belongs to.
    _, conflicting_rows = timeline.conflicts
    has_conflict = np.isin(timeline.seconds[rows], timeline.seconds[conflicting_rows])
    is_faulty = np.isin(rows, list(faulty_rows))
    return np.asarray(rows[~has_conflict & ~is_faulty & ~timeline.is_too_coarse[rows]])


def _mean_by_slot(timeline: Timeline, rows: Ints) -> tuple[Floats, Ints]:
    """The mean and the number of those `rows` that cover each slot."""
    # List each row once for every slot that it covers.
    covered = timeline.slots_covered[rows]
    position_in_row = np.arange(covered.sum()) - (covered.cumsum() - covered).repeat(covered)
    slots = timeline.slot[rows].repeat(covered) + position_in_row
    values_mw = timeline.values_mw[rows].repeat(covered)

    row_count = np.bincount(slots, minlength=timeline.slot_count)
    total_mw = np.bincount(slots, weights=values_mw, minlength=timeline.slot_count)
    mean_mw = np.full(timeline.slot_count, np.nan)
    np.divide(total_mw, row_count, out=mean_mw, where=row_count > 0)
    return mean_mw, row_count


def _autumn_hour_given_once(timeline: Timeline, rows: Ints) -> Bools:
    """Mark the slots of ambiguous rows that have no such row an hour before or after them."""
    slots = timeline.slot[rows[timeline.is_ambiguous[rows]]]
    slots_per_hour = 60 // timeline.slot_minutes
    is_given_twice = np.isin(slots + slots_per_hour, slots) | np.isin(slots - slots_per_hour, slots)
    is_given_once = np.zeros(timeline.slot_count, bool)
    is_given_once[slots[~is_given_twice]] = True
    return is_given_once
