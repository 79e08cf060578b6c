"""A sheet's headings, and finding the column that a setting names."""

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import pairwise

from scenario_dispatch.readers.metered.cells import Cells, text_of
from scenario_dispatch.readers.text import clean_name, normalised

MAX_HEADER_ROWS = 3
# How a setting names a column: by a heading or a part of one, or by its position from 1.
# None means the only column that is suitable.
Column = str | int | None


class Header:
    """Up to three rows of headings, found among the non-empty rows above the data."""

    def __init__(self, rows_above_data: Sequence[Cells]) -> None:
        self.rows: list[list[str]] = []  # from the bottom up; the first may hold only units
        for cells in reversed(rows_above_data[-MAX_HEADER_ROWS:]):
            texts = [clean_name(text_of(cell)) for cell in cells]
            is_title = len([text for text in texts if text]) <= 1
            if self.rows and is_title:
                break
            self.rows.append(texts)
        # In a sheet that was saved as CSV, a merged heading is left only in its first column.
        for below, row in pairwise(self.rows):
            for i in range(2, min(len(row), len(below))):
                if not row[i] and below[i] and below[i - 1]:
                    row[i] = row[i - 1]
        self.at = cache(self._at)

    def parts(self, position: int) -> list[str]:
        """A column's heading in each row, from the top down."""
        return [row[position] for row in reversed(self.rows) if position < len(row)]

    def _at(self, position: int) -> str:
        """A column's whole heading, on one line."""
        joined = " ".join(dict.fromkeys(self.parts(position)))
        return " ".join(joined.split())

    def has(self, text: str) -> bool:
        wanted = normalised(text)
        return any(normalised(heading) == wanted for row in self.rows for heading in row)

    def matches(self, column: str | int, among: Iterable[int], width: int) -> list[int]:
        """The positions `among` those given that `column` names, in a table of that `width`.

        A whole heading is preferred to a position, and a position to a part of a heading.
        """
        wanted = normalised(str(column))
        positions = list(among)
        by_position = [i for i in positions if str(i + 1) == wanted]
        if isinstance(column, int) and column <= width:
            return by_position

        # Each row of headings is searched by itself, and then all rows joined.
        rows = [{i: normalised(row[i]) for i in positions if i < len(row)} for row in self.rows]
        rows.append({i: normalised(self.at(i)) for i in positions})
        for row in rows:
            if exact := [i for i, heading in row.items() if heading == wanted]:
                return exact
        can_only_be_position = wanted.isdigit() and len(wanted) < 3
        if by_position or can_only_be_position:
            return by_position
        for row in rows:
            if partial := [i for i, heading in row.items() if wanted in heading]:
                return partial
        return []
