"""Where a sheet has its header, its timestamps and its data."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from itertools import islice

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.metered.header import Header
from scenario_dispatch.readers.metered.labels import edge_in, words_of
from scenario_dispatch.readers.metered.sheets import HEAD_ROWS, Cell, Row, Sheet, cell_at, text_of
from scenario_dispatch.readers.metered.time_columns import (
    TimeColumn,
    TimeSettings,
    choose_time,
    means_issue,
)
from scenario_dispatch.readers.metered.timestamps import (
    DAY_FIRST,
    MONTH_FIRST,
    STAMP,
    TIME,
    Stamps,
    clock_of,
)

_REPEAT_FLAG = re.compile(r"repeat|duplicate|ambiguous|dst|daylight|summer ?time|\bfold\b")


class NotHere(StudyError):
    """The sheet has no timestamps, or not the column or the rows. Another sheet may."""


class Layout:
    def __init__(self, sheet: Sheet, settings: TimeSettings) -> None:
        self.sheet = sheet
        self._settings = settings
        filled = (row for row in sheet.rows() if any(map(text_of, row[1])))
        head = _first_part(list(islice(filled, HEAD_ROWS)))
        self._is_serial = False
        if not (counts := self._stamp_counts(head)):
            self._is_serial = True
            counts = self._stamp_counts(head)
        if not counts:
            raise NotHere(
                f"{sheet.source}: has no column of dates and times in its first {HEAD_ROWS} rows. "
                "Give each row a timestamp such as 2024-02-01 13:05."
            )
        stamped = sorted(i for i, count in counts.items() if 2 * count > max(counts.values()))
        is_data = [all(self.stamp(cell_at(cells, i)) for i in stamped) for _, cells in head]
        first = next((i for i in range(len(head)) if all(is_data[i : i + 3])), None)
        if first is None:
            first = [bool(self.stamp(cell_at(cells, stamped[0]))) for _, cells in head].index(True)
        self.first_line, self.data = head[first][0], [cells for _, cells in head[first:]]
        self.header = header = Header([cells for _, cells in head[:first]])
        usual = Counter(map(len, self.data)).most_common(1)[0][0]
        self.width = len(header.rows[0]) if header.rows and len(header.rows[0]) > 1 else usual

        if self._is_serial:
            stamped += self._further_serial_columns()
        columns = [self._described(i) for i in stamped]
        chosen, self.time_origin = self._chosen(columns)
        self.date, self.time_name = chosen.position, chosen.name
        self.time, self.counts_hours = self._time_column(), False
        if self.time is None and self._lacks_time():
            self.time, self.counts_hours = self._hour_column(), True
        self.zone = self._zone_column() if not chosen.has_offset else None
        self.repeat_flag = self._repeat_flag_column()
        self.taken = {*stamped, self.time, self.zone}
        # Then a `time_zone` describes that other column.
        self.has_other_clock = chosen.is_utc and not all(one.is_utc for one in columns)

    @property
    def heading(self) -> str:
        """Of the timestamps."""
        return " ".join(self.header.at(i) for i in (self.date, self.time) if i is not None).strip()

    def edge(self) -> str | None:
        """`range` if each timestamp gives its interval's start and end."""
        cell = cell_at(self.data[0], self.date if self.time is None else self.time)
        found = self.stamp(cell) if self.time is None else TIME.fullmatch(text_of(cell))
        if found and found["end"]:
            return "range"
        return edge_in(self.header.at(self.date if self.time is None else self.time))

    def stamp(self, cell: Cell) -> re.Match[str] | None:
        if not self._is_serial:
            return STAMP.fullmatch(text_of(cell))
        # A spreadsheet's count of days, or Unix time.
        count = self.sheet.number(cell)
        if count > 1.9e9 and (digits := STAMP.fullmatch(f"{count:.0f}")):
            return digits  # a date and its hour that were saved as a number: 2,020,070,812
        if 24_107 < count < 73_050:
            moment, zone = self.sheet.day_zero + timedelta(seconds=round(count * 86_400)), ""
        elif 3e8 < count < 4e9:
            moment, zone = datetime(1970, 1, 1) + timedelta(seconds=round(count)), "Z"
        else:
            return None
        return STAMP.fullmatch(f"{moment}{zone}")

    def _stamp_counts(self, head: Sequence[Row]) -> Counter[int]:
        last = 1 if self._is_serial else None
        return Counter(i for _, cells in head for i, c in enumerate(cells[:last]) if self.stamp(c))

    def _further_serial_columns(self) -> list[int]:
        """Beyond the first column, only a heading or a setting tells a time from a large value."""
        others, settings = range(1, self.width), self._settings
        named = [
            i
            for column in filter(None, (settings.time, settings.issued))
            for i in self.header.matches(column, others, self.width)
        ]
        return [
            i
            for i in others
            if (
                i in named
                or re.search(r"\b(date|time)(time|stamp)?$|^(valid|target)$", self._words(i))
            )
            and all(self.stamp(cell_at(cells, i)) for cells in self.data[:3])
        ]

    def _chosen(self, columns: list[TimeColumn]) -> tuple[TimeColumn, str]:
        """The column of the time that each value is for, and what decided that."""
        settings = self._settings
        issued = None if settings.issued is None else self._named("issued", columns)
        if not (others := [one for one in columns if one is not issued]):
            raise StudyError(
                f"{settings.key}.issued: names the only column of times in {self.sheet.source}. "
                "Add one with the time that each value is for."
            )
        if settings.time is not None:
            return self._named("time", others), f"{settings.key}.time"
        origin = "the only column of times" if issued is None else f"{settings.key}.issued"
        return choose_time(others, self.sheet.source, settings), (
            "the headings" if others[1:] else origin
        )

    def _named(self, setting: str, columns: list[TimeColumn]) -> TimeColumn:
        name, by_position = getattr(self._settings, setting), {c.position: c for c in columns}
        found = self.header.matches(name, by_position, self.width)
        if len(found) == 1:
            return by_position[found[0]]
        raise (StudyError if found else NotHere)(
            f"{self._settings.key}.{setting}: {self.sheet.source} has {len(found) or 'no'} "
            f"column{'s' * bool(found)} of dates for {name!r}. Give the heading or the position of "
            f"one of these: {'; '.join(one.name for one in columns)}."
        )

    def _described(self, position: int) -> TimeColumn:
        clocks = self._clocks(position)
        has_offset = any(re.search(r"[+Z-]|UTC", clock) for clock in clocks)
        heading, seconds = self.header.at(position), self._seconds(position)
        return TimeColumn(position, heading, seconds, self._has_clock(position), has_offset)

    def _seconds(self, position: int) -> Floats:
        """Good enough to compare two columns. A fault is raised when the whole column is read."""
        found = {
            i: m for i, row in enumerate(self.data) if (m := self.stamp(cell_at(row, position)))
        }
        dates, clocks = [m["date"] for m in found.values()], [*map(clock_of, found.values())]
        index, seconds = np.arange(len(found)), np.full(len(self.data), np.nan)
        stamps = Stamps(self.sheet.source, index, dates, index, clocks, index)
        for order in (DAY_FIRST, MONTH_FIRST) if found else ():
            with suppress(StudyError):
                clock, offset = stamps.seconds(stamps.order() or order)
                seconds[list(found)] = clock - np.nan_to_num(offset)
                break
        return seconds

    def _words(self, position: int) -> str:
        return words_of(self.header.at(position))

    def _is_of_an_issue(self, position: int) -> bool:
        """Such as `Issue time`, where the dates are those of `Valid date`."""
        return means_issue(self.header.at(position)) and not means_issue(self.header.at(self.date))

    def _clocks(self, position: int) -> set[str]:
        stamps = (self.stamp(cell_at(cells, position)) for cells in self.data)
        return {clock_of(stamp) for stamp in stamps if stamp}

    def _has_clock(self, position: int) -> bool:
        return any(clock.strip("0:") for clock in self._clocks(position))

    def _lacks_time(self) -> bool:
        dates = {text_of(cell_at(cells, self.date)) for cells in self.data}
        return not self._has_clock(self.date) and len(dates) < len(self.data) / 2

    def _time_column(self) -> int | None:
        after_first = sorted(range(self.width), key=lambda i: (i < self.date, i))
        times = [i for i in after_first if TIME.fullmatch(text_of(cell_at(self.data[0], i)))]
        times = [i for i in times if not self._is_of_an_issue(i)]
        times.sort(key=lambda i: edge_in(self.header.at(i)) == "end")
        return times[0] if times and not self._has_clock(self.date) else None

    def _hour_column(self) -> int:
        """Whole hours serve only if they tell a day's rows apart, as they do not in finer data."""
        dated = [row for row in self.data if self.stamp(cell_at(row, self.date))]
        for i in range(self.width):
            cells = [text_of(cell_at(row, i)) for row in dated]
            is_named = {"hour", "hr", "he", "hb"} & set(self._words(i).split())
            is_whole = all(re.fullmatch(r"\d\d?([.,]0+)?|", cell) for cell in cells)
            others = [self._words(k).split() for k in range(self.width) if k != i]
            is_finer = any(
                {"interval", "minute", "min", "quarter"} & set(words) for words in others
            )
            is_hour = is_named and is_whole and not is_finer and not self._is_of_an_issue(i)
            if is_hour and self._are_apart(i):
                return i
        raise StudyError(
            f"{self.sheet.source}, row {self.first_line}: has a date but no time of day. Add a "
            "column of times such as 13:05."
        )

    def _are_apart(self, hour: int) -> bool:
        labels = [
            i for i in range(self.width) if re.search("[A-Za-z]", text_of(cell_at(self.data[0], i)))
        ]
        keys = {tuple(cell_at(row, i) for i in (self.date, hour, *labels)) for row in self.data}
        return len(keys) > 0.9 * len(self.data)

    def _zone_column(self) -> int | None:
        """One that gives each row's zone, as in EDT and EST."""
        for i in range(self.width):
            is_named = re.search(r"time ?zone|\btz\b", self._words(i))
            if is_named and re.fullmatch(r"[A-Z]{3,4}", text_of(cell_at(self.data[0], i))):
                return i
        return None

    def _repeat_flag_column(self) -> int | None:
        """One that tells the two passes of the autumn hour apart, as `Repeated Hour Flag` does."""
        for i in range(self.width):
            texts = {text_of(cell_at(cells, i)) for cells in self.data}
            if _REPEAT_FLAG.search(self._words(i)) and len(texts) <= 3:
                return i
        return None


def _first_part(head: list[Row]) -> list[Row]:
    """Up to where the headings come again: a joined download may have its columns in any order."""
    headings: set[frozenset[str]] = set()
    has_data = False
    for i, (_, cells) in enumerate(head):
        texts = frozenset(filter(None, map(text_of, cells)))
        if any(map(STAMP.fullmatch, texts)):
            has_data = True
        elif has_data and texts in headings and len(texts) > 1:
            return head[:i]
        else:
            headings.add(texts)
    return head
