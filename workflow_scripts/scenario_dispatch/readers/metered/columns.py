"""Reading the wanted column of a sheet, in the wanted rows."""

import logging
import re
from array import array
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import dropwhile

import numpy as np

from scenario_dispatch.common.arrays import Floats, Texts
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.metered.day_rows import by_time
from scenario_dispatch.readers.metered.header import Column
from scenario_dispatch.readers.metered.labels import units_in
from scenario_dispatch.readers.metered.layout import Layout, NotHere
from scenario_dispatch.readers.metered.sheets import Cell, Row, Sheet, cell_at, text_of
from scenario_dispatch.readers.metered.time_columns import TimeSettings
from scenario_dispatch.readers.metered.timestamps import TIME, Stamps, clock_of
from scenario_dispatch.readers.table import identifier, key

log = logging.getLogger(__name__)
OFFERED = 12  # values of a column that a message lists


@dataclass(frozen=True)
class Metered:
    """One column of one sheet, with what the sheet says of it."""

    stamps: Stamps
    values: Floats  # NaN where blank or unreadable
    unreadable: dict[int, str]  # by row: cells that hold digits, but no number
    column: str  # its heading and position
    units: list[str]  # those that its heading names
    time_heading: str
    edge: str | None  # "start", "end" or "range"
    has_other_clock: bool
    time_column: str  # its heading and position
    time_origin: str  # what decided that it is the one
    marks: Texts  # by row: whatever may tell the two passes of the autumn hour apart


