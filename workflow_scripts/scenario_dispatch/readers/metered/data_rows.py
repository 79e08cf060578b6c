"""Goes through a sheet's rows of data, in a file that may join several downloads."""

import re
from collections.abc import Collection, Iterator
from itertools import dropwhile, takewhile

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.metered.cells import Row, Sheet, cell_at, text_of
from scenario_dispatch.readers.metered.layout import Layout
from scenario_dispatch.readers.text import clean_name, normalised


def data_rows(sheet: Sheet, layout: Layout, needed_columns: Collection[int]) -> Iterator[Row]:
    """The rows below the header, without any repeats of the header.

    After such a repeat, the cells are put back into the order of the first header. It must have
    the columns of the timestamps and the `needed_columns`.
    """
    headings = [normalised(text) for text in layout.header.rows[0]] if layout.header.rows else []
    date_column = layout.time.date_column
    date_heading = headings[date_column] if date_column < len(headings) else ""
    needed = {*layout.time_columns, *needed_columns}

    order: list[int] | None = None
    other_header_line = None  # of the row before, if it may head a table of something else
    for line, as_written in dropwhile(lambda row: row[0] < layout.head.first_line, sheet.rows()):
        cells = [cell_at(as_written, i) for i in order] if order else as_written
        starts_with_digit = text_of(cell_at(cells, date_column))[:1].isdigit()
        if not starts_with_digit:
            texts = [normalised(clean_name(text_of(cell))) for cell in as_written]
            if _is_header(texts, headings, date_heading):
                order = _column_order(
                    texts, headings, needed, layout, f"{sheet.source}, row {line}"
                )
                other_header_line = None
                continue
            if any(texts):
                other_header_line = line if _are_new_headings(texts, layout) else None
        elif other_header_line:
            raise StudyError(
                f"{sheet.source}, row {other_header_line}: starts a table with other headings than "
                "the first has. Save each table as its own file."
            )
        yield line, cells


def _are_new_headings(texts: list[str], layout: Layout) -> bool:
    """Whether each of a row's first two cells or more is text, and some are not the header's."""
    filled = list(takewhile(bool, texts))
    are_words = len(filled) > 1 and all(re.match(r"[^\W\d]", text) for text in filled)
    return are_words and not all(map(layout.header.has, filled))


def _is_header(texts: list[str], headings: list[str], date_heading: str) -> bool:
    """Whether a row has the heading of the dates and, unless that is empty, another heading."""
    if date_heading not in texts:
        return False
    shared = set(texts) & set(headings)
    return len(shared) >= (2 if date_heading else 1)


def _column_order(
    new_headings: list[str],
    headings: list[str],
    needed: set[int],
    layout: Layout,
    where: str,
) -> list[int] | None:
    """The position of each of the first `headings` among the new. None if nothing has moved."""
    if new_headings[: len(headings)] == headings:
        return None
    order = []
    for i, heading in enumerate(headings):
        is_still_empty = not heading and new_headings[i : i + 1] == [""]
        if i in needed and new_headings.count(heading) != 1 and not is_still_empty:
            raise StudyError(
                f"{where}: has other headings, among which {layout.header.at(i)!r} is missing or "
                "repeated. Save each part as its own file."
            )
        # A position beyond the end of the row gives an empty cell.
        order.append(new_headings.index(heading) if heading in new_headings else len(new_headings))
    return order
