"""Which of a sheet's columns of dates gives the time that each value is for."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.metered.header import Column
from scenario_dispatch.readers.metered.labels import edge_in, words_of, zone_in
from scenario_dispatch.readers.metered.steps import DAY, usual_step

MOST_ZONE_SECONDS = 14 * 3600
_ISSUE = re.compile("issue|publi|creat|origin(?!al)|cutoff|available|update|modified|changed")
# Words that tell two times of a forecast apart, without saying plainly which is the issue.
_ROLES = {"run", "init", "ref", "reference", "base", "made", "valid", "target", "forecast"}


@dataclass(frozen=True)
class TimeSettings:
    key: str  # the config's section
    time: Column = None
    issued: Column = None
    is_forecast: bool = False


@dataclass(frozen=True)
class TimeColumn:
    """A column of dates, as the sheet's first rows show it."""

    position: int
    heading: str
    seconds: Floats  # since 1970, in UTC where a cell has an offset; NaN where it has no date
    has_clock: bool  # and not dates alone
    has_offset: bool

    @property
    def name(self) -> str:
        return f"{self.heading or 'no heading'} (column {self.position + 1})"

    @property
    def is_constant(self) -> bool:
        """As the time of a download is."""
        return len(np.unique(self.seconds[np.isfinite(self.seconds)])) == 1

    @property
    def is_utc(self) -> bool:
        zone = zone_in(self.heading)
        return zone is not None and zone.label in ("UTC", "GMT")

    @property
    def is_sure(self) -> bool:
        """Whether it needs no time zone."""
        return self.is_utc or self.has_offset


def means_issue(heading: str) -> bool:
    """Whether it plainly names the time at which a value was published."""
    return bool(_ISSUE.search(words_of(heading).replace(" ", "")))


def choose_time(columns: Sequence[TimeColumn], source: str, settings: TimeSettings) -> TimeColumn:
    """For a sheet whose `time` is not set. All columns but an issue's must tell the same time."""
    key, others = settings.key, [one for one in columns if not means_issue(one.heading)]
    if not others and settings.is_forecast:
        raise StudyError(
            f"{key}.time: in {source}, {columns[0].name} seems to say when each forecast was "
            "issued, and no column says which time it is for. Add such a column. If this one is "
            "it, name it under `time`."
        )
    candidates = others or list(columns)
    # Dates alone may well stay the same for many rows, with the time of day in another column.
    candidates = [c for c in candidates if not (c.is_constant and c.has_clock)] or candidates
    # The safest has an offset or is in UTC, and marks the start of its interval.
    best = max(candidates, key=lambda one: (one.is_sure, edge_in(one.heading) != "end"))
    for other in candidates:
        is_no_series = other.is_constant and not best.is_constant
        if not is_no_series and not _tell_the_same_time(best, other):
            issued = f", and `{key}.issued` to the other" if settings.is_forecast else ""
            raise StudyError(
                f"{key}.time: {source} has two columns of times that differ, {best.name} and "
                f"{other.name}. Set `{key}.time` to the one that each value is for{issued}."
            )
    return best


def _tell_the_same_time(one: TimeColumn, other: TimeColumn) -> bool:
    """They may be a date and a timestamp, an interval's two ends, or one moment on two clocks."""
    both = np.isfinite(one.seconds + other.seconds)
    apart = (other.seconds - one.seconds)[both]
    edges = edge_in(one.heading), edge_in(other.heading)
    if not apart.any() or set(edges) == {"start", "end"}:
        return True
    if one.has_clock != other.has_clock:
        dated, stamped = (other, one) if one.has_clock else (one, other)
        since_midnight = np.median((stamped.seconds - dated.seconds)[both])
        return bool(-MOST_ZONE_SECONDS <= since_midnight <= DAY + MOST_ZONE_SECONDS)
    if _roles(one) != _roles(other):
        return False
    usual = np.median(apart)
    may_be_ends = edges[0] == "start" or edges[1] == "end" or not (one.heading or other.heading)
    if may_be_ends and usual == usual_step(one.seconds[both].astype(np.int64)):
        return True
    # Not all rows need agree, since dates such as 01/02 may have been read the wrong way round.
    is_steady = (np.abs(apart - usual) <= 3600).mean() > 0.4
    return bool(is_steady and abs(usual) <= MOST_ZONE_SECONDS and _have_other_clocks(one, other))


def _roles(column: TimeColumn) -> set[str]:
    return _ROLES & set(words_of(column.heading).split())


def _have_other_clocks(one: TimeColumn, other: TimeColumn) -> bool:
    if one.is_sure or other.is_sure:
        return one.is_sure != other.is_sure
    is_local = ["local" in words_of(column.heading) for column in (one, other)]
    return zone_in(one.heading) != zone_in(other.heading) or is_local[0] != is_local[1]
