"""Splits decoded text into rows of cells with the `csv` module, and gives each its line number.

A format says how to recognise its rows, and `choose_delimiter` takes the delimiter that gives them.
A general sniffer cannot know that, and takes the comma in `13:05;1 240,5` for the delimiter.
"""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.errors import StudyError

if TYPE_CHECKING:
    from _csv import Reader

DELIMITERS = ",;\t|"
MAX_LINE_BREAKS_IN_A_ROW = 20
_MAX_HEAD_LINE_CHARACTERS = 100_000  # less than the `csv` module's limit for one cell
BLOCK_CHARACTERS = 2**20
_SEP_LINE = re.compile(r'"?sep=[,;\t|]"?[,;\t| ]*$', re.IGNORECASE | re.MULTILINE)

Row = tuple[int, list[str]]  # the number of the line on which the row starts, and its cells


def first_lines(text: str, count: int) -> list[str]:
    """Up to `count` lines from the start, without copying the rest of the text."""
    lines: list[str] = []
    start = 0
    while len(lines) < count:
        end = text.find("\n", start)
        if end < 0:
            return [*lines, text[start:]]
        lines.append(text[start:end])
        start = end + 1
    return lines


def choose_delimiter(
    lines: Sequence[str], score: Callable[[list[list[str]]], tuple[int, ...]]
) -> str:
    """The delimiter that splits the lines into the rows that score highest."""
    present = [one for one in DELIMITERS if any(one in line for line in lines)]
    if len(present) < 2:
        return "".join(present) or ","
    return max(present, key=lambda one: score([split_line(line, one) for line in lines]))


def split_line(line: str, delimiter: str) -> list[str]:
    """The cells of one line. It never fails, so it can be tried on titles and notes."""
    return next(_reader([line[:_MAX_HEAD_LINE_CHARACTERS]], delimiter), [])


def split_rows(
    text: str, delimiter: str, source: str, *, first_line: int = 1, columns: int | None = None
) -> Iterator[Row]:
    """Each row of `text`, which starts at line `first_line` of the file named `source`.

    A quoted cell may hold line breaks. So a quote that is never closed would swallow the rows
    after it. That is found sooner if the caller knows how many `columns` the table has.
    """
    return split_blocks(blocks_of(text), delimiter, source, first_line=first_line, columns=columns)


def split_blocks(
    blocks: Iterator[str],
    delimiter: str,
    source: str,
    *,
    first_line: int = 1,
    columns: int | None = None,
) -> Iterator[Row]:
    """Like `split_rows`, for text that comes in blocks of whole lines."""
    first_block = next(blocks, "")
    lines = chain.from_iterable(map(io.StringIO, chain([first_block], blocks)))
    reader = _reader(lines, delimiter)
    line = first_line
    if first_line == 1 and _SEP_LINE.match(first_block):
        next(reader)
        line += 1
    try:
        for cells in reader:
            next_line = first_line + reader.line_num
            line_breaks = next_line - line - 1
            if line_breaks and _has_open_quote(cells, line_breaks, delimiter, columns):
                raise csv.Error("a quotation mark that is never closed")
            yield line, cells
            line = next_line
    except csv.Error as error:
        raise split_error(source, line, delimiter, str(error)) from None


def split_error(source: str, line: int, delimiter: str, cause: str) -> StudyError:
    return StudyError(
        f"{source}, row {line}: cannot be split into its columns ({cause}). "
        f"Put quotes around any cell that contains {delimiter!r}, and close each quote."
    )


def plain_lines(text: str, delimiter: str, columns: int) -> list[str] | None:
    """The lines of `text`, if each is one full row without quotes. Otherwise None.

    Most large files are like this, and `plain_numbers` reads them many times faster.
    """
    if not text or '"' in text:
        return None
    lines = text.split("\n")
    if any(line.count(delimiter) != columns - 1 for line in lines):
        return None
    has_empty_row = re.search(rf"\n[ {re.escape(delimiter)}]*\n", f"\n{text}\n")
    return None if has_empty_row else lines


def plain_numbers(lines: list[str], delimiter: str, positions: list[int]) -> Floats | None:
    """Those columns of `plain_lines`, as (rows, columns). None if a cell is not a plain number."""
    try:
        return np.loadtxt(lines, delimiter=delimiter, usecols=positions, comments=None, ndmin=2)
    except ValueError:
        return None


def _reader(lines: Iterable[str], delimiter: str) -> "Reader":
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def blocks_of(text: str) -> Iterator[str]:
    """Blocks of whole lines. A list of all lines would take several times the text's memory."""
    start = 0
    while start < len(text):
        line_end = text.find("\n", start + BLOCK_CHARACTERS)
        end = len(text) if line_end < 0 else line_end + 1
        yield text[start:end]
        start = end


def _has_open_quote(
    cells: list[str], line_breaks: int, delimiter: str, columns: int | None
) -> bool:
    if columns is None:
        return line_breaks > MAX_LINE_BREAKS_IN_A_ROW
    return any("\n" in cell and cell.count(delimiter) >= columns for cell in cells)
