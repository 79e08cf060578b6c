"""Makes a sheet from a pandas frame or from a Parquet file."""

import io
from collections.abc import Callable, Iterator

import pandas as pd

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.metered.cells import BLOCK_ROWS, Row, Sheet, to_cell
from scenario_dispatch.readers.numbers import NumberStyle

Frames = Callable[[], Iterator[pd.DataFrame]]  # the parts of one table, from its start at each call


def sheet_of_frame(source: str, frame: pd.DataFrame) -> Sheet:
    """Its rows are counted from 0."""
    starts = range(0, len(frame), BLOCK_ROWS)
    return _sheet(source, lambda: (frame.iloc[i : i + BLOCK_ROWS] for i in starts), first_line=0)


def read_parquet(source: str, data: bytes) -> Sheet:
    """Its rows are counted from 1. Only a block of them at a time is unpacked."""
    try:
        from pyarrow import parquet
    except ImportError:
        raise StudyError(
            f"{source}: is a Parquet file, which needs pyarrow. Install it: pip install pyarrow."
        ) from None

    def frames() -> Iterator[pd.DataFrame]:
        try:
            file = parquet.ParquetFile(io.BytesIO(data))
            in_utc = [column.name for column in file.schema if column.physical_type == "INT96"]
            for batch in file.iter_batches(BLOCK_ROWS):
                yield _with_utc(_with_index(batch.to_pandas()), in_utc)
        except (OSError, ValueError) as error:
            raise StudyError(
                f"{source}: cannot be read as Parquet ({error}). Fetch it again."
            ) from None

    return _sheet(source, frames, first_line=1)


def _with_index(frame: pd.DataFrame) -> pd.DataFrame:
    """The index becomes a column, unless it only numbers the rows."""
    only_numbers_rows = pd.api.types.is_integer_dtype(frame.index)
    return frame.reset_index(drop=only_numbers_rows, allow_duplicates=True)


def _with_utc(frame: pd.DataFrame, stored_names: list[str]) -> pd.DataFrame:
    """Spark and Hive write INT96 timestamps in UTC, and the file names no zone for them."""
    for stored_name in stored_names:
        name = "index" if stored_name == "__index_level_0__" else stored_name
        if name in frame and frame[name].dt.tz is None:
            frame[name] = frame[name].dt.tz_localize("UTC")
    return frame


def _sheet(source: str, frames: Frames, first_line: int) -> Sheet:
    def blocks() -> Iterator[pd.DataFrame]:
        line = first_line
        for frame in map(_with_index, frames()):
            frame.index += line
            frame.columns = range(frame.shape[1])
            line += len(frame)
            yield frame

    def rows() -> Iterator[Row]:
        first = next(frames(), pd.DataFrame())
        yield first_line - 1, [_heading(name) for name in _with_index(first).columns]
        for block in blocks():
            for line, *values in block.itertuples(name=None):
                yield line, ["" if pd.isna(value) else to_cell(value) for value in values]

    return Sheet(source, rows, NumberStyle("."), blocks=blocks)


def _heading(name: object) -> str:
    """Join the levels of a heading that has several."""
    return " ".join(map(str, name)).strip() if isinstance(name, tuple) else str(name)
