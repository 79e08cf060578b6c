"""Chooses, among a sheet's columns of dates, those of each value's time and of its issue."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.metered.labels import edge_in, words_of, zone_in
from scenario_dispatch.readers.metered.settings import FileSettings
from scenario_dispatch.readers.metered.steps import usual_step_seconds
from scenario_dispatch.readers.metered.zones import DAY, HOUR

MAX_OFFSET_SECONDS = 14 * HOUR  # of any time zone from UTC
_ISSUE = re.compile("issue|publi|creat|origin(?!al)|cutoff|available|update|modified|changed")
_ONLY_ISSUE = re.compile(
    r"(forecast)?(issued?|publish(ed)?|publication|origin|cutoff)"
    r"(at|on|date|time|stamp|hour|utc|epoch|unix|m?s|ns)*"
)
_SAVING = re.compile("creat|update|modified|changed")
# Words that tell two times of a forecast apart, without saying clearly which is the issue time.
_ISSUE_ROLES = {"run", "init", "ref", "reference", "base", "made"}
_ROLES = {*_ISSUE_ROLES, "valid", "target", "forecast"}


@dataclass(frozen=True)
class TimeColumn:
    """A column of dates, as the sheet's first rows show it."""

    position: int
    heading: str
    seconds: Floats  # since 1970, in UTC where a cell has an offset; NaN where it has no date
    has_time_of_day: bool  # other than midnight
    has_clock: bool  # it writes a time of day, even if only 00:00
    has_offset: bool

    @property
    def name(self) -> str:
        return column_name(self.heading, self.position)

    @property
    def is_constant(self) -> bool:
        """Whether it holds only one time, such as that of the download."""
        return len(np.unique(self.seconds[np.isfinite(self.seconds)])) == 1

    @property
    def is_utc(self) -> bool:
        zone = zone_in(self.heading)
        return zone is not None and zone.label in ("UTC", "GMT")

    @property
    def is_absolute(self) -> bool:
        """Whether its times can be read without knowing a time zone."""
        return self.is_utc or self.has_offset


class Chosen(NamedTuple):
    column: TimeColumn
    origin: str  # the setting or the part of the file that decided it


def column_name(heading: str, position: int) -> str:
    """How a column is named to the user."""
    return f"{heading or 'no heading'} (column {position + 1})"


def means_issue_time(heading: str) -> bool:
    """Whether a heading clearly names the time at which a value was published."""
    return bool(_ISSUE.search(words_of(heading).replace(" ", "")))


def means_only_issue_time(heading: str) -> bool:
    """Whether it can mean nothing else, as `publishedAt` and unlike `Published MW`."""
    return bool(_ONLY_ISSUE.fullmatch(words_of(heading).replace(" ", "")))


def may_mean_saving(heading: str) -> bool:
    """Whether the heading of an issue time could also be that of the time when a file was saved."""
    return bool(_SAVING.search(words_of(heading).replace(" ", "")))


def choose_by_headings(
    columns: Sequence[TimeColumn], source: str, settings: FileSettings
) -> TimeColumn:
    """Choose a column when `time` is not set. All but issue times must give the same time."""
    key = settings.key
    candidates = [column for column in columns if not means_issue_time(column.heading)]
    if not candidates and settings.is_forecast:
        raise StudyError(
            f"{key}.time: in {source}, {columns[0].name} seems to say when each forecast was "
            "issued, and no column says which time it is for. Add such a column, or name one of "
            "hours ahead under `horizon`. If this column is that time, name it under `time`."
        )
    candidates = candidates or list(columns)
    best = _safest(candidates)
    for other in candidates:
        if other is best:
            continue
        if _is_other_time(other, best, settings):
            issued = f", and `{key}.issued` to the other" if settings.is_forecast else ""
            raise StudyError(
                f"{key}.time: {source} has two columns of times that differ, {best.name} and "
                f"{other.name}. Set `{key}.time` to the one that each value is for{issued}."
            )
    return best


def require_no_other_time(
    time: TimeColumn, others: Sequence[TimeColumn], source: str, settings: FileSettings
) -> None:
    """Refuse a forecast that has no known time of issue, but a column that may be that."""
    for other in others:
        if _is_other_time(other, time, settings):
            raise StudyError(
                f"{settings.key}.issued: in {source}, {other.name} holds other times than "
                f"{time.name}. If it says when each value was published, name it here. If not, "
                "set this to false."
            )


