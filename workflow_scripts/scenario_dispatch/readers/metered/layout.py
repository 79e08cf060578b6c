"""Where a sheet has its header, its timestamps and its data."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import islice

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.metered.header import Header
from scenario_dispatch.readers.metered.labels import Zone, edge_in, words_of, zone_in
from scenario_dispatch.readers.metered.sheets import HEAD_ROWS, Cell, Row, Sheet, cell_at, text_of
from scenario_dispatch.readers.metered.timestamps import STAMP, TIME, clock_of


class NotHere(StudyError):
    """The sheet has no timestamps, or not the column or the rows. Another sheet may."""


class Layout:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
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

        self.date = max(stamped, key=self._merit)
        self.time, self.counts_hours = self._time_column(), False
        if self.time is None and self._lacks_time():
            self.time, self.counts_hours = self._hour_column(), True
        self.zone = self._zone_column() if not self._has_offset(self.date) else None
        self.taken = {*stamped, self.time, self.zone}
        # Then a `time_zone` describes that other column.
        self.has_other_clock = any(not self._is_utc(i) for i in stamped) and self._is_utc(self.date)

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

    def _merit(self, position: int) -> tuple[bool, bool]:
        """Of several timestamps, the safest has an offset or is in UTC, and marks the start."""
        is_sure = self._is_utc(position) or self._has_offset(position)
        return is_sure, edge_in(self.header.at(position)) != "end"

    def _clocks(self, position: int) -> set[str]:
        stamps = (self.stamp(cell_at(cells, position)) for cells in self.data)
        return {clock_of(stamp) for stamp in stamps if stamp}

    def _has_offset(self, position: int) -> bool:
        return any(re.search(r"[+Z-]|UTC", clock) for clock in self._clocks(position))

    def _is_utc(self, position: int) -> bool:
        zone: Zone | None = zone_in(self.header.at(position))
        return zone is not None and zone.label in ("UTC", "GMT")

    def _has_clock(self) -> bool:
        return any(clock.strip("0:") for clock in self._clocks(self.date))

    def _lacks_time(self) -> bool:
        dates = {text_of(cell_at(cells, self.date)) for cells in self.data}
        return not self._has_clock() and len(dates) < len(self.data) / 2

    def _time_column(self) -> int | None:
        after_first = sorted(range(self.width), key=lambda i: (i < self.date, i))
        times = [i for i in after_first if TIME.fullmatch(text_of(cell_at(self.data[0], i)))]
        times.sort(key=lambda i: edge_in(self.header.at(i)) == "end")
        return times[0] if times and not self._has_clock() else None

    def _hour_column(self) -> int:
        """Whole hours serve only if they tell a day's rows apart, as they do not in finer data."""
        for i in range(self.width):
            cells = [text_of(cell_at(row, i)) for row in self.data]
            is_named = {"hour", "hr", "he", "hb"} & set(words_of(self.header.at(i)).split())
            is_whole = all(re.fullmatch(r"\d\d?|", cell) for cell in cells)
            others = [words_of(self.header.at(k)).split() for k in range(self.width) if k != i]
            is_finer = any(
                {"interval", "minute", "min", "quarter"} & set(words) for words in others
            )
            if is_named and is_whole and not is_finer and self._are_apart(i):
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
            is_named = re.search(r"time ?zone|\btz\b", words_of(self.header.at(i)))
            if is_named and re.fullmatch(r"[A-Z]{3,4}", text_of(cell_at(self.data[0], i))):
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
