"""An archive of forecasts. Each interval takes the newest issue that was published in time."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Ints, Texts
from scenario_dispatch.common.words import counted, duration_text
from scenario_dispatch.data.forecast import Known
from scenario_dispatch.data.reading_notes import HowRead, HowRow
from scenario_dispatch.data.series import MINUTES_PER_DAY, Series
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.dates import first_message_of_each_day
from scenario_dispatch.readers.forecasts.issued_rows import IssuedRows
from scenario_dispatch.readers.forecasts.joining import Table, join
from scenario_dispatch.readers.forecasts.layouts import describe
from scenario_dispatch.readers.forecasts.limits import Range
from scenario_dispatch.readers.forecasts.sheet import ForecastSheet
from scenario_dispatch.readers.masks import first_true
from scenario_dispatch.readers.metered.clock import format_time
from scenario_dispatch.readers.metered.faults import unreadable_message
from scenario_dispatch.readers.metered.readings import to_mw
from scenario_dispatch.readers.metered.steps import usual_step_seconds

log = logging.getLogger(__name__)
USUAL_QUANTILES = (0.1, 0.9)  # of the ages; the others may follow a gap between issues


@dataclass(frozen=True)
class _Spans:
    """What an issue says of one or more whole intervals. They are sorted by issue."""

    issued: Ints
    first: Ints  # interval, counted from 1970
    count: Ints  # of intervals
    values_mw: Floats  # (spans, columns)
    faulty_row: Ints  # of the table, or -1 if the values are good


class Archive:
    def __init__(
        self,
        sheets: Sequence[ForecastSheet],
        parts: Sequence[IssuedRows],
        interval_minutes: int,
        allowed: Range,
    ) -> None:
        self._keys = sheets[0].keys
        self._minutes = interval_minutes
        self._table = table = join(sheets, parts, 60 * interval_minutes)
        self._values_mw = _in_mw(table, parts)
        self._limits = [
            allowed.limits(*pair) for pair in zip(self._keys, self._values_mw.T, strict=True)
        ]
        is_faulty = np.asarray(self._is_faulty(slice(None)).any(axis=1))
        least_mw = [allowed.least_mw(key) for key in self._keys]
        self._spans = _spans(
            table, np.maximum(self._values_mw, least_mw), is_faulty, 60 * interval_minutes
        )

        self._per_day = MINUTES_PER_DAY // interval_minutes
        self._first_day = int(self._spans.first.min()) // self._per_day
        last_day = int((self._spans.first + self._spans.count).max() - 1) // self._per_day
        self._days = last_day - self._first_day + 1
        self._how = [*(row for part in parts for row in part.how), *_summary(table)]
        last_start = (self._spans.first + self._spans.count - 1) * 60 * interval_minutes
        self.longest_lead = int((last_start - self._spans.issued).max()) // (60 * self._minutes) + 1

    def known_at(self, lead: int | None, decides_daily: bool = False) -> Known:
        """Without a lead, each interval takes its first issue, however late that was."""
        spans = self._spans
        size = self._days * self._per_day
        span = np.arange(len(spans.count)).repeat(spans.count)
        interval = (spans.first - spans.count.cumsum() + spans.count)[span] + np.arange(len(span))
        # An interval is decided `lead - 1` intervals before it starts.
        allowed = (interval * 60 * self._minutes - spans.issued[span]) // (60 * self._minutes) + 1
        interval -= self._first_day * self._per_day

        longest = np.full(size, -np.inf)
        np.maximum.at(longest, interval, allowed.astype(float))
        newest = np.full(size, -1)
        in_day = interval % self._per_day * decides_daily
        is_in_time = allowed >= (longest[interval] if lead is None else lead + in_day)
        np.maximum.at(newest, interval[is_in_time], span[is_in_time])

        faulty_row = np.where(newest >= 0, spans.faulty_row[newest], -1)
        is_known = (newest >= 0) & (faulty_row < 0)
        series = Series(
            first_day=np.datetime64(self._first_day, "D"),
            interval_minutes=self._minutes,
            values_mw=np.where(is_known[:, None], spans.values_mw[newest], np.nan),
            faults=self._faults_by_day(faulty_row),
            gaps=np.full(self._days, ""),
            how=HowRead.of(self._how),
        )
        ages = allowed[span == newest[interval]]
        return Known(
            series,
            longest_leads=np.where(np.isfinite(longest), longest, np.nan),
            usual_ages=np.quantile(ages if ages.size else [1], USUAL_QUANTILES).astype(np.int64),
        )

    def _is_faulty(self, rows: slice) -> Bools:
        values_mw, as_written = self._values_mw[rows], self._table.values[rows]
        is_out_of_range = [
            limits.is_out_of_range(values_mw[:, i], as_written[:, i])
            for i, limits in enumerate(self._limits)
        ]
        return np.asarray(np.column_stack(is_out_of_range) | ~np.isfinite(values_mw))

    def _faults_by_day(self, faulty_row: Ints) -> Texts:
        """A bad value stops only a study that would use it. An older issue does not replace it."""
        intervals = np.flatnonzero(faulty_row >= 0)
        by_day = first_message_of_each_day(
            self._days, intervals // self._per_day, lambda i: self._fault(faulty_row[intervals[i]])
        )
        if intervals.size:
            log.warning(
                f"{by_day[by_day != ''][0]} Until the faults are corrected, no window can use "
                f"{(by_day != '').sum()} of the days."
            )
        return by_day

    def _fault(self, row: int) -> str:
        column = first_true(self._is_faulty(slice(row, row + 1))[0])
        places, value_mw = self._table.places, self._values_mw[row, column]
        if text := places.unreadable(row, column):
            cause = unreadable_message(text)
        elif np.isnan(value_mw):
            cause = (
                f"lacks {describe(self._keys[column])}. Fill it in, or delete that time's others."
            )
        else:
            cause = self._limits[column].out_of_range_message(value_mw)
        return f"{places.name(row, column)}: {cause}"


def _in_mw(table: Table, parts: Sequence[IssuedRows]) -> Floats:
    units = np.array([part.units for part in parts])  # (sheets, columns)
    values_mw = table.values.copy()
    for unit in np.unique(units):
        factor = np.reshape(to_mw(unit, table.step_seconds), (-1, 1))
        np.multiply(values_mw, factor, out=values_mw, where=(units == unit)[table.places.sheet])
    return values_mw


def _spans(table: Table, values_mw: Floats, is_faulty: Bools, interval: int) -> _Spans:
    """A longer step holds through its intervals, and shorter steps are averaged."""
    steps = table.step_seconds
    fits = (steps % interval == 0) | (interval % steps == 0)
    if not fits.all():
        row = first_true(~fits)
        raise StudyError(
            f"{table.places.name(row)}: has a value every {steps[row] // 60} minutes, which does "
            f"not fit `interval_minutes: {interval // 60}`. Give a step that is a multiple or a "
            "divisor of it."
        )
    if minutes := int(np.median(table.start % np.minimum(steps, interval))) // 60:
        log.warning(
            f"{table.places.sheets[0].source}: its intervals start {minutes} minutes after the "
            "study's, and are moved that much earlier. Check its `time_zone` and "
            "`system.utc_offset`."
        )

    first = table.start // interval
    is_new = (np.diff(table.issued) != 0) | (np.diff(first) != 0)
    starts = np.flatnonzero(np.append(True, is_new))
    seconds = np.add.reduceat(steps, starts)
    if len(starts) < len(steps):
        values_mw = np.add.reduceat(values_mw * steps[:, None], starts) / seconds[:, None]
    faulty_row = np.maximum.reduceat(np.where(is_faulty, np.arange(len(steps)), -1), starts)
    # An issue that covers only a part of an interval gives it no value.
    return _Spans(table.issued[starts], first[starts], seconds // interval, values_mw, faulty_row)


def _summary(table: Table) -> list[HowRow]:
    issued = np.unique(table.issued)
    issues = f"{len(issued):,}"
    if step := usual_step_seconds(issued):
        issues += f", most often {duration_text(step)} apart"
    issues += f", {format_time(issued[0])} to {format_time(issued[-1])}"
    horizons = table.horizon_seconds
    steps, counts = np.unique(table.step_seconds, return_counts=True)
    usual_steps = " or ".join(map(duration_text, steps[counts >= counts.max() / 100]))
    return [
        ("issues", issues, counted(len(table.places.sheets), "table")),
        (
            "horizons",
            f"from {duration_text(horizons.min())} to {duration_text(horizons.max())}, with a "
            f"value every {usual_steps}",
            counted(len(horizons), "row"),
        ),
    ]
