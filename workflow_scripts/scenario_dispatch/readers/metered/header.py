"""A sheet's headings, and finding the column that a setting names."""

from collections.abc import Iterable, Sequence
from itertools import takewhile

from scenario_dispatch.readers.metered.sheets import Cell, text_of
from scenario_dispatch.readers.table import identifier, key

HEADER_ROWS = 3
Column = str | int | None  # a heading or a part of one, a position from 1, or the only one


class Header:
    def __init__(self, above: Sequence[list[Cell]]) -> None:
        """From the filled rows above the data. `rows` has the nearest first: it may hold units."""
        nearest = above[::-1][:HEADER_ROWS]
        wide = takewhile(lambda cells: sum(map(bool, map(text_of, cells))) > 1, nearest[1:])
        self.rows = [[identifier(text_of(c)) for c in cells] for cells in (*nearest[:1], *wide)]
        # Saved as CSV, a merged heading is left in the first of its columns.
        for below, row in zip(self.rows, self.rows[1:], strict=False):
            for i in range(2, min(len(row), len(below))):
                row[i] = row[i] or (row[i - 1] if below[i] and below[i - 1] else "")

    def parts(self, position: int) -> list[str]:
        return [row[position] for row in self.rows[::-1] if position < len(row)]

    def at(self, position: int) -> str:
        return " ".join(" ".join(dict.fromkeys(self.parts(position))).split())

    def has(self, text: str) -> bool:
        return any(key(text) in map(key, row) for row in self.rows)

    def matches(self, column: str | int, among: Iterable[int], width: int) -> list[int]:
        """A whole heading goes before a position, and that before a part of a heading."""
        wanted, among = key(str(column)), list(among)
        by_position = [i for i in among if str(i + 1) == wanted]
        if isinstance(column, int) and column <= width:
            return by_position
        rows = [{i: key(row[i]) for i in among if i < len(row)} for row in self.rows]
        rows.append({i: key(self.at(i)) for i in among})
        exact = ([i for i, heading in row.items() if heading == wanted] for row in rows)
        partly = ([i for i, heading in row.items() if wanted in heading] for row in rows)
        is_position = wanted.isdigit() and len(wanted) < 3
        return next(filter(None, (*exact, by_position, *([] if is_position else partly))), [])