class Columns:
    def __init__(self, sheet: Sheet, times: TimeSettings, where: Mapping[str, str]) -> None:
        self._sheet = by_time(sheet)
        self._setting = times.key
        self._layout = Layout(self._sheet, times)
        self._header = self._layout.header
        self._wanted = {self._named(name, "where", False): _plain(v) for name, v in where.items()}

    def read(self, column: Column) -> Metered:
        position, sheet, layout = self._position(column), self._sheet, self._layout
        number = lru_cache(maxsize=2**16)(sheet.number)
        dates: dict[str, int] = {}
        clocks: dict[str, int] = {}
        lines, date_index, clock_index, values = array("q"), array("q"), array("q"), array("d")
        unreadable, unstamped, flags = {}, [], []
        for line, cells in self._rows(position):
            cell = cell_at(cells, position)
            value = number(cell)
            if (found := self._date_and_clock(line, cells, value == value)) is None:
                unstamped += [line] * (value == value)
                continue
            if len(cells) > layout.width and any(map(text_of, cells[layout.width :])):
                raise StudyError(
                    f"{sheet.source}, row {line}: has {len(cells)} cells, and the table has "
                    f"{layout.width} columns. Put quotes round any number that holds a comma."
                )
            # Where downloads were joined, a row may hold the headings again behind its time.
            if (
                value != value
                and re.match(r"[^#]*\d", text := text_of(cell))
                and not self._header.has(text)
            ):
                unreadable[len(values)] = text
            lines.append(line)
            date_index.append(dates.setdefault(found[0], len(dates)))
            clock_index.append(clocks.setdefault(found[1], len(clocks)))
            values.append(value)
            if layout.repeat_flag is not None:
                flags.append(_plain(cell_at(cells, layout.repeat_flag)))
        if not lines:
            raise NotHere(
                f"{self._setting}.where: no row of {sheet.source} fits. {self._offer(position)}"
            )
        if unstamped:
            log.warning(
                f"{sheet.source}, row {unstamped[0]}: has a value but no date, and is passed over "
                f"({len(unstamped)} such rows in all)."
            )
        indices = np.array(date_index), [*clocks], np.array(clock_index)
        counts_hours = layout.counts_hours or sheet.counts_hours
        stamps = Stamps(sheet.source, np.array(lines), [*dates], *indices, counts_hours)
        self._require_one_series(stamps, np.array(values), position)
        units = sorted({unit for part in self._header.parts(position) for unit in units_in(part)})
        heading = f"{self._header.at(position) or 'no heading'} (column {position + 1})"
        if sheet.value_column is not None:
            heading = "one for each time of day"
        return Metered(
            stamps,
            np.array(values),
            unreadable,
            heading,
            units,
            time_heading=layout.heading,
            edge=layout.edge(),
            has_other_clock=layout.has_other_clock,
            time_column=layout.time_name,
            time_origin=layout.time_origin,
            marks=np.array(flags) if flags else stamps.marks(),
        )

    def _rows(self, position: int, *, picked: bool = True) -> Iterator[Row]:
        """After a header that is repeated, the cells are put back into the first one's order."""
        layout = self._layout
        order: list[int] | None = None
        headings = [key(heading) for heading in next(iter(self._header.rows), [])]
        first = headings[layout.date] if layout.date < len(headings) else ""
        needed = {position, layout.date, layout.time, layout.zone, *self._wanted} - {None}
        wanted = list(self._wanted.items()) if picked else []
        for line, given in dropwhile(lambda row: row[0] < layout.first_line, self._sheet.rows()):
            cells = [cell_at(given, i) for i in order] if order else given
            if not text_of(cell_at(cells, layout.date))[:1].isdigit():
                again = [key(identifier(text_of(cell))) for cell in given]
                if first in again and len(set(again) & set(headings)) > bool(first):
                    order = self._order(line, headings, again, needed)
                    continue
            if not wanted or all(_plain(cell_at(cells, i)) == value for i, value in wanted):
                yield line, cells

    def _order(
        self, line: int, headings: list[str], again: list[str], needed: set[int | None]
    ) -> list[int] | None:
        if again[: len(headings)] == headings:
            return None
        for i, heading in enumerate(headings):
            if i in needed and again.count(heading) != 1 and (heading or again[i : i + 1] != [""]):
                raise StudyError(
                    f"{self._sheet.source}, row {line}: has other headings, among which "
                    f"{self._header.at(i)!r} does not stand once. Save each part as its own file."
                )
        return [again.index(heading) if heading in again else len(again) for heading in headings]

    def _date_and_clock(
        self, line: int, cells: list[Cell], has_value: bool
    ) -> tuple[str, str] | None:
        """None for a row that is no data, such as a total."""
        layout = self._layout
        if stamp := layout.stamp(cell := cell_at(cells, layout.date)):
            if layout.time is None:
                clock = clock_of(stamp)
            else:
                text = text_of(cell_at(cells, layout.time))
                if layout.counts_hours:
                    text = re.sub(r"[.,]0+$", "", text) + ":00"
                clock = clock_of(time) if (time := TIME.fullmatch(text)) else text or "?"
            if layout.zone is not None:
                clock = f"{clock or '0:00'} {text_of(cell_at(cells, layout.zone))}".strip()
            return stamp["date"], clock
        if has_value and text_of(cell)[:1].isdigit():
            raise StudyError(
                f"{self._sheet.source}, row {line}: {text_of(cell)[:40]!r} is no date and time. "
                "Write it as in the other rows, or delete the row."
            )
        return None

    def _require_one_series(self, stamps: Stamps, values: Floats, position: int) -> None:
        """Most times have several values where there is a row for each fuel or unit."""
        time = (stamps.date_index * len(stamps.clocks) + stamps.clock_index)[np.isfinite(values)]
        order = time.argsort(kind="stable")
        is_again = np.diff(time[order]) == 0
        clashes = (is_again & (np.diff(values[np.isfinite(values)][order]) != 0)).sum()
        if clashes > max((~is_again).sum() / 10, 12) and (offer := self._offer(position)):
            raise StudyError(
                f"{self._setting}.where: {self._sheet.source} has several rows for each time. "
                + offer
            )

    def _offer(self, position: int) -> str:
        """The columns that hold few values, and so may say what a row is about."""
        others = [i for i in range(self._layout.width) if i not in {position, *self._layout.taken}]
        seen: dict[int, dict[str, None]] = {i: {} for i in others}
        count = 0
        for count, (_, cells) in enumerate(self._rows(position, picked=False), 1):  # noqa: B007
            for i, values in seen.items():
                if len(values) < 5000:
                    values[identifier(text_of(cell_at(cells, i)))] = None
        offers = {
            self._header.at(i) or str(i + 1): list(filter(None, values))
            for i, values in seen.items()
            if (i not in self._wanted) < len(values) < min(count / 4, 5000)
        }
        if not offers:
            return ""
        listed = "; ".join(
            f"{name}: {', '.join(values[:OFFERED])}{', …' * (len(values) > OFFERED)}"
            for name, values in offers.items()
        )
        name, choices = next(iter(offers.items()))
        return f"Pick one series, as in `where: {{{name}: {choices[0]}}}`. There is {listed}."

    def _position(self, column: Column) -> int:
        if self._sheet.value_column is None:
            return self._named(column, "column", True)
        if column is not None:
            raise NotHere(
                f"{self._setting}.column: {self._sheet.source} has a row for each day and a column "
                "for each time. Leave `column` out, and pick any rows with `where`."
            )
        return self._sheet.value_column

    def _named(self, column: Column, setting: str, is_value: bool) -> int:
        layout, header = self._layout, self._header
        others = [i for i in range(layout.width) if i not in layout.taken]
        if column is None:
            found = [i for i in others if i not in self._wanted and self._has_numbers(i)]
        else:
            found = header.matches(column, others, layout.width)
        if len(found) == 1:
            return found[0]
        listed = found or [
            i for i in others if header.at(i) or not is_value or self._has_numbers(i)
        ]
        choices = "; ".join(f"{i + 1}: {header.at(i) or 'no heading'}" for i in listed)
        what = "of numbers" if column is None else f"for {column!r}"
        raise (StudyError if found else NotHere)(
            f"{self._setting}.{setting}: {self._sheet.source} has {len(found) or 'no'} "
            f"column{'s' * bool(found)} {what}. Give a heading, a part that only one has, or a "
            f"position: {choices or 'it has no other column'}."
        )

    def _has_numbers(self, position: int) -> bool:
        cells = [cell_at(row, position) for row in self._layout.data]
        if self._header.at(position) and not any(map(text_of, cells)):  # it may start late
            rest = (row for row in self._sheet.rows() if row[0] >= self._layout.first_line)
            return any(np.isfinite(self._sheet.number(cell_at(row, position))) for _, row in rest)
        return any(re.fullmatch(r"[-+−]?[\d., ']*\d(e[-+]?\d+)?", text_of(c), re.I) for c in cells)


@lru_cache(maxsize=4096)
def _plain(cell: Cell) -> str:
    return key(identifier(text_of(cell)))
