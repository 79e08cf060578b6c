"""Puts the two times of an archive's rows, of the value and of its issue, into standard time."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from scenario_dispatch.common.arrays import Bools, Ints
from scenario_dispatch.common.words import duration_text
from scenario_dispatch.data.reading_notes import HowRow
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.forecasts.sheet import ForecastSheet, Horizons
from scenario_dispatch.readers.masks import first_true
from scenario_dispatch.readers.metered import zones
from scenario_dispatch.readers.metered.clock import Clock, LocalRows
from scenario_dispatch.readers.metered.columns import SheetColumn
from scenario_dispatch.readers.metered.labels import words_of
from scenario_dispatch.readers.metered.readings import (
    choose_edge,
    choose_unit,
    how_rows,
    rows_and_clock,
)
from scenario_dispatch.readers.metered.settings import Choice, FileSettings
from scenario_dispatch.readers.metered.steps import usual_step_seconds
from scenario_dispatch.readers.metered.zone_choice import zone_in_sheet

log = logging.getLogger(__name__)
MOST_ROUNDING_SECONDS = 18  # of a horizon in hours with two decimals


@dataclass(frozen=True)
class IssuedRows:
    """Each array has an entry for each row of a sheet. Times are seconds since 1970."""

    issued: Ints
    time: Ints  # the timestamp of the value
    is_skipped: Bools  # a change of clocks leaves it without a time
    is_ambiguous: Bools  # one of its times came twice on its clock, so it may be another row's too
    marks_end: bool
    is_cutoff: bool  # `issued` is the start of the last interval that the model saw
    units: list[str]  # for each column
    how: list[HowRow]


def issued_rows(sheet: ForecastSheet, date_order: str | None, settings: FileSettings) -> IssuedRows:
    column, issue = sheet.columns[0], sheet.issue
    assert issue
    issue_rows, issue_clock, issue_zone = rows_and_clock(issue, date_order, settings)
    earliest, latest = _possible_times(issue_rows, issue_clock)
    edge = choose_edge(column, settings)
    marks_end = edge.value == "end"

    if sheet.horizons:
        zone = issue_zone
        time_choice = Choice(sheet.horizons.name, f"{settings.key}.horizon")
        _require_whole_minutes(issue_rows, sheet.horizons)
        _require_known_unit(issue_rows, sheet.horizons)
        times = _times_after_issue(issue_rows, earliest, latest, sheet.horizons.seconds)
    else:
        _require_known_clock(column, issue, settings)
        rows, clock, zone = rows_and_clock(column, date_order, settings)
        time_choice = Choice(column.stamp.name, column.stamp.origin)
        times = _times_of_values(rows, clock, issue_rows.local_seconds, marks_end)

    if not settings.issued and (times.seconds > latest).all() and not marks_end:
        _refuse_origin(issue, settings.key)
    is_cutoff = "cutoff" in words_of(issue.stamp.heading).replace(" ", "") and not marks_end
    units = [choose_unit(one, settings) for one in sheet.columns]
    issue_name = f"one step after {issue.stamp.name}" if is_cutoff else issue.stamp.name
    if issue_zone.value != zone.value:
        issue_name += f", in {issue_zone.value}"
    return IssuedRows(
        issued=latest,  # if the clock showed it twice, the later time gives nothing away
        time=times.seconds,
        is_skipped=times.is_skipped,
        is_ambiguous=times.is_ambiguous | (earliest != latest),
        marks_end=marks_end,
        is_cutoff=is_cutoff,
        units=[unit.value for unit in units],
        how=[
            ("time", time_choice.value, time_choice.origin),
            ("issued", issue_name, issue.stamp.origin),
            *(row for unit in dict.fromkeys(units) for row in how_rows(unit, zone, edge, settings)),
        ],
    )


def with_times_of_day(
    sheets: Sequence[ForecastSheet], parts: list[IssuedRows], settings: FileSettings
) -> list[IssuedRows]:
    """A date alone does not say which decisions could have used an issue, so a setting must."""
    key, hours = settings.key, settings.known_hours_ahead
    issues = [one.issue for one, part in zip(sheets, parts, strict=True) if not part.is_cutoff]
    dated = [issue for issue in issues if issue and not any(issue.timestamps.clocks.cells)]
    if len(dated) < len(issues):
        # With a file for each issue, pandas writes only the date in those of midnight.
        dated = [issue for issue in dated if len(issue.timestamps.dates.cells) > 1]
    if dated and hours is None:
        raise StudyError(
            f"{key}.issued: in {dated[0].timestamps.source}, {dated[0].stamp.name} gives no time "
            "of day, so a dispatch could use an issue before it was published. Write its time too, "
            "as in 2024-02-01 00:00. Or set `known_hours_ahead` to how long before its first value "
            "each issue was published."
        )
    if hours is None:
        return parts
    if not dated:
        raise StudyError(
            f"{key}.known_hours_ahead: is for a file without times of issue, and "
            f"{sheets[0].source} has them. Remove it."
        )
    return [_published_ahead(part, round(hours * zones.HOUR)) for part in parts]


def _published_ahead(rows: IssuedRows, seconds: int) -> IssuedRows:
    first_time = pd.Series(rows.time).groupby(rows.issued).transform("min").to_numpy()
    return replace(rows, issued=np.maximum(first_time - seconds, rows.issued))


def _refuse_origin(issue: SheetColumn, key: str) -> None:
    if "origin" in words_of(issue.stamp.heading):
        raise StudyError(
            f"{key}.issued: in {issue.timestamps.source}, {issue.stamp.name} may be when each "
            "forecast was published, or the start of the last interval that it saw, which ends a "
            "step later. For the first, name it under `issued`. For the second, rename it `cutoff`."
        )


def _require_known_unit(issue: LocalRows, horizons: Horizons) -> None:
    """Issues that come more often than hourly may well count their horizons in steps."""
    step_seconds = usual_step_seconds(issue.local_seconds)
    are_whole = not (horizons.seconds % zones.HOUR).any() and horizons.seconds.any()
    if not horizons.has_unit and are_whole and 0 < step_seconds < zones.HOUR:
        raise StudyError(
            f"{issue.source}: has an issue every {duration_text(step_seconds)}, so its horizons "
            f"may count steps. They would be read from {horizons.name}. Give them in hours or "
            "minutes, and end their heading with that unit, as in horizon_minutes."
        )


def _require_known_clock(column: SheetColumn, issue: SheetColumn, settings: FileSettings) -> None:
    """A wrong clock of the values shows against the series. One of the issues would not."""

    def names_zone(one: SheetColumn) -> bool:
        return bool(zone_in_sheet(one)[0] or not np.isnan(one.timestamps.offset_seconds).any())

    if names_zone(column) and not names_zone(issue) and settings.time_zone is None:
        raise StudyError(
            f"{settings.key}.time_zone: in {column.timestamps.source}, {column.stamp.name} names "
            f"its time zone, and {issue.stamp.name} does not. Set it to the zone of the times of "
            "issue, such as UTC."
        )


def _require_whole_minutes(issue: LocalRows, horizons: Horizons) -> None:
    """A horizon that is no whole minutes, and leads to none, shows that its unit is wrong."""

    def is_odd(seconds: Ints) -> Bools:
        return np.asarray(np.abs((seconds + 30) % 60 - 30) > MOST_ROUNDING_SECONDS)

    is_wrong = is_odd(horizons.seconds) & is_odd(issue.local_seconds + horizons.seconds)
    if is_wrong.any():
        row = first_true(is_wrong)
        raise StudyError(
            f"{issue.source}, row {issue.lines[row]}: the horizon is {horizons.seconds[row]} "
            f"seconds, as it is read from {horizons.name}. If that column is in another unit, end "
            "its heading with that. In a workbook, pandas writes a duration in `days`."
        )


def _possible_times(rows: LocalRows, clock: Clock) -> tuple[Ints, Ints]:
    """The earliest and the latest standard time that each timestamp may mean."""
    earliest = clock.by_own_offsets(rows)
    latest = earliest.copy()
    if clock.zone is not None:
        is_local = np.isnan(rows.offset_seconds)
        local = rows.local_seconds[is_local]
        # What is due in the hour that clocks skip happens an hour later on the clock.
        _, _, is_skipped = zones.possible_utc_times(local, clock.zone)
        first, second, _ = zones.possible_utc_times(local + zones.HOUR * is_skipped, clock.zone)
        earliest[is_local] = first + clock.offset_seconds
        latest[is_local] = second + clock.offset_seconds
    return earliest, latest


def _times_after_issue(
    rows: LocalRows, earliest: Ints, latest: Ints, horizon: Ints
) -> zones.UtcTimes:
    """Of two issues with one time on the autumn clock, the order of the rows tells the first."""
    issued = rows.local_seconds
    is_second = np.zeros(len(issued), bool)
    is_alone = np.zeros(len(issued), bool)
    ambiguous = np.flatnonzero(earliest != latest)
    if ambiguous.size:
        if issued[0] > issued[-1]:  # the newest comes first
            ambiguous = ambiguous[::-1]
        alike = pd.Series(ambiguous).groupby([issued[ambiguous], horizon[ambiguous]])
        is_second[ambiguous] = alike.cumcount() % 2 == 1
        is_alone[ambiguous] = alike.transform("size") == 1
    if is_alone.any():
        log.warning(
            f"{rows.source}, row {rows.lines[first_true(is_alone)]}: is issued in the hour that "
            "clocks repeat, so its horizons could count from either. That issue is left out. Write "
            "its time with an offset, such as +01:00."
        )
    seconds = np.where(is_second, latest, earliest) + horizon
    return zones.UtcTimes(seconds, is_skipped=is_alone, is_ambiguous=earliest != latest)


def _times_of_values(rows: LocalRows, clock: Clock, issue: Ints, marks_end: bool) -> zones.UtcTimes:
    step_seconds = usual_step_seconds(rows.local_seconds)
    # Each time has several values here, so only a missing hour can show daylight saving.
    clock.require_no_clock_change(
        replace(rows, values=np.zeros(len(issue))), step_seconds, marks_end
    )
    since_start = step_seconds if marks_end else 0
    times = clock.standard_times(rows, since_start)
    # The order of the rows tells the two autumn hours apart only within an issue.
    for one in np.unique(issue[times.is_ambiguous]):
        is_own = issue == one
        own = clock.standard_times(rows.select(is_own), since_start)
        times.seconds[is_own] = own.seconds
        times.is_skipped[is_own] = own.is_skipped
    return times
