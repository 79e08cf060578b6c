"""Joins the sheets of an archive into one table, with one row for each issue and time."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Ints
from scenario_dispatch.data.series import MAX_DAYS
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.forecasts.issued_rows import IssuedRows
from scenario_dispatch.readers.forecasts.sheet import ForecastSheet
from scenario_dispatch.readers.forecasts.steps import step_of_each_row
from scenario_dispatch.readers.masks import first_true
from scenario_dispatch.readers.metered.clock import format_time
from scenario_dispatch.readers.metered.zones import DAY


@dataclass(frozen=True)
class Places:
    """Where in the files each row is."""

    sheets: Sequence[ForecastSheet]
    sheet: Ints
    row: Ints  # within that sheet

    def select(self, rows: Ints) -> "Places":
        return Places(self.sheets, self.sheet[rows], self.row[rows])

    def name(self, row: int, column: int = 0) -> str:
        return f"{self.sheets[self.sheet[row]].source}, row {self._line(row, column)}"

    def unreadable(self, row: int, column: int) -> str | None:
        """The text of a cell that holds digits, but is not a number."""
        cells: dict[int, str] = self.sheets[self.sheet[row]].columns[column].unreadable
        return cells.get(self._line(row, column))

    def _line(self, row: int, column: int) -> int:
        return int(self.sheets[self.sheet[row]].columns[column].timestamps.lines[self.row[row]])


@dataclass(frozen=True)
class Table:
    """Sorted by issue and time. Times are seconds since 1970, in the system's standard time."""

    issued: Ints  # from when the value may be used
    start: Ints
    step_seconds: Ints
    horizon_seconds: Ints  # from the issue to the value's timestamp
    values: Floats  # (rows, columns) as they are written
    places: Places


def join(
    sheets: Sequence[ForecastSheet], parts: Sequence[IssuedRows], interval_seconds: int
) -> Table:
    """`parts` has the times of each sheet. Blank rows and repeated rows are left out."""
    kept = [
        np.flatnonzero(sheet.is_given().any(axis=1) & ~part.is_skipped)
        for sheet, part in zip(sheets, parts, strict=True)
    ]
    places = Places(
        sheets, np.repeat(np.arange(len(kept)), list(map(len, kept))), np.concatenate(kept)
    )
    if not len(places.row):
        raise StudyError(f"{sheets[0].source}: has no series of numbers. Check the column.")

    def joined(by_sheet: Sequence[Any]) -> Any:
        return np.concatenate([array[rows] for array, rows in zip(by_sheet, kept, strict=True)])

    issued = joined([part.issued for part in parts])
    time = (joined([part.time for part in parts]) + 30) // 60 * 60  # 04:59:58 means 05:00
    values = joined([sheet.values() for sheet in sheets])
    is_ambiguous = joined([part.is_ambiguous for part in parts])
    _require_limited_span(time, places)
    rows = _distinct_rows(issued, time, values, is_ambiguous, places)
    issued, time, places = issued[rows], time[rows], places.select(rows)

    marks_end = np.array([part.marks_end for part in parts])[places.sheet]
    steps = step_of_each_row(issued, time, marks_end=False)
    if marks_end.any():
        steps = np.where(marks_end, step_of_each_row(issued, time, marks_end=True), steps)
    steps[steps == 0] = interval_seconds

    is_cutoff = np.array([part.is_cutoff for part in parts])[places.sheet]
    if is_cutoff.any():
        # A backtest may keep only one value in several steps, so the horizons show the step too.
        ahead = time - issued
        step = steps[is_cutoff].min()
        if not (issued[is_cutoff] % interval_seconds).any():
            step = ahead[is_cutoff & (ahead > 0)].min(initial=step)
        steps[is_cutoff] = step
        # Prophet's cutoffs can fall between two steps. The model then saw the one before.
        issued = issued + np.where(ahead % step, ahead % step, step) * is_cutoff
    return Table(issued, time - steps * marks_end, steps, time - issued, values[rows], places)


def _distinct_rows(
    issued: Ints, time: Ints, values: Floats, is_ambiguous: Bools, places: Places
) -> Ints:
    """The last row of each issue and time, in their order. Two different values are an error."""
    rows = np.lexsort((time, issued))
    is_repeated = (np.diff(issued[rows]) == 0) & (np.diff(time[rows]) == 0)
    first, second = rows[:-1][is_repeated], rows[1:][is_repeated]
    differs = ~np.isclose(values[first], values[second], rtol=1e-6, atol=0, equal_nan=True)
    differs[is_ambiguous[first] | is_ambiguous[second]] = False
    if differs.any():
        pair = first_true(differs.any(axis=1))
        one, other, column = first[pair], second[pair], first_true(differs[pair])
        raise StudyError(
            f"{places.name(other, column)}: gives {values[other, column]:g} for "
            f"{format_time(time[other])} in the issue of {format_time(issued[other])}, both in "
            f"standard time, but {places.name(one, column)} gives {values[one, column]:g}. Delete "
            "one of the two. If they are the hour that clocks repeat, set `time_zone`. If they are "
            "of different models or sites, choose one with `where`."
        )
    return np.asarray(rows[np.append(~is_repeated, True)])


def _require_limited_span(time: Ints, places: Places) -> None:
    if np.ptp(time) > MAX_DAYS * DAY:
        furthest = int(np.abs(time - np.median(time)).argmax())
        raise StudyError(
            f"{places.name(furthest)}: is for {format_time(time[furthest])}, so the archive spans "
            "over 20 years. Correct it, or give fewer files."
        )
