"""Finds the files under a path, and opens each as sheets: CSV, a workbook or Parquet."""

import glob
import io
import logging
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers import delimited
from scenario_dispatch.readers.files import is_hidden
from scenario_dispatch.readers.metered.archives import ARCHIVE_SUFFIXES, TABLE_SUFFIXES, unpack
from scenario_dispatch.readers.metered.cells import HEAD_ROWS, Row, Sheet, to_cell
from scenario_dispatch.readers.metered.timestamps import TIMESTAMP
from scenario_dispatch.readers.metered.workbooks import WORKBOOK_SIGNATURES, read_workbook
from scenario_dispatch.readers.numbers import NumberStyle
from scenario_dispatch.readers.text import decode

log = logging.getLogger(__name__)
PARQUET_SIGNATURE = b"PAR1"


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
        found = [file for file in matches if not is_hidden([file.name])]
    files = sorted(file for file in found if file.is_file())
    tables = [file for file in files if file.suffix.lower() in TABLE_SUFFIXES + ARCHIVE_SUFFIXES]
    if not tables:
        raise StudyError(
            f"{key}.path: {path} is not a table or an archive, and holds or matches none. Give a "
            "file, a folder, or a pattern such as data/*wind*.csv."
        )
    for file in files:
        if file not in tables:
            log.warning(f"{file}: is skipped, because its extension is not that of a table.")
    return tables


def read_sheets(path: Path) -> Iterator[Sheet]:
    """Every sheet in the file. Its format is recognised by its content, not by its name."""
    for source, data in unpack(path):
        if data.startswith(WORKBOOK_SIGNATURES):
            yield from read_workbook(source, data)
        elif data.startswith(PARQUET_SIGNATURE):
            yield _read_parquet(source, data)
        else:
            yield _read_csv(source, decode(data))


def _read_csv(source: str, text: str) -> Sheet:
    head = delimited.first_lines(text[:200_000], HEAD_ROWS)
    delimiter = delimited.choose_delimiter(text, head, _count_data_rows)
    style = NumberStyle.of(text[:2_000_000] + text[-2_000_000:], delimiter)
    return Sheet(source, partial(delimited.split_rows, text, delimiter, source), style)


def _count_data_rows(rows: list[list[str]]) -> tuple[int, int]:
    """Count the rows of several cells that include a timestamp, and then all of several cells.

    The second count decides the delimiter of a file whose timestamps are plain numbers.
    """
    split_rows = [row for row in rows if len(row) > 1]
    with_timestamp = [
        row for row in split_rows if any(TIMESTAMP.fullmatch(cell.strip()) for cell in row)
    ]
    return len(with_timestamp), len(split_rows)


def _read_parquet(source: str, data: bytes) -> Sheet:
    import pandas as pd  # slow to import, and `list_files` is called while a study is planned

    try:
        from pyarrow import parquet

        frame = pd.read_parquet(io.BytesIO(data))
        schema = parquet.ParquetFile(io.BytesIO(data)).schema
    except ImportError:
        raise StudyError(
            f"{source}: is a Parquet file, which needs pyarrow. Install it: pip install pyarrow."
        ) from None
    except (OSError, ValueError) as error:
        raise StudyError(
            f"{source}: cannot be read as Parquet ({error}). Fetch it again."
        ) from None
    frame = frame.reset_index(drop=pd.api.types.is_integer_dtype(frame.index))
    # Spark and Hive write timestamps of this type in UTC, and the file names no zone for them.
    for stored_name in {column.name for column in schema if column.physical_type == "INT96"}:
        name = "index" if stored_name == "__index_level_0__" else stored_name
        if name in frame and frame[name].dt.tz is None:
            frame[name] = frame[name].dt.tz_localize("UTC")

    def rows() -> Iterator[Row]:
        yield 0, [str(name) for name in frame.columns]
        for line, values in enumerate(frame.itertuples(index=False, name=None), start=1):
            yield line, ["" if pd.isna(value) else to_cell(value) for value in values]

    return Sheet(source, rows, NumberStyle("."))
