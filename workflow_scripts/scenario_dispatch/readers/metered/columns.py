"""Finding a sheet's header, stamps and wanted columns, and reading its rows."""

import logging
import re
from array import array
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import lru_cache
from itertools import dropwhile, islice, takewhile

import numpy as np

from scenario_dispatch.arrays import Floats
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.metered.sheets import HEAD_ROWS, Cell, Row, Sheet
from scenario_dispatch.readers.metered.stamps import STAMP, TIME, Stamps
from scenario_dispatch.readers.table import identifier, key

log = logging.getLogger(__name__)
Column = str | int | None  # a heading or a part of one, a position from 1, or the only one
HEADER_ROWS = 3


class NotHere(StudyError):
    """The sheet has no stamps, or not the column. Another sheet may."""


@dataclass(frozen=True)
class Metered:
    """One column of one sheet."""

    stamps: Stamps
    values: Floats  # NaN where blank or unreadable
    unreadable: dict[int, str]  # by row: cells that hold digits, but no number
    is_utc: bool  # by the stamps' heading


class Columns:
    def __init__(self, sheet: Sheet, setting: str) -> None:
        """`setting` is the config's section, for messages."""
        self._sheet, self._setting = sheet, setting
        filled = (row for row in sheet.rows() if any(map(_text, row[1])))
        head = list(islice(filled, HEAD_ROWS))
        self._is_serial = False
        if not (counts := self._stamp_counts(head)):
            self._is_serial = True
            counts = self._stamp_counts(head)
        if not counts:
            raise NotHere(
                f"{sheet.source}: has no column of dates and times in its first {HEAD_ROWS} rows. "
                "Give each row a stamp such as 2024-02-01 13:05."
            )
        stamped = sorted(i for i, count in counts.items() if 2 * count > max(counts.values()))
        is_data = [all(self._stamp(_at(cells, i)) for i in stamped) for _, cells in head]
        first = next((i for i in range(len(head)) if all(is_data[i : i + 3])), None)
        if first is None:
            first = [bool(self._stamp(_at(cells, stamped[0]))) for _, cells in head].index(True)
        self._first_line, self._data = head[first][0], [cells for _, cells in head[first:]]
        # The nearest first: a row of units may lie between the headings and the data.
        above = [cells for _, cells in head[:first]][::-1][:HEADER_ROWS]
        wide = takewhile(lambda cells: sum(map(bool, map(_text, cells))) > 1, above[1:])
        self._header = [[identifier(_text(c)) for c in cells] for cells in (*above[:1], *wide)]
        usual = Counter(map(len, self._data)).most_common(1)[0][0]
        has_header = self._header and len(self._header[0]) > 1
        self._width = len(self._header[0]) if has_header else usual

        # Of several, a stamp with an offset or in UTC cannot be misread.
        self._date = max(stamped, key=lambda i: self._says_utc(i) or self._has_offset(i))
        self._time = self._time_column()
        self._taken = {*stamped, self._time}

    def read(self, column: Column) -> Metered:
        position, sheet = self._position(column), self._sheet
        number = lru_cache(maxsize=2**16)(sheet.number)
        dates: dict[str, int] = {}
        clocks: dict[str, int] = {}
        lines, date_index, clock_index, values = array("q"), array("q"), array("q"), array("d")
        unreadable, unstamped = {}, []
        for line, cells in dropwhile(lambda row: row[0] < self._first_line, sheet.rows()):
            cell = _at(cells, position)
            value = number(cell)
            if (found := self._date_and_clock(line, cells, value == value)) is None:
                unstamped += [line] * (value == value)
                continue
            if len(cells) > self._width and any(map(_text, cells[self._width :])):
                raise StudyError(
                    f"{sheet.source}, row {line}: has {len(cells)} cells, and the table has "
                    f"{self._width} columns. Put quotes round any number that holds a comma."
                )
            if value != value and re.match(r"[^#]*\d", _text(cell)) and not self._is_heading(cell):
                unreadable[len(values)] = _text(cell)
            lines.append(line)
            date_index.append(dates.setdefault(found[0], len(dates)))
            clock_index.append(clocks.setdefault(found[1], len(clocks)))
            values.append(value)
        if unstamped:
            log.warning(
                f"{sheet.source}, row {unstamped[0]}: has a value but no date, and is passed over "
                f"({len(unstamped)} such rows in all)."
            )
        stamps = Stamps(
            sheet.source,
            np.array(lines),
            [*dates],
            np.array(date_index),
            [*clocks],
            np.array(clock_index),
        )
        return Metered(stamps, np.array(values), unreadable, self._says_utc(self._date))

    def _is_heading(self, cell: Cell) -> bool:
        """Where downloads were joined, a row may hold the headings again behind its time."""
        return any(key(_text(cell)) in map(key, row) for row in self._header)

    def _date_and_clock(
        self, line: int, cells: list[Cell], has_value: bool
    ) -> tuple[str, str] | None:
        """None for a row that is no data, such as a total or a repeated header."""
        cell = _at(cells, self._date)
        if stamp := self._stamp(cell):
            if self._time is None:
                return stamp["date"], stamp["clock"] or ""
            text = _text(_at(cells, self._time))
            return stamp["date"], time["clock"] if (time := TIME.fullmatch(text)) else text or "?"
        if has_value and _text(cell)[:1].isdigit():
            raise StudyError(
                f"{self._sheet.source}, row {line}: {_text(cell)[:40]!r} is no date and time. "
                "Write it as in the other rows, or delete the row."
            )
        return None

    def _stamp(self, cell: Cell) -> re.Match[str] | None:
        if not self._is_serial:
            return STAMP.fullmatch(_text(cell))
        # A spreadsheet's count of days, or Unix time.
        count = self._sheet.number(cell)
        if 25_569 < count < 73_050:
            moment, zone = datetime(1899, 12, 30) + timedelta(seconds=round(count * 86_400)), ""
        elif 3e8 < count < 4e9:
            moment, zone = datetime(1970, 1, 1) + timedelta(seconds=round(count)), "Z"
        else:
            return None
        return STAMP.fullmatch(f"{moment}{zone}")

    def _stamp_counts(self, head: Sequence[Row]) -> Counter[int]:
        last = 1 if self._is_serial else None
        return Counter(i for _, cells in head for i, c in enumerate(cells[:last]) if self._stamp(c))

    def _clocks(self, position: int) -> set[str]:
        stamps = (self._stamp(_at(cells, position)) for cells in self._data)
        return {stamp["clock"] or "" for stamp in stamps if stamp}

    def _has_offset(self, position: int) -> bool:
        return any(re.search(r"[+Z-]|UTC", clock) for clock in self._clocks(position))

    def _says_utc(self, position: int) -> bool:
        pattern = r"(?<![a-z])(utc|gmt)(?![a-z]| *[+−-])"
        return bool(re.search(pattern, self._heading(position), re.IGNORECASE))

    def _time_column(self) -> int | None:
        if any(clock.strip("0:") for clock in self._clocks(self._date)):
            return None
        for position in sorted(range(self._width), key=lambda i: (i < self._date, i)):
            if TIME.fullmatch(_text(_at(self._data[0], position))):
                return position
        if len({_text(_at(cells, self._date)) for cells in self._data}) < len(self._data) / 2:
            raise StudyError(
                f"{self._sheet.source}, row {self._first_line}: has a date but no time of day. "
                "Add a column of times such as 13:05, each the start of its interval."
            )
        return None

    def _position(self, column: Column) -> int:
        others = [i for i in range(self._width) if i not in self._taken]
        if column is None:
            found = [i for i in others if self._has_numbers(i)]
        else:
            found = self._matches(column, others)
        if len(found) == 1:
            return found[0]
        listed = found or [i for i in others if self._heading(i) or self._has_numbers(i)]
        choices = "; ".join(f"{i + 1}: {self._heading(i) or 'no heading'}" for i in listed)
        what = "of numbers" if column is None else f"for {column!r}"
        raise (StudyError if found else NotHere)(
            f"{self._setting}.column: {self._sheet.source} has {len(found) or 'no'} "
            f"column{'s' * bool(found)} {what}. Give a heading, a part that only one has, or a "
            f"position: {choices or 'it has no other column'}."
        )

    def _matches(self, column: str | int, others: list[int]) -> list[int]:
        wanted = key(str(column))
        by_position = [i for i in others if str(i + 1) == wanted]
        if isinstance(column, int) and column <= self._width:
            return by_position
        rows = [{i: key(row[i]) for i in others if i < len(row)} for row in self._header]
        exact = ([i for i, heading in row.items() if heading == wanted] for row in rows)
        partly = ([i for i, heading in row.items() if wanted in heading] for row in rows)
        is_position = wanted.isdigit() and len(wanted) < 3
        return next(filter(None, (*exact, by_position, *([] if is_position else partly))), [])

    def _has_numbers(self, position: int) -> bool:
        cells = [_at(row, position) for row in self._data]
        if self._heading(position) and not any(map(_text, cells)):  # it may start late
            rest = (row for row in self._sheet.rows() if row[0] >= self._first_line)
            return any(np.isfinite(self._sheet.number(_at(row, position))) for _, row in rest)
        return any(re.fullmatch(r"[-+−]?[\d., ']*\d(e[-+]?\d+)?", _text(c), re.I) for c in cells)

    def _heading(self, position: int) -> str:
        parts = (row[position] for row in self._header[::-1] if position < len(row))
        return " ".join(" ".join(parts).split())


def _at(cells: list[Cell], position: int) -> Cell:
    return cells[position] if position < len(cells) else ""


def _text(cell: Cell) -> str:
    return cell.strip() if isinstance(cell, str) else f"{cell:.15g}"
