"""Finds the files under a path, and opens each as sheets: CSV, a workbook or Parquet."""

import glob
import io
import logging
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers import delimited
from scenario_dispatch.readers.files import MAX_TEXT_BYTES, is_hidden
from scenario_dispatch.readers.metered.cells import HEAD_ROWS, CsvText, Sheet
from scenario_dispatch.readers.metered.compressed import (
    COMPRESSED_SUFFIXES,
    GZIP_SIGNATURE,
    TABLE_SUFFIXES,
    unpack,
)
from scenario_dispatch.readers.metered.patterns import TIMESTAMP
from scenario_dispatch.readers.metered.workbooks import WORKBOOK_SIGNATURES, read_workbook
from scenario_dispatch.readers.numbers import NumberStyle
from scenario_dispatch.readers.text import decode

log = logging.getLogger(__name__)
PARQUET_SIGNATURE = b"PAR1"
SAMPLE_SIZE = 2_000_000  # this much of each end of a CSV file shows how it writes numbers


def list_files(path: str, key: str) -> list[Path]:
    """The file at `path`, the tables in and below that folder, or those that match the pattern.

    `key` is the config's section, for messages.
    """
    root = Path(path).expanduser()
    if root.is_file():
        return [root]
    if root.is_dir():
        found = [file for file in root.rglob("*") if not is_hidden(file.relative_to(root).parts)]
    else:
        matches = map(Path, glob.glob(str(root), recursive=True))  # noqa: PTH207 (may be absolute)
        named = set(root.parts[:-1])  # a folder that the pattern spells out is meant
        found = [file for file in matches if not is_hidden(set(file.parts) - named)]
    files = sorted(file for file in found if file.is_file())
    tables = [file for file in files if file.suffix.lower() in TABLE_SUFFIXES + COMPRESSED_SUFFIXES]
    if not tables:
        raise StudyError(
            f"{key}.path: no table or archive is found at {path}. Give a file that exists, a "
            "folder, or a pattern such as data/*wind*.csv."
        )
    for file in sorted(set(files) - set(tables)):
        log.warning(f"{file}: is skipped, because its extension is not that of a table.")
    return tables


def read_sheets(path: Path) -> Iterator[Sheet]:
    """Every sheet in the file. Its format is recognised by its content, not by its name."""
    if _is_large_text(path):
        yield _read_large_csv(path)
        return
    for source, data in unpack(path):
        if data.startswith(WORKBOOK_SIGNATURES):
            yield from read_workbook(source, data)
        elif data.startswith(PARQUET_SIGNATURE):
            # It needs pandas, and `list_files` is called while every study with files is planned.
            from scenario_dispatch.readers.metered.frames import read_parquet

            yield read_parquet(source, data)
        else:
            text = decode(data)
            ends = text[:SAMPLE_SIZE], text[-SAMPLE_SIZE:]
            yield _csv_sheet(source, *ends, partial(delimited.blocks_of, text))


def _is_large_text(path: Path) -> bool:
    try:
        if not 2 * SAMPLE_SIZE < path.stat().st_size <= MAX_TEXT_BYTES:
            return False
        with path.open("rb") as file:
            start = file.read(200)
    except OSError:
        return False  # `unpack` explains it
    is_binary = start.startswith((*WORKBOOK_SIGNATURES, PARQUET_SIGNATURE, GZIP_SIGNATURE))
    return not is_binary and b"\0" not in start  # UTF-16 cannot be cut at a line feed's byte


def _read_large_csv(path: Path) -> Sheet:
    """It stays on the disk, and only a block at a time is in memory."""

    def blocks() -> Iterator[str]:
        with path.open("rb") as file:
            while data := file.read(delimited.BLOCK_CHARACTERS) + file.readline():
                yield decode(data)

    with path.open("rb") as file:
        start = decode(file.read(SAMPLE_SIZE))
        file.seek(-SAMPLE_SIZE, io.SEEK_END)
        end = decode(file.read())
    return _csv_sheet(str(path), start, end, blocks)


def _csv_sheet(source: str, start: str, end: str, blocks: Callable[[], Iterator[str]]) -> Sheet:
    """`start` and `end` are samples of the text."""
    head = delimited.first_lines(start[:200_000], HEAD_ROWS)
    delimiter = delimited.choose_delimiter(head, _count_data_rows)
    is_long = len(start) > delimited.BLOCK_CHARACTERS
    return Sheet(
        source,
        rows=lambda: delimited.split_blocks(blocks(), delimiter, source),
        style=NumberStyle.of(start + end, delimiter),
        text=CsvText(blocks, delimiter) if is_long else None,
    )


def _count_data_rows(rows: list[list[str]]) -> tuple[int, int]:
    """Count the rows of several cells that include a timestamp, and then all of several cells.

    The second count decides the delimiter of a file whose timestamps are plain numbers.
    """
    split_rows = [row for row in rows if len(row) > 1]
    with_timestamp = [
        row for row in split_rows if any(TIMESTAMP.fullmatch(cell.strip()) for cell in row)
    ]
    return len(with_timestamp), len(split_rows)