def _is_other_time(other: TimeColumn, time: TimeColumn, settings: FileSettings) -> bool:
    if settings.is_forecast and settings.issued is None and _may_be_issue(other, time):
        return True
    # It may be the time of the download, or a date whose time of day is in another column.
    is_ignored = other.is_constant and (
        not time.is_constant or (other.has_time_of_day and not time.has_time_of_day)
    )
    return not (is_ignored or _give_the_same_time(time, other))


def choose_issue(
    columns: Sequence[TimeColumn], source: str, settings: FileSettings
) -> Chosen | None:
    """Choose the column whose heading plainly means the issue, if there is one."""
    candidates = [column for column in columns if means_issue_time(column.heading)]
    if not candidates:
        return None
    # Beside a column such as `cutoff`, one such as `created` says when the file was made.
    candidates = [one for one in candidates if not may_mean_saving(one.heading)] or candidates
    best = max(candidates, key=lambda one: (one.has_clock, one.is_absolute))
    for other in candidates:
        if not _give_the_same_time(best, other):
            raise StudyError(
                f"{settings.key}.issued: in {source}, both {best.name} and {other.name} seem to "
                f"say when each value was issued. Set `{settings.key}.issued` to the one from "
                "which a dispatch could have used the value."
            )
    return Chosen(best, "the headings")


def choose_origin(columns: Sequence[TimeColumn], source: str, settings: FileSettings) -> Chosen:
    """Choose the column from which `horizon` counts, when `issued` is not set."""
    if issue := choose_issue(columns, source, settings):
        return issue
    raise StudyError(
        f"{settings.key}.issued: `horizon` counts from the time of issue, and no heading in "
        f"{source} plainly means that. Name its column: "
        f"{'; '.join(column.name for column in columns)}. If the file has only the time that each "
        "value is for, add a column with the time of issue."
    )


def _safest(columns: Sequence[TimeColumn]) -> TimeColumn:
    """The safest column varies, needs no time zone, and marks the start of its interval."""
    # A date alone may stay the same for many rows, with the time of day in another column.
    varying = [one for one in columns if not (one.is_constant and one.has_time_of_day)]
    return max(varying or columns, key=lambda one: (one.is_absolute, edge_in(one.heading) != "end"))


def _may_be_issue(one: TimeColumn, other: TimeColumn) -> bool:
    """Whether either of two columns may be a forecast's issue, although it varies little.

    An issue comes before the values that it forecasts, and the time of a download after them.
    """
    for issue, time in ((one, other), (other, one)):
        has_role = bool((_roles(issue) - _roles(time)) & _ISSUE_ROLES)
        is_one_time = issue.is_constant and issue.has_time_of_day and not time.is_constant
        if (has_role or is_one_time) and (issue.seconds < time.seconds).any():
            return True
    return False


def _give_the_same_time(one: TimeColumn, other: TimeColumn) -> bool:
    """They may be a date and a timestamp, an interval's start and end, or one time in two zones."""
    in_both = np.isfinite(one.seconds) & np.isfinite(other.seconds)
    seconds_later = (other.seconds - one.seconds)[in_both]
    one_edge = edge_in(one.heading)
    other_edge = edge_in(other.heading)
    if not seconds_later.any() or {one_edge, other_edge} == {"start", "end"}:
        return True

    usual_seconds = np.median(seconds_later)
    if one.has_time_of_day != other.has_time_of_day:
        since_midnight = usual_seconds if other.has_time_of_day else -usual_seconds
        return bool(-MAX_OFFSET_SECONDS <= since_midnight <= DAY + MAX_OFFSET_SECONDS)
    if _roles(one) != _roles(other):
        return False

    have_no_headings = not one.heading and not other.heading
    may_be_start_and_end = one_edge == "start" or other_edge == "end" or have_no_headings
    step_seconds = usual_step_seconds(one.seconds[in_both].astype(np.int64))
    if may_be_start_and_end and usual_seconds == step_seconds:
        return True

    # Not all rows need to agree, since day and month may have been swapped in dates such as 01/02.
    is_steady = (np.abs(seconds_later - usual_seconds) <= HOUR).mean() > 0.4
    may_be_offset = bool(is_steady and abs(usual_seconds) <= MAX_OFFSET_SECONDS)
    return may_be_offset and _are_in_different_zones(one, other)


def _roles(column: TimeColumn) -> set[str]:
    return _ROLES & set(words_of(column.heading).split())


def _are_in_different_zones(one: TimeColumn, other: TimeColumn) -> bool:
    if one.is_absolute or other.is_absolute:
        return one.is_absolute != other.is_absolute
    if zone_in(one.heading) != zone_in(other.heading):
        return True
    return ("local" in words_of(one.heading)) != ("local" in words_of(other.heading))
